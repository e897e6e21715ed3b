using System.Text.Json;

namespace Msmfe.IO.ResultFiles;

/// <summary>The results of one case, which are those of a single solve under other names.</summary>
/// <param name="Index">Its place among the cases, from 0.</param>
internal sealed record CaseFiles(int Index)
{
    /// <summary>ParaView's list of the cases' fields.</summary>
    public const string List = "solution.pvd";

    public string Summary => $"{Stem}.json";

    public string Report => $"{Stem}.html";

    public string Fields => $"{Stem}.pvtr";

    public string[] All => [Fields, Report, Summary];

    private string Stem => FormattableString.Invariant($"case-{Index + 1:000}");

    public static bool IsOfACase(string name) =>
        name.Split('-', '.') is ["case", { Length: >= 3 } number, "json" or "html" or "pvtr"] && number.All(char.IsAsciiDigit);

    /// <summary>Reads the case's summary back.</summary>
    public JsonElement ReadSummary(string folder) => JsonElement.Parse(File.ReadAllBytes(Path.Combine(folder, Summary)));
}
