using System.Text.Encodings.Web;
using System.Text.Json;
using Msmfe.Core.Mesh;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.IO.ResultFiles;

/// <summary>Writes summary.json. Keys may be added under one format number, but none may change its meaning.</summary>
internal static class SummaryFile
{
    public const int Format = 1;

    // The relaxed encoder leaves "x+" and accents readable. It is as valid JSON, only not meant for pasting into HTML.
    public static JsonWriterOptions Layout =>
        new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static void Write(Stream file, RunRecord run)
    {
        using (var json = new Utf8JsonWriter(file, Layout))
        {
            json.WriteStartObject();
            WriteModel(json, run);
            WriteConvergence(json, run.Convergence, run.ResumedAtIteration);
            WriteCosts(json, run.Costs);
            if (run.Summary is { } summary)
            {
                WriteResults(json, summary);
            }

            if (run is { Summary.Bracket: { } bracket, Bracket: { } words })
            {
                BracketKeys.Write(json, run.Summary, bracket, words);
            }

            if (run.Errors is { } errors)
            {
                json.WriteNamedValues("errors", errors);
            }

            if (run.EffectiveStiffness is { } stiffness)
            {
                json.WriteMatrix("effective_stiffness", stiffness, 6);
            }

            run.MoreKeys?.Invoke(json);
            json.WriteTexts("warnings", run.Warnings);
            json.WriteTexts("notes", run.Notes);
            json.WriteReals("residual_history", run.Convergence.History);
            WriteProfile(json, run.Costs.Profile);
            json.WriteEndObject();
        }

        file.Write("\n"u8);
    }

    /// <summary>Whether the file is the summary of a run that did not converge.</summary>
    public static bool SaysNotConverged(string path)
    {
        using JsonDocument summary = JsonDocument.Parse(File.ReadAllBytes(path));
        return summary.RootElement.TryGetProperty("converged", out JsonElement converged) && !converged.GetBoolean();
    }

    private static void WriteModel(Utf8JsonWriter json, RunRecord run)
    {
        json.WriteNumber("format", Format);
        json.WriteString("version", RunRecord.Version);
        json.WriteString("problem", run.Problem.Origin);
        json.WriteString("method", run.Problem.MethodName);
        if (run.Problem.IsElastic && run.Problem.Traits.CouplingName is { } coupling)
        {
            json.WriteString("rotation_coupling", coupling);
        }

        if (run.Problem.Traits.HasNodes)
        {
            json.WriteString("contacts", MethodTraits.ContactsNames[(int)run.Problem.Contacts]);
        }

        json.WriteReals("cells", [run.Model.Cells.X, run.Model.Cells.Y, run.Model.Cells.Z]);
        json.WriteNumber("solid_cells", run.Model.SolidCells);
        json.WriteNumber("unknowns", run.Model.Unknowns);
        json.WriteNumber("ranks", run.Costs.Ranks);
        json.WriteReals("partition", [run.Model.Blocks.X, run.Model.Blocks.Y, run.Model.Blocks.Z]);
    }

    public static void WriteConvergence(Utf8JsonWriter json, Convergence convergence, int resumedAtIteration)
    {
        json.WriteString("solver", convergence.Solver);
        json.WriteBoolean("converged", convergence.Converged);
        json.WriteNumber("iterations", convergence.Iterations);
        json.WriteNumber("resumed_at_iteration", resumedAtIteration);
        json.WriteReal("relative_residual", convergence.RelativeResidual);
        json.WriteBoolean("at_rounding_level", convergence.AtRoundingLevel);
        if (convergence.EstimatedError is { } error)
        {
            json.WriteReal("estimated_error", error);
        }
    }

    private static void WriteCosts(Utf8JsonWriter json, RunCosts costs)
    {
        json.WriteNamedValues("seconds", [
            new("model", costs.Model), new("setup", costs.Setup), new("solve", costs.Solve), new("recovery", costs.Recovery),
            .. costs.Bracket > 0 ? [new("bracket", costs.Bracket)] : (NamedValue[])[],
            new("output", costs.Output), new("total", costs.Total), new("communication", costs.Communication)]);
        json.WriteNumber("peak_memory_bytes", costs.PeakMemoryBytes);
    }

