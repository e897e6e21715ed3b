using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.Formulas;
using Msmfe.Tests.Support;
using static Msmfe.Tests.Theory.Models;

namespace Msmfe.Tests.Theory;

/// <summary>A uniform stress in triclinic cells stretches none of MSMFE-0's springs, whatever holds the sides.</summary>
internal sealed class PatchTests
{
    private const double Temperature = 2, Expansion = 0.1, Pressure = 3, Biot = 0.7;

    private static readonly Formula[] Linear =
        Vector("0.3 + 0.7*x - 1.1*y + 0.4*z", "-0.2 + 0.5*x + 0.9*y - 0.6*z", "0.8 + 1.3*x + 0.2*y - 0.3*z");

    private static readonly double[] VoigtStrain = [0.7, 0.9, -0.3, -0.4, 1.7, -0.6];
    private static readonly double[] Rotation = [0.4, -0.45, 0.8];

    private static readonly Dictionary<string, Grid> Grids = new()
    {
        ["block"] = Graded(5, 4, 3),
        ["plate"] = Graded(4, 3, 1),
        ["bar"] = Graded(1, 5, 1),
        ["cell"] = Graded(1, 1, 1),
        ["flat cells"] = Graded(3, 3, 4) with { Z = GridAxis.Graded(4, 0.08, 3) },
    };

    // By side, a bit for each component that is held. The others take the stress's traction.
    private static readonly Dictionary<string, int[]> Supports = new()
    {
        ["one clamp"] = [0, 0, 0, 0, 7, 0],
        ["rollers"] = [1, 0, 0, 2, 4, 0],
        ["mixed"] = [6, 3, 5, 1, 0, 2],
    };

    private static IEnumerable<TestCaseData> Cases =>
        from grid in Grids.Keys from supports in Supports.Keys select new TestCaseData(grid, supports);

    [TestCaseSource(nameof(Cases))]
    public void AUniformStressIsReproduced(string grid, string supports)
    {
        double[] elastic = [.. VoigtStrain.Select((strain, n) => strain - (n < 3 ? Expansion * Temperature : 0))];
        double[] voigt =
            [.. Triclinic.Constants.Chunk(6).Select(row => row.Zip(elastic, (c, e) => c.ConstantValue!.Value * e).Sum())];
        double Stress(int i, int d) => i == d ? voigt[i] - Biot * Pressure : voigt[6 - i - d];
        Formula[] Traction(Side side) => [.. Enumerable.Range(0, 3).Select(i => (Formula)(side.Sign() * Stress(i, side.Axis())))];
        var problem = new Problem
        {
            Grid = Grids[grid],
            Materials = [new Material(Triclinic) { Expansion = Expansion, Biot = Biot }],
            Boundaries =
            [
                .. Sides.All.Select(side => Loaded(side, Traction(side))),
                .. Sides.All.Select(side => HeldIn(side, Supports[supports][(int)side], Linear)),
            ],
            Load = new Load { Temperature = Temperature, PorePressure = Pressure },

            // Down to rounding: flat cells turn a residual into an error in their shear stress that is 1e5 times as large.
            Solver = new SolverSettings(1e-16),
        };

        double[] corners = [.. Enumerable.Range(0, 72).Select(n => Stress(n / 3 % 3, n % 3))];
        foreach (Solution part in ThreadRanks.Run(3, world => Solve(problem, world)).Append(Solve(problem)))
        {
            foreach (Index3 cell in part.Cells.Block.Cells())
            {
                double[] displacement = [.. Linear.Select(component => component.At(problem.Grid.Centre(cell)))];
                Assert.That(part.Read(ResultField.Displacement, cell), Is.EqualTo(displacement).Within(1e-10), $"u in {cell}");
                Assert.That(part.Read(ResultField.Rotation, cell), Is.EqualTo(Rotation).Within(1e-10), $"rotation in {cell}");
                Assert.That(part.CornerStresses(cell), Is.EqualTo(corners).Within(1e-10), $"stress in {cell}");
            }
        }
    }
}
