using System.Numerics;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Core.Runs;
using Msmfe.Core.Simd;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Mixed;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Mixed.Operators;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.Model;
using Msmfe.Tests.Multigrid;
using Msmfe.Tests.Support;
using Msmfe.Tests.Theory;

namespace Msmfe.Tests.Operators;

/// <summary>
/// The matrix-free operator in each precision and SIMD width, on random models whose rows fill several vectors.
/// </summary>
internal sealed class OperatorTests
{
    private const int Count = 40;
    private const int MostCells = 20;

    [Test]
    public void ItIsSymmetricAndPositive() => ForAll((body, arena) =>
    {
        ICellOperator<double> a = Discretization.Create(body, false, arena).Operator;
        double[] x = Noise(body, 1), y = Noise(body, 2), ax = Apply(a, body, x), ay = Apply(a, body, y);
        Assert.That(new[] { Dot(x, ax), Dot(y, ay) }, Has.All.Positive);
        Assert.That(Dot(x, ay), Is.EqualTo(Dot(y, ax)).Within(1e-13 * Math.Sqrt(Dot(x, ax) * Dot(y, ay))));
    });

    [Test]
    public void SinglePrecisionAgreesWithDouble([Values] Kernels kernels)
    {
        kernels.RequireSupport();
        ForAll((body, arena) =>
        {
            var discretization = Discretization.Create(body, kernels == Kernels.Portable, arena);
            double[] x = Noise(body, 1), expected = Apply(discretization.Operator, body, x);
            Assert.That(Difference(Apply(discretization.CreateSinglePrecisionOperator(), body, x), expected), Is.LessThan(1e-5));
        });
    }

    [Test]
    public void FactoringAnewGivesTheProductOfStoredFactors([Values] Kernels kernels)
    {
        kernels.RequireSupport();
        ForAll((body, arena) =>
        {
            Discretization Storing(int batches) => Discretization.Create(
                new MixedBody(body) { Anisotropy = new AnisotropyTuning { AlwaysStoredBatches = batches } },
                kernels == Kernels.Portable, arena);
            Discretization anew = Storing(0);
            double[] x = Noise(body, 1), expected = Apply(Storing(int.MaxValue).Operator, body, x);
            Assert.That(Difference(Apply(anew.Operator, body, x), expected), Is.LessThan(1e-13));
            Assert.That(Difference(Apply(anew.CreateSinglePrecisionOperator(), body, x), expected), Is.LessThan(1e-5));
        });
    }

    [Test]
    public void FactoringAnewInSinglePrecisionAgreesWithDouble([Values] Kernels kernels)
    {
        kernels.RequireSupport();
        ForAll((plain, arena) =>
        {
            var body = new MixedBody(plain) { Anisotropy = new AnisotropyTuning { AlwaysStoredBatches = 3 } };
            ICellOperator<float> single = kernels == Kernels.Portable
                ? Rounded<PortableLanes<double>, PortableLanes<float>>(body, arena, plainSprings: false)
                : Rounded<WideLanes<double>, WideLanes<float>>(body, arena, plainSprings: false);
            double[] x = Noise(body, 1), expected = Apply(Discretization.Create(body, true, arena).Operator, body, x);
            Assert.That(Difference(Apply(single, body, x), expected), Is.LessThan(1e-5));
        });
    }

    [Test]
    public void PlainSpringsAreSymmetricAndNearTheTrueOnes([Values] Kernels kernels)
    {
        kernels.RequireSupport();
        using var arena = new Arena();
        Problem porous = Cubes.Porous(14) with { Grid = Models.Box(new Index3(14, 14, 14), new Vec3(1, 1.2, 0.9)) };
        var body = new MixedBody(BodyBuilder.Build(porous, new RunContext(SingleRank.Instance)));
        ICellOperator<float> near = kernels == Kernels.Portable
            ? Rounded<PortableLanes<double>, PortableLanes<float>>(body, arena, plainSprings: true)
            : Rounded<WideLanes<double>, WideLanes<float>>(body, arena, plainSprings: true);
        ICellOperator<double> exact = Discretization.Create(body, true, arena).Operator;
        double[] x = Noise(body, 1), y = Noise(body, 2), ax = Apply(near, body, x), ay = Apply(near, body, y);
        Assert.That(Dot(x, ay), Is.EqualTo(Dot(y, ax)).Within(1e-6 * Math.Sqrt(Dot(x, ax) * Dot(y, ay))));
        Assert.That(Difference(ax, Apply(exact, body, x)), Is.InRange(0.01, 0.3));

        // A rigid motion strains only the faces on the support, where the two hardly differ.
        double[] rigid = new double[x.Length];
        var turn = new Vec3(0.3, -0.5, 0.7);
        foreach ((Index3 cell, _, int entry) in body.Cells.Owned)
        {
            Vec3 moved = 1 / body.Units.Length * turn.Cross(body.Grid.Centre(cell));
            new[] { moved.X, moved.Y, moved.Z, turn.X, turn.Y, turn.Z }.CopyTo(rigid, 6 * entry);
        }

        double energy = Dot(rigid, Apply(exact, body, rigid));
        Assert.That(Dot(rigid, Apply(near, body, rigid)), Is.EqualTo(energy).Within(1).Percent);
    }