    public static void WriteResults(Utf8JsonWriter json, SolveSummary summary)
    {
        json.WriteReal("strain_energy", summary.StrainEnergy);
        json.WriteReal("stabilization_energy_fraction", summary.StabilizationEnergyFraction);
        json.WriteReal("equilibrium_error", summary.EquilibriumError);
        json.WriteReals("mean_stress", summary.MeanStress);
        json.WriteReals("mean_strain", summary.MeanStrain);
        json.WriteStartObject("sides");
        foreach (Side side in Sides.All)
        {
            SideResult result = summary.Sides[(int)side];
            json.WriteStartObject(side.Name());
            json.WriteVector("force", result.Force);
            json.WriteVector("moment", result.Moment);
            json.WriteReal("area", result.Area);
            json.WriteVector("mean_displacement", result.MeanDisplacement);
            json.WriteEndObject();
        }

        json.WriteEndObject();
        json.WriteStartObject("probes");
        foreach (ProbeResult probe in summary.Probes)
        {
            json.WriteStartObject(probe.Name);
            json.WriteVector("displacement", probe.Displacement);
            json.WriteReals("stress", probe.Stress);
            if (probe.PorePressure is { } pressure)
            {
                json.WriteReal("pore_pressure", pressure);
            }

            json.WriteEndObject();
        }

        json.WriteEndObject();
        WriteBoundaries(json, summary.Boundaries);
        WriteMaterials(json, summary.Materials);
        if (summary.Fluid is { } fluid)
        {
            WritePores(json, fluid);
        }

        if (summary.Extremes is { } extremes)
        {
            WriteExtremes(json, extremes);
        }

        if (summary.Compression is { } test)
        {
            json.WriteReal("apparent_modulus", test.ApparentModulus);
        }

        if (summary.Failure is { } failure)
        {
            WriteFailure(json, failure);
        }
    }

    private static void WriteBoundaries(Utf8JsonWriter json, IReadOnlyList<BoundaryResult> boundaries)
    {
        json.WriteStartObject("boundaries");
        foreach (BoundaryResult entry in boundaries.Where(entry => entry.Name is not null))
        {
            json.WriteStartObject(entry.Name!);
            json.WriteVector("force", entry.Force);
            json.WriteVector("moment", entry.Moment);
            json.WriteVector("centre", entry.Centre);
            json.WriteReal("area", entry.Area);
            json.WriteVector("mean_displacement", entry.MeanDisplacement);
            json.WriteMatrix("force_by_material", [.. entry.ForceByMaterial.SelectMany(f => new[] { f.X, f.Y, f.Z })], 3);
            if (entry.Stiffness is { } stiffness)
            {
                json.WriteReal("stiffness", stiffness);
            }

            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    private static void WriteMaterials(Utf8JsonWriter json, IReadOnlyList<MaterialTotals> materials)
    {
        json.WriteStartArray("materials");
        foreach (MaterialTotals material in materials)
        {
            json.WriteStartObject();
            json.WriteString("name", material.Name);
            json.WriteReal("volume", material.Volume);
            json.WriteReal("strain_energy", material.StrainEnergy);
            json.WriteReals("mean_stress", material.MeanStress.ToArray());
            json.WriteReals("mean_strain", material.MeanStrain.ToArray());
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WritePores(Utf8JsonWriter json, FluidTotals fluid)
    {
        json.WriteStartObject("pores");
        json.WriteNumber("count", fluid.Count);
        json.WriteReal("volume", fluid.Volume);
        json.WriteReal("mean_pressure", fluid.MeanPressure);
        json.WriteReal("min_pressure", fluid.LeastPressure);
        json.WriteReal("max_pressure", fluid.GreatestPressure);
        json.WriteStartArray("largest");
        foreach (PoreResult pore in fluid.Largest)
        {
            json.WriteStartObject();
            json.WriteReal("volume", pore.Volume);
            json.WriteReal("pressure", pore.Pressure);
            json.WriteVector("point", pore.Point);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteExtremes(Utf8JsonWriter json, Extremes extremes)
    {
        json.WriteStartObject("extremes");
        WriteExtreme("von_mises", extremes.VonMises);
        WriteExtreme("peak_von_mises", extremes.PeakVonMises);
        WriteExtreme("max_principal", extremes.MaxPrincipal);
        WriteExtreme("min_principal", extremes.MinPrincipal);
        WriteExtreme("displacement", extremes.Displacement);
        json.WriteEndObject();

        void WriteExtreme(string key, Extreme extreme)
        {
            json.WriteStartObject(key);
            json.WriteReal("value", extreme.Value);
            json.WriteVector("point", extreme.Point);
            json.WriteEndObject();
        }
    }

    private static void WriteFailure(Utf8JsonWriter json, FailureLoad failure)
    {
        json.WriteStartObject("failure");
        json.WriteReal("factor", failure.Factor);
        if (failure.Force is { } force)
        {
            json.WriteVector("force", force);
        }
        else
        {
            json.WriteNull("force");
        }

        json.WriteReal("load", failure.Load ?? double.NaN);
        json.WriteReal("effective_strain", failure.EffectiveStrain);
        json.WriteEndObject();
    }

    private static void WriteProfile(Utf8JsonWriter json, IReadOnlyList<ProfileRow> profile)
    {
        json.WriteStartObject("profile");
        foreach (ProfileRow row in profile)
        {
            json.WriteNamedValues(
                row.Name,
                [new("seconds", row.Seconds), new("calls", row.Calls), new("messages", row.Messages), new("bytes", row.Bytes)]);
        }

        json.WriteEndObject();
    }
}
