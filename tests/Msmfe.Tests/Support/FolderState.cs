using System.Text;
using System.Text.Json.Nodes;

namespace Msmfe.Tests.Support;

/// <summary>What a reader finds in a folder of results.</summary>
internal static class FolderState
{
    /// <summary>Each readable file's path and bytes, the hidden bookkeeping aside.</summary>
    public static SortedDictionary<string, string> Read(string folder) => new(
        Directory.GetFiles(folder, "*", SearchOption.AllDirectories)
            .Where(path => !Path.GetRelativePath(folder, path).StartsWith('.'))
            .Where(path => (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path)).Exists)
            .ToDictionary(path => Path.GetRelativePath(folder, path), path => File.ReadAllText(path, Encoding.Latin1)),
        StringComparer.Ordinal);

    public static JsonNode Summary(string folder, string name = "summary.json") =>
        JsonNode.Parse(File.ReadAllText(Path.Combine(folder, name)))!;

    public static double[] Reals(this JsonNode? array) => [.. array!.AsArray().Select(value => (double)value!)];
}
