using System.Reflection;
using Msmfe.Elasticity;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Shipping;

/// <summary>The two packages, installed and used outside the checkout.</summary>
internal sealed class PackageTests
{
    public const string Page = "docs/library.md";

    [Test]
    public void TheToolBuiltHereSolvesOnOneAndTwoRanks()
    {
        using var scratch = new ScratchFolder();
        string configuration = typeof(PackageTests).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;
        string script = $"""
            dotnet pack '{Checkout.PathOf("src/Msmfe.Cli")}' --no-build --configuration {configuration} --output packages
            dotnet tool install msmfe --source packages --tool-path tools
            tools/msmfe init first.toml
            tools/msmfe solve first.toml --output one
            mpiexec -n 2 tools/msmfe solve first.toml --output two
            """;

        ManualPage.Run(new Snippet("sh", script, nameof(PackageTests)), scratch.Root, ManualPage.ReadersEnvironment(scratch));

        Assert.That(
            File.ReadAllText(scratch.PathOf("one/summary.json")),
            Does.Contain("\"ranks\": 1").And.Contain("\"converged\": true"));
        Assert.That(
            File.ReadAllText(scratch.PathOf("two/summary.json")),
            Does.Contain("\"ranks\": 2").And.Contain("\"converged\": true"));
    }

    [Test]
    public void TheManualsPageWorksInAFreshClone()
    {
        if (!Path.Exists(Checkout.PathOf(".git")))
        {
            Assert.Ignore("The checkout is not a git repository.");
        }

        using var scratch = new ScratchFolder();
        string clone = scratch.PathOf("msmfe"), output = "";
        RunningCommand.Run("git", "clone", "--quiet", "--depth=1", new Uri(Checkout.Root).AbsoluteUri, clone).Succeeded();

        // The user's cache of packages is only read, so that it never keeps this build of ours.
        Dictionary<string, string?> environment = ManualPage.ReadersEnvironment(scratch);
        environment["NUGET_PACKAGES"] = scratch.PathOf("cache");
        environment["NUGET_FALLBACK_PACKAGES"] = Environment.GetEnvironmentVariable("NUGET_PACKAGES")
            ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".nuget", "packages");
        environment["MSBUILDDISABLENODEREUSE"] = "1";
        environment["LC_ALL"] = "C";
        foreach (Snippet snippet in ManualPage.Snippets(Page))
        {
            if (snippet.Language == "csharp")
            {
                scratch.Write("beam/Program.cs", snippet.Text);
            }
            else
            {
                output += ManualPage.Run(snippet, clone, environment);
            }
        }

        string[] lines = output.Split('\n');
        Assert.That(File.ReadAllText(Path.Combine(clone, "results/first/summary.json")), Does.Contain("\"ranks\": 2"));
        Assert.That(output, Does.Contain("Rank 0 of 1: 640 cells").And.Contain("Rank 1 of 2: 320 cells"));
        Assert.That(lines.Count(line => line == "The clamp carries 2.000."), Is.EqualTo(2), output);
        Assert.That(
            lines.Where(line => line.StartsWith("The tip", StringComparison.Ordinal)).Distinct().Count(), Is.EqualTo(1), output);
        Assert.That(MissingDependencies(scratch.PathOf("beam/out")), Is.Empty);
    }

    // The library's project lists its dependencies by hand. It draws no pictures.
    private static IEnumerable<string> MissingDependencies(string folder) =>
        new[] { typeof(Simulation), typeof(Msmfe.IO.ProblemFiles.ProblemFile), typeof(Msmfe.Mpi.Job) }
            .SelectMany(type => type.Assembly.GetReferencedAssemblies())
            .Select(reference => $"{reference.Name}.dll")
            .Where(file => File.Exists(Path.Combine(AppContext.BaseDirectory, file)) && !File.Exists(Path.Combine(folder, file)))
            .Except(["ScottPlot.dll", "SkiaSharp.dll"]);
}