    [Test]
    public void PortableKernelsGiveTheSameProduct()
    {
        Kernels.Wide.RequireSupport();
        ForAll((body, arena) =>
        {
            double[] Product(bool portable) => Apply(Discretization.Create(body, portable, arena).Operator, body, Noise(body, 1));
            Assert.That(Difference(Product(portable: true), Product(portable: false)), Is.LessThan(1e-13));
        });
    }

    [Test]
    public void PortableKernelsGiveTheSameSolution()
    {
        Kernels.Wide.RequireSupport();
        SmallModel.ForAll(Count, 7, model =>
        {
            using var simulation =
                Simulation.Create(model.ToProblem(), new RunContext(SingleRank.Instance) { PortableKernels = true });
            Solution portable = simulation.Solve(), wide = Models.Solve(model.ToProblem());
            foreach (ResultField field in new[] { ResultField.Displacement, ResultField.Stress })
            {
                double[] Of(Solution solution) => [.. model.Grid.Box.Cells().SelectMany(cell => solution.Read(field, cell))];
                Assert.That(Difference(Of(portable), Of(wide)), Is.LessThan(1e-8), field.Name);
            }
        });
    }

    [TestCase("DOTNET_EnableAVX512", "0", "msmfe0")]
    [TestCase("DOTNET_EnableAVX2", "0", "msmfe0")]
    [TestCase("DOTNET_EnableAVX2", "0", "msmfe1")]
    [TestCase("DOTNET_MaxVectorTBitWidth", "512", "msmfe0")]
    public void AnotherProcessorGivesTheSameSolution(string variable, string value, string method)
    {
        if (variable != "DOTNET_EnableAVX2")
        {
            Kernels.Wide.RequireSupport();
        }

        using var scratch = new ScratchFolder();
        string[] Solve(string folder) =>
        [
            "solve", Checkout.PathOf($"tests/reference/cube-{method}.toml"), "--output", scratch.PathOf(folder),
            "--set", "grid.cells=[19, 11, 13]", "--set", "material.0.young=\"2 + sin(9 * x * y + 5 * z)\"",
        ];
        MsmfeCommand.RunInProcess(Solve("here")).Succeeded();
        new MsmfeCommand(Solve("there")) { Environment = { [variable] = value } }.Run().Succeeded();
        double[] Stress(string folder) => WrittenFields.Read(scratch.PathOf(folder), "stress");
        int Iterations(string folder) => (int)FolderState.Summary(scratch.PathOf(folder))["iterations"]!;
        Assert.That(Difference(Stress("there"), Stress("here")), Is.LessThan(1e-8));
        Assert.That(Iterations("there"), Is.EqualTo(Iterations("here")).Within(1));
    }

    private static void ForAll(Action<MixedBody, Arena> check) => SmallModel.ForAll(Count, MostCells, model =>
    {
        using var arena = new Arena();
        check(new MixedBody(BodyBuilder.Build(model.ToProblem(), new RunContext(SingleRank.Instance))), arena);
    });

    private static unsafe VertexOperator<TFloat, float> Rounded<TDouble, TFloat>(MixedBody body, Arena arena, bool plainSprings)
        where TDouble : unmanaged, ILanes<TDouble>
        where TFloat : unmanaged, ILanes<TFloat>
    {
        var exact = new VertexElimination<TDouble>(body, arena, softens: body.CellsWithPressures() > 0);
        var rounded = new SinglePrecision<TDouble, TFloat>(exact, arena, refactors: true);
        return new(body, rounded.Batches, rounded.Count, arena) { HasPlainSprings = plainSprings };
    }

    private static double[] Noise(MixedBody body, int seed)
    {
        var random = new Random(seed);
        int unknowns = body.Method.UnknownsPerCell * body.Cells.OwnedCount;
        return [.. Enumerable.Range(0, unknowns).Select(_ => random.NextDouble() - 0.5)];
    }

    // The ghosts start out as NaN, so that one which is read before the halo has filled it shows.
    private static double[] Apply<T>(ICellOperator<T> a, MixedBody body, double[] values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var arena = new Arena();
        int components = body.Method.UnknownsPerCell;
        CellVector<T> x = new(arena, body.Cells, components), y = new(arena, body.Cells, components);
        int[] owned = [.. Enumerable.Range(0, body.Cells.Count).Except(body.Cells.Ghosts)];
        Array.ForEach(body.Cells.Ghosts, ghost => x[0, ghost] = T.NaN);
        for (int n = 0; n < values.Length; n++)
        {
            x[n % components, owned[n / components]] = T.CreateChecked(values[n]);
        }

        a.AddProduct(1, x, y, new ProfileEntry("halo"));
        return [.. Enumerable.Range(0,
            values.Length).Select(n => double.CreateChecked(y[n % components, owned[n / components]]))];
    }

    private static double Dot(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();

    private static double Difference(double[] actual, double[] expected) =>
        Math.Sqrt(actual.Zip(expected, (a, b) => (a - b) * (a - b)).Sum() / Dot(expected, expected));
}
