using System.Numerics;
using Msmfe.Model;
using Msmfe.Operators;
using Msmfe.Parallel;
using Msmfe.Results;
using Msmfe.Runtime;
using Msmfe.Tests.Model;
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
    public void AllItsKernelsAgree() => ForAll((body, arena) =>
    {
        Discretization wide = Discretization.Create(body, false, arena), portable = Discretization.Create(body, true, arena);
        double[] x = Noise(body, 1), expected = Apply(wide.Operator, body, x);
        Assert.That(Difference(Apply(portable.Operator, body, x), expected), Is.LessThan(1e-13));
        Assert.That(Difference(Apply(wide.CreateSinglePrecisionOperator(), body, x), expected), Is.LessThan(1e-5));
        Assert.That(Difference(Apply(portable.CreateSinglePrecisionOperator(), body, x), expected), Is.LessThan(1e-5));
    });

    [Test]
    public void PortableKernelsGiveTheSameSolution() => SmallModel.ForAll(Count, 7, model =>
    {
        using var simulation =
            Simulation.Create(model.ToProblem(), new RunContext(SingleRank.Instance) { PortableKernels = true });
        Solution portable = simulation.Solve(), wide = Models.Solve(model.ToProblem());
        foreach (ResultField field in new[] { ResultField.Displacement, ResultField.Stress })
        {
            double[] Of(Solution solution) => [.. model.Grid.Box.Cells().SelectMany(cell => solution.Read(field, cell))];
            Assert.That(Difference(Of(portable), Of(wide)), Is.LessThan(1e-8), field.ToString());
        }
    });

    [TestCase("DOTNET_EnableAVX512", "0", "msmfe0")]
    [TestCase("DOTNET_EnableAVX2", "0", "msmfe0")]
    [TestCase("DOTNET_EnableAVX2", "0", "msmfe1")]
    [TestCase("DOTNET_MaxVectorTBitWidth", "512", "msmfe0")]
    public void AnotherProcessorGivesTheSameSolution(string variable, string value, string method)
    {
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

    private static void ForAll(Action<Body, Arena> check) => SmallModel.ForAll(Count, MostCells, model =>
    {
        using var arena = new Arena();
        check(BodyBuilder.Build(model.ToProblem(), new RunContext(SingleRank.Instance)), arena);
    });

    private static double[] Noise(Body body, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, body.UnknownsPerCell * body.OwnedCount).Select(_ => random.NextDouble() - 0.5)];
    }

    // The ghosts start out as NaN, so that one which is read before the halo has filled it shows.
    private static double[] Apply<T>(ICellOperator<T> a, Body body, double[] values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var arena = new Arena();
        int components = body.UnknownsPerCell;
        CellVector<T> x = new(arena, body, components), y = new(arena, body, components);
        int[] owned = [.. Enumerable.Range(0, body.Count).Except(body.Ghosts)];
        Array.ForEach(body.Ghosts, ghost => x[0, ghost] = T.NaN);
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
