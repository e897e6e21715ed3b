using System.Text.Json;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Results;

namespace Msmfe.IO.ResultFiles;

/// <summary>
/// The finished steps, for the summary, the CSV files, the report and the console. It takes each step as the text of its
/// <see cref="StepKeys.Entry"/>, so it does not matter whether this run solved it or the one that it resumed.
/// </summary>
internal sealed class StepHistory
{
    private readonly List<string> _entries = [];
    private readonly List<double> _times = [];
    private readonly List<string?> _fields = [];
    private readonly List<string> _warnings = [];

    public int Count => _entries.Count;

    public IReadOnlyList<string> Entries => _entries;

    public IReadOnlyList<double> Times => _times;

    /// <summary>The files of the steps that wrote their fields.</summary>
    public IEnumerable<string> FieldFiles => _fields.OfType<string>();

    public IReadOnlyList<string> Warnings => _warnings;

    public SeriesTable Probes { get; } = new();

    public SeriesTable Fluid { get; } = new();

    /// <summary>"step", "iterations" and the greatest "displacement".</summary>
    public SeriesTable Totals { get; } = new();

    public long Iterations => Count == 0 ? 0 : (long)Totals["iterations"].Values.Sum();

    public void Add(string entry)
    {
        using var document = JsonDocument.Parse(entry);
        JsonElement step = document.RootElement;
        double time = step.GetProperty("time").GetDouble();
        _entries.Add(entry);
        _times.Add(time);
        _fields.Add(step.GetProperty("fields").GetString());
        _warnings.AddRange(step.GetProperty("warnings").EnumerateArray().Select(warning => warning.GetString()!));
        Array.ForEach([Probes, Fluid, Totals], table => table.AddRow(time));
        AddProbes(step.GetProperty("probes"));
        AddFluid(step.GetProperty("fluid"));
        Totals.Set("", "step", Real(step.GetProperty("step")));
        Totals.Set("", "iterations", Real(step.GetProperty("iterations")));
        Totals.Set("", "displacement", Real(step.GetProperty("extremes").GetProperty("displacement").GetProperty("value")));
    }

    /// <summary>Takes out the fields whose files are not among these, and returns how many steps that concerns.</summary>
    public int KeepFields(IReadOnlySet<string> files)
    {
        int lost = 0;
        for (int step = 0; step < Count; step++)
        {
            if (_fields[step] is { } file && !files.Contains(file))
            {
                _entries[step] = _entries[step].Replace($"\"fields\": \"{file}\"", "\"fields\": null", StringComparison.Ordinal);
                _fields[step] = null;
                lost++;
            }
        }

        return lost;
    }

    public void WriteKeys(Utf8JsonWriter json)
    {
        json.WriteNumber("total_iterations", Iterations);
        json.WriteStartArray("steps");
        string indent = "\n" + new string(' ', 2 * json.CurrentDepth);
        foreach (string entry in _entries)
        {
            json.WriteRawValue(indent + entry.Replace("\n", indent, StringComparison.Ordinal), skipInputValidation: true);
            if (json.BytesPending > 1 << 20)
            {
                json.Flush();
            }
        }

        json.WriteEndArray();
    }

    /// <summary>Collective, but only rank 0 need hold the steps. Writes those of the lists that are not empty.</summary>
    public void WriteLists(Staging staging)
    {
        if (staging.World.Any(FieldFiles.Any()))
        {
            staging.WriteText(CaseFiles.List, () => PvdFile.OverTime(
                _times.Zip(_fields).Where(step => step.Second is not null).Select(step => (step.First, step.Second!))));
        }

        if (staging.World.Any(Probes.Columns.Count > 0))
        {
            staging.WriteText(StepFiles.Probes, Probes.ToCsv);
        }

        staging.WriteText(StepFiles.Fluid, Fluid.ToCsv);
    }

    private static double Real(JsonElement value) => value.ValueKind == JsonValueKind.Number ? value.GetDouble() : double.NaN;

    private void AddProbes(JsonElement probes)
    {
        foreach (JsonProperty probe in probes.EnumerateObject())
        {
            Probes.Set(probe.Name, "pore_pressure", Real(probe.Value.GetProperty("pore_pressure")));
            foreach (ResultField field in (ResultField[])[ResultField.Displacement, ResultField.Stress])
            {
                JsonElement values = probe.Value.GetProperty(field.Name);
                for (int n = 0; n < field.Components; n++)
                {
                    Probes.Set(probe.Name, $"{field.Name}.{field.ComponentNames[n]}", Real(values[n]));
                }
            }
        }
    }

    private void AddFluid(JsonElement fluid)
    {
        foreach (JsonProperty total in fluid.EnumerateObject().Where(key => key.Name != "boundaries"))
        {
            Fluid.Set("", total.Name, Real(total.Value));
        }

        foreach (JsonProperty boundary in fluid.GetProperty("boundaries").EnumerateObject())
        {
            foreach (JsonProperty key in boundary.Value.EnumerateObject())
            {
                Fluid.Set(boundary.Name, key.Name, Real(key.Value));
            }
        }
    }
}
