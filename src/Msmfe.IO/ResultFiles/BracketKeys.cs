using System.Text.Json;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Results;

namespace Msmfe.IO.ResultFiles;

/// <summary>A bracket as its front end has worded it.</summary>
/// <param name="Lines">The bracket, and then what may be claimed for it. Empty if there is none.</param>
/// <param name="Reason">Why there is no estimate; null if there is one.</param>
internal sealed record BracketWords(IReadOnlyList<string> Lines, string? Reason);

/// <summary>Writes the summary's "bracket".</summary>
internal static class BracketKeys
{
    public static void Write(Utf8JsonWriter json, SolveSummary summary, Bracket bracket, BracketWords words)
    {
        json.WriteStartObject("bracket");
        if (bracket.Trilinear is not null)
        {
            json.WriteString("quantity", JsonNamingPolicy.SnakeCaseLower.ConvertName(bracket.Quantity.ToString()));
            json.WriteString("bound", bracket.IsBoundAbove ? "upper" : "lower");
            json.WriteReal("mixed", bracket.Mixed);
            json.WriteBoolean("agree", bracket.Agrees);
            json.WriteNumber("iterations", bracket.Iterations);
        }

        WriteTotals(json, "trilinear", summary, bracket.Trilinear);
        WriteTotals(json, "estimate", summary, bracket.Estimate);
        WriteWords(json, words);
        json.WriteEndObject();
    }

    public static void WriteWords(Utf8JsonWriter json, BracketWords words)
    {
        json.WriteString("reason", words.Reason);
        json.WriteString("text", words.Lines.Count == 0 ? null : string.Join(' ', words.Lines));
    }

    private static void WriteTotals(Utf8JsonWriter json, string key, SolveSummary summary, BracketTotals? totals)
    {
        if (totals is null)
        {
            json.WriteNull(key);
            return;
        }

        json.WriteStartObject(key);
        json.WriteReal("value", totals.Value);
        json.WriteReal("strain_energy", totals.StrainEnergy);
        json.WriteReals("mean_stress", totals.MeanStress);
        WriteForces(json, "sides", Sides.All.Select(side => (string?)side.Name()), totals.SideForces);
        WriteForces(json, "boundaries", summary.Boundaries.Select(entry => entry.Name), totals.BoundaryForces);
        json.WriteEndObject();
    }

    private static void WriteForces(Utf8JsonWriter json, string key, IEnumerable<string?> names, IReadOnlyList<Vec3> forces)
    {
        json.WriteStartObject(key);
        foreach ((string? name, Vec3 force) in names.Zip(forces))
        {
            if (name is not null)
            {
                json.WriteStartObject(name);
                json.WriteVector("force", force);
                json.WriteEndObject();
            }
        }

        json.WriteEndObject();
    }
}
