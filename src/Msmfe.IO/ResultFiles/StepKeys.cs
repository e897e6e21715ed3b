using System.Text;
using System.Text.Json;
using Msmfe.Flow.Steps;

namespace Msmfe.IO.ResultFiles;

/// <summary>Writes what the summary tells of one step.</summary>
internal static class StepKeys
{
    /// <summary>The step's object in the summary's list.</summary>
    /// <param name="fields">The file that has its fields; null if it writes none.</param>
    /// <param name="warnings">Those that this step was the first to give.</param>
    public static string Entry(StepResult step, int number, string? fields, IReadOnlyList<string> warnings)
    {
        using var text = new MemoryStream();
        using (var json = new Utf8JsonWriter(text, SummaryFile.Layout))
        {
            json.WriteStartObject();
            json.WriteNumber("step", number);
            json.WriteReal("time", step.Time);
            json.WriteString("fields", fields);
            SummaryFile.WriteConvergence(json, step.Solution.Summary.Convergence, 0);
            SummaryFile.WriteResults(json, step.Solution.Summary);
            WriteFluid(json, step.Fluid);
            json.WriteTexts("warnings", warnings);
            json.WriteReals("residual_history", step.Solution.Summary.Convergence.History);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(text.ToArray());
    }

    public static void WriteFluid(Utf8JsonWriter json, FluidBalance fluid)
    {
        json.WriteStartObject("fluid");
        json.WriteReal("stored", fluid.Stored);
        json.WriteReal("supplied", fluid.Supplied);
        json.WriteReal("drained", fluid.Drained);
        json.WriteReal("balance_error", fluid.Error);
        json.WriteReal("min_pressure", fluid.LeastPressure);
        json.WriteReal("mean_pressure", fluid.MeanPressure);
        json.WriteReal("max_pressure", fluid.GreatestPressure);
        json.WriteStartObject("boundaries");
        foreach (Drainage boundary in fluid.Boundaries)
        {
            json.WriteNamedValues(boundary.Name, [new("rate", boundary.Rate), new("volume", boundary.Volume)]);
        }

        json.WriteEndObject();
        json.WriteEndObject();
    }
}
