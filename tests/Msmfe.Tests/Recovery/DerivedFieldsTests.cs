using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Library;
using Msmfe.Tests.Support;
using Msmfe.Tests.Theory;
using SmallModel = Msmfe.Tests.Model.SmallModel;

namespace Msmfe.Tests.Recovery;

/// <summary>The strain, the principal, effective and peak stresses, and the displacement at the vertices.</summary>
internal sealed class DerivedFieldsTests
{
    [Test]
    public void ALinearStateIsExactWithHeatAndPressure([Values] Method method, [Values(1, 3)] int ranks)
    {
        var u = Models.Vector("0.3 * x + 0.2 * y - 0.1 * z", "0.5 * x - 0.4 * y + 0.7 * z", "0.6 * x - 0.2 * y + 0.9 * z");
        var problem = new Problem
        {
            Method = method,
            Grid = Models.Graded(6, 4, 3),
            Materials = [new Material(ElasticLaw.LambdaMu(2, 1)) { Expansion = 0.05, Biot = 0.5 }],
            Boundaries = [.. Sides.All.Select(side => Models.Held(side, u))],
            Load = new Load { Temperature = 1, PorePressure = 3 },
            Solver = new SolverSettings(1e-13),
        };
        double[] strain = [0.3, -0.4, 0.9, 0.35, 0.25, 0.25];
        double[] effective = [.. strain.Select((value, n) => 2 * value + (n < 3 ? 2 * 0.8 - 8 * 0.05 : 0))];
        foreach (Solution part in ThreadRanks.Run(ranks, world => Models.Solve(problem, world)))
        {
            CellBox block = part.Cells.Block;
            Assert.That(part.Summary.MeanStrain, Is.EqualTo(strain).Within(1e-10));
            foreach (Index3 cell in block.Cells())
            {
                Assert.That(part.Read(ResultField.Strain, cell), Is.EqualTo(strain).Within(1e-10));
                Assert.That(part.Read(ResultField.EffectiveStress, cell), Is.EqualTo(effective).Within(1e-10));
                Assert.That(part.Read(ResultField.PorePressure, cell)[0], Is.EqualTo(3));
            }

            foreach ((Index3 vertex, Vec3 moved) in Points(part))
            {
                (double x, double y, double z) = problem.Grid.Node(vertex);
                var exact = new Vec3(0.3 * x + 0.2 * y - 0.1 * z, 0.5 * x - 0.4 * y + 0.7 * z, 0.6 * x - 0.2 * y + 0.9 * z);
                Assert.That((moved - exact).Length, Is.LessThan(1e-10), $"at {vertex}");
            }
        }
    }

    [Test]
    public void WithoutAnEigenstrainACrystalsStrainFollowsFromItsStress()
    {
        var u = Models.Vector("0.3 * x + 0.2 * y", "0.7 * z - 0.4 * y", "0.6 * x + 0.9 * z");
        Solution solution = Models.Solve(new Problem
        {
            Method = Method.Msmfe1,
            Grid = Models.Graded(3, 2, 2),
            Materials = [new Material(Models.Triclinic)],
            Boundaries = [.. Sides.All.Select(side => Models.Held(side, u))],
            Solver = new SolverSettings(1e-13),
        });
        Assert.That(
            solution.Read(ResultField.Strain, new Index3(1, 1, 0)), Is.EqualTo([0.3, -0.4, 0.9, 0.1, 0.35, 0.3]).Within(1e-10));
    }

    // The kept corners are gathered by other code, which the tests of the theory check.
    [Test]
    public void ThePeakIsThatOfTheKeptCornersAndRanksAgreeOnTheirVertices() => SmallModel.ForAll(12, 6, model =>
    {
        var shared = new Dictionary<Index3, Vec3>();
        foreach (Solution part in ThreadRanks.Run(3, world => Models.Solve(model.ToProblem(), world)))
        {
            double greatest = part.Summary.Extremes!.PeakVonMises.Value;
            foreach (Index3 cell in part.Cells.Block.Cells())
            {
                double peak = model.Young(cell) == 0 ? 0 : part.CornerStresses(cell).Chunk(9).Max(VonMises);
                Assert.That(part.Read(ResultField.PeakVonMises, cell)[0], Is.EqualTo(peak).Within(1e-10 * greatest), $"{cell}");
            }

            foreach ((Index3 vertex, Vec3 moved) in Points(part))
            {
                Assert.That(shared.TryAdd(vertex, moved) || shared[vertex] == moved, $"The ranks differ at {vertex}.");
            }
        }
    });

    [Test]
    public void ABeamOneCellThickShowsItsSurfaceStress()
    {
        ElasticSolution solution = ElasticProblem.Box((10, 1, 1), (20, 0.5, 2)).WithMaterial(100, 0)
            .WithDisplacement(BoxSide.XMinus, 0, 0, 0).WithTraction(BoxSide.XPlus, "7 * (z - 1)", 0, 0).Solve();
        Assert.That(solution.Read(CellField.VonMises), Is.All.LessThan(1e-5));
        Assert.That(solution.Read(CellField.PeakVonMises)[..9], Is.All.EqualTo(7).Within(1e-5));
        Assert.That(solution.ReadPointDisplacement(), Has.Length.EqualTo(3 * 11 * 2 * 2));
        Assert.That(solution.Read(CellField.EffectiveStress), Is.EqualTo(solution.Read(CellField.Stress)));
    }

    [TestCase(3, 1, -2)]
    [TestCase(5, 0, 0)]
    [TestCase(0, 0, -5)]
    [TestCase(1 + 1e-9, 1, -4)]
    [TestCase(2, 2, 2)]
    public void PrincipalValuesKeepTheirDigitsWhereTheyMeet(double first, double second, double third)
    {
        Matrix<double> axes = Matrix<double>.Build.Random(3, 3, seed: 5).QR().Q;
        Matrix<double> s = axes * Matrix<double>.Build.DenseOfDiagonalArray([first, second, third]) * axes.Transpose();
        Vec3 found = SymmetricTensor.Read([s[0, 0], s[1, 1], s[2, 2], s[0, 1], s[1, 2], s[0, 2]]).Principal();
        Assert.That((found - new Vec3(first, second, third)).Length, Is.LessThan(1e-13));
    }

    private static double VonMises(double[] s) =>
        SymmetricTensor.Read([s[0], s[4], s[8], (s[1] + s[3]) / 2, (s[5] + s[7]) / 2, (s[2] + s[6]) / 2]).VonMises;

    private static IEnumerable<(Index3 Vertex, Vec3 Moved)> Points(Solution part)
    {
        CellBox block = part.Cells.Block;
        double[] row = new double[3 * (block.Size.X + 1)];
        foreach (Index3 vertex in (block.Count == 0 ? block : block with { End = block.End + new Index3(1, 1, 1) }).Cells())
        {
            ((IPointResults)part.Cells).ReadPointRow(vertex.Y, vertex.Z, row);
            int first = 3 * (vertex.X - block.Start.X);
            yield return (vertex, new Vec3(row[first], row[first + 1], row[first + 2]));
        }
    }
}
