using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;

namespace Msmfe.Tests.Formulas;

/// <summary>Parses and evaluates formulas in a small scope: g = 9.81, E = 200, depth = 3, and a field phi = 0.25.</summary>
internal static class FormulaSamples
{
    public const string Origin = "model.toml:7: young";

    public static Vec3 Point { get; } = new(0.3, 0.7, 2);

    public static FormulaScope Scope { get; } =
        new(new Dictionary<string, double> { ["g"] = 9.81, ["E"] = 200, ["depth"] = 3 }, ["phi"]);

    public static Formula Parse(string text) => Formula.Parse(text, Scope, Origin);

    public static double At(this Formula formula, Vec3 point, Vec3? cellCentre = null)
    {
        var batch = new PointBatch([[-1, 0.25]]);
        batch.Add(point, cellCentre ?? point, 1);
        Span<double> value = stackalloc double[1];
        formula.Evaluate(batch, value);
        return value[0];
    }
}
