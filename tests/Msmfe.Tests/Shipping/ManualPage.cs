using System.Text.RegularExpressions;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Shipping;

/// <summary>A fenced block of a page.</summary>
/// <param name="Place">"page:line".</param>
internal sealed record Snippet(string Language, string Text, string Place);

/// <summary>Reads the manual's snippets, and runs them as a reader would.</summary>
internal static partial class ManualPage
{
    public static IEnumerable<string> All => Directory.GetFiles(Checkout.PathOf("docs"), "*.md", SearchOption.AllDirectories)
        .Concat(Directory.GetFiles(Checkout.PathOf("examples"), "*.md", SearchOption.AllDirectories))
        .Concat(Directory.GetFiles(Checkout.Root, "*.md"))
        .Select(path => Path.GetRelativePath(Checkout.Root, path))
        .Order(StringComparer.Ordinal);

    public static IEnumerable<Snippet> Snippets(string page)
    {
        string text = File.ReadAllText(Checkout.PathOf(page));
        return Fence().Matches(text).Select(match => new Snippet(
            match.Groups["language"].Value,
            Regex.Replace(match.Groups["text"].Value, $"(?m)^{match.Groups["indent"].Value}", ""),
            $"{page}:{text.AsSpan(0, match.Index).Count('\n') + 1}"));
    }

    /// <summary>The files that a page links to or shows, relative to it.</summary>
    public static IEnumerable<string> Links(string page) =>
        Link().Matches(Fence().Replace(File.ReadAllText(Checkout.PathOf(page)), "")).Select(match => match.Groups["path"].Value);

    /// <summary>
    /// Makes a folder for the PATH in which mpiexec is MPICH's, python3 is the system's and msmfe is the program.
    /// </summary>
    public static Dictionary<string, string?> ReadersEnvironment(ScratchFolder scratch)
    {
        string folder = Directory.CreateDirectory(scratch.PathOf("path")).FullName;
        (string Name, string[] Words)[] commands =
            [("mpiexec", [MsmfeCommand.Mpiexec]), ("python3", ["/usr/bin/python3"]), ("msmfe", MsmfeCommand.Program)];
        foreach ((string name, string[] words) in commands.Where(command => command.Words[0] != command.Name))
        {
            string script =
                scratch.Write($"path/{name}", $"#!/bin/sh\nexec {string.Join(' ', words.Select(word => $"'{word}'"))} \"$@\"\n");
            RunningCommand.Run("chmod", "+x", script).Succeeded();
        }

        return new() { ["PATH"] = $"{folder}:{Environment.GetEnvironmentVariable("PATH")}" };
    }

    /// <summary>Runs a shell or Python snippet, of which every command must succeed.</summary>
    public static string Run(Snippet snippet, string folder, Dictionary<string, string?> environment)
    {
        string[] words = snippet.Language == "python" ? ["/usr/bin/python3", "-c"] : ["bash", "-e", "-o", "pipefail", "-c"];
        using var command = new RunningCommand([.. words, snippet.Text], folder, environment);
        CommandResult result = command.Wait();
        Assert.That(result.ExitCode, Is.Zero, $"{snippet.Place}: {result}");
        return result.Out;
    }

    [GeneratedRegex(@"^(?<indent> *)```(?<language>\w*)\n(?<text>.*?)^ *```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();

    [GeneratedRegex(@"\]\((?<path>[^):#\s]+)(#[^)]*)?\)")]
    private static partial Regex Link();
}
