using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using static Msmfe.Tests.Theory.Models;

namespace Msmfe.Tests.Pressures;

/// <summary>Nearly incompressible bodies, and the comparison of their fields.</summary>
internal static class RubberModels
{
    public const double AlmostHalf = 0.5 - 1e-9;

    /// <summary>About half of all places, with no order.</summary>
    public static Formula Scattered { get; } = Parse("sin(1e3*x + 777*y^2 + 1234*(z + x*y)^2) > 0");

    public static Grid UnitCube(int cells) => Box(new Index3(cells, cells, cells), new Vec3(1, 1, 1));

    public static Material Rubber(double poisson = AlmostHalf) => new(ElasticLaw.YoungPoisson(1, poisson));

    public static Material Steel(Formula where, double young = 1e5) => new(ElasticLaw.YoungPoisson(young, 0.3)) { Where = where };

    /// <summary>Clamped on one side, under its own weight.</summary>
    public static Problem Hanging(Grid grid, params Material[] materials) => new()
    {
        Grid = grid,
        Materials = materials,
        Boundaries = [BoundaryRule.Displacement(Side.XMinus, 0, 0, 0)],
        Load = new Load { BodyForce = [0, 0, -1] },
    };

    public static double[] Read(this Solution solution, ResultField field, CellBox cells) =>
        [.. cells.Cells().SelectMany(cell => solution.Read(field, cell))];

    /// <summary>The largest difference, relative to the largest expected value.</summary>
    public static double Difference(IEnumerable<double> actual, IEnumerable<double> expected)
    {
        (double Actual, double Expected)[] pairs = [.. actual.Zip(expected)];
        return pairs.Select(pair => Math.Abs(pair.Actual - pair.Expected)).Aggregate(Math.Max)
            / pairs.Max(pair => Math.Abs(pair.Expected));
    }
}
