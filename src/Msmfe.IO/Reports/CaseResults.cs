using System.Text.Json;
using Msmfe.IO.ResultFiles;

namespace Msmfe.IO.Reports;

/// <summary>
/// Gathers the finished cases for the run's summary, report and console. It reads their own files back, so it does not matter
/// whether this run solved them or the one that it resumed. Only rank 0 uses it.
/// </summary>
internal sealed class CaseResults(string folder, IReadOnlyList<(string Name, CaseFiles Files)> cases)
{
    /// <summary>About how much of the report the cases' pictures may take.</summary>
    public const long MostPictureBytes = 8 << 20;

    private const string Start = "<!--pictures-->", End = "<!--/pictures-->";

    // These tell of the whole run.
    private static readonly string[] Costs = ["seconds", "peak_memory_bytes", "profile"];

    private readonly JsonElement[] _summaries = [.. cases.Select(named => named.Files.ReadSummary(folder))];

    /// <summary>Marks the pictures in a case's own report, so that they can be found again.</summary>
    public static Html? Marked(Html? figures) => figures is null ? null : new Html().AddMarkup($"{Start}{figures}{End}");

    public IEnumerable<string> Texts(string key) =>
        _summaries.SelectMany(summary => summary.GetProperty(key).EnumerateArray()).Select(text => text.GetString()!);

    public void WriteKeys(Utf8JsonWriter json)
    {
        json.WriteStartObject("cases");
        foreach (((string name, _), JsonElement summary) in cases.Zip(_summaries))
        {
            json.WriteStartObject(name);
            foreach (JsonProperty key in summary.EnumerateObject().Where(key => !Costs.Contains(key.Name)))
            {
                key.WriteTo(json);
            }

            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    /// <summary>A row for each case: of its totals, and then of each probe's displacement.</summary>
    public List<TextTable> Tables()
    {
        (string Heading, string[] Path)[] totals =
        [
            ("iterations", ["iterations"]), ("strain energy", ["strain_energy"]),
            ("most displacement", ["extremes", "displacement", "value"]), ("most von Mises", ["extremes", "von_mises", "value"]),
        ];
        totals = Array.FindAll(totals, column => _summaries.Any(summary => Find(summary, column.Path) is not null));
        IEnumerable<string> probes = _summaries.SelectMany(summary => summary.GetProperty("probes").EnumerateObject())
            .Select(probe => probe.Name).Distinct();
        return
        [
            Table(
                "Cases", ["case", .. totals.Select(column => column.Heading)],
                summary => totals.Select(column => Real(Find(summary, column.Path)))),
            .. BracketTables(),
            .. probes.Select(probe => Table(
                $"Displacement at the probe {probe}", [$"displacement at {probe}", "x", "y", "z"],
                summary => Components(Find(summary, "probes", probe, "displacement")))),
        ];
    }

    /// <summary>The tables, links to all the cases' reports, and the pictures of as many as fit, evenly spaced.</summary>
    public Html Figures(long mostBytes = MostPictureBytes)
    {
        long bytes = cases.Sum(named => new FileInfo(Path.Combine(folder, named.Files.Report)).Length);
        long stride = 1 + bytes / mostBytes;
        var html = new Html();
        Tables().ForEach(html.Card);
        html.Card("Each case's own report", () => AddLinks(html, stride), "wide");
        for (int n = 0; n < cases.Count; n++)
        {
            if ((cases.Count - 1 - n) % stride == 0)
            {
                html.Add($"<details class=\"wide\"{(cases.Count <= 3 || n == cases.Count - 1 ? " open" : "")}>");
                html.Add($"<summary style=\"font-size:20px\">Case {cases[n].Name}</summary>");
                html.AddMarkup("<div style=\"display:flex;flex-wrap:wrap;gap:16px;margin-top:10px\">");
                html.AddMarkup(PicturesOf(cases[n].Files)).AddMarkup("</div></details>\n");
            }
        }

        return html;
    }

    private static JsonElement? Find(JsonElement at, params string[] path)
    {
        foreach (string key in path)
        {
            if (at.ValueKind != JsonValueKind.Object || !at.TryGetProperty(key, out at))
            {
                return null;
            }
        }

        return at;
    }

    private static string Real(JsonElement? value, int digits = 6) =>
        value is { ValueKind: JsonValueKind.Number } number ? Numbers.Real(number.GetDouble(), digits) : "";

    // What lies below the sixth digit of the largest component is the solver's noise.
    private static IEnumerable<string> Components(JsonElement? vector)
    {
        double[] values = vector is null ? [] : [.. vector.Value.EnumerateArray().Select(item => item.GetDouble())];
        double noise = 5e-7 * values.Select(Math.Abs).DefaultIfEmpty().Max();
        return values.Select(value => Numbers.Real(Math.Abs(value) < noise ? 0 : value));
    }

    // Each case's own report says which end is a bound, or why it has no estimate.
    private TextTable[] BracketTables()
    {
        string[] none = ["none", "", "", "", ""];
        string[] Cells(JsonElement summary) => Find(summary, "bracket", "quantity") is not { } quantity ? none :
        [
            quantity.GetString()!.Replace('_', ' '), Real(Find(summary, "bracket", "mixed"), 4),
            Find(summary, "bracket", "estimate", "value") is { } estimate ? Real(estimate, 4) : "none",
            Real(Find(summary, "bracket", "trilinear", "value"), 4), Find(summary, "bracket", "bound")!.Value.GetString()!,
        ];
        return _summaries.Any(summary => Find(summary, "bracket", "quantity") is not null)
            ? [Table("Error bars", ["bracket", "of", "mixed", "best estimate", "trilinear", "its bound is"], Cells)]
            : [];
    }

    private TextTable Table(string title, string[] header, Func<JsonElement, IEnumerable<string>> cells) =>
        new(title, header, [.. cases.Zip(_summaries, (named, summary) => (string[])[named.Name, .. cells(summary)])]);

    private void AddLinks(Html html, long stride)
    {
        html.AddMarkup("<ul class=\"scroll\" style=\"columns:12em;margin:0\">");
        foreach ((string name, CaseFiles files) in cases)
        {
            html.Add($"<li><a href=\"{files.Report}\" style=\"color:var(--accent)\">{name}</a></li>");
        }

        html.AddMarkup("</ul>");
        if (stride > 1)
        {
            html.Add($"<p>To keep this page small, it has the pictures of one case in {stride}. These links lead to all.</p>");
        }
    }

    private string PicturesOf(CaseFiles files)
    {
        string page = File.ReadAllText(Path.Combine(folder, files.Report));
        return page[page.IndexOf(Start, StringComparison.Ordinal)..page.IndexOf(End, StringComparison.Ordinal)];
    }
}
