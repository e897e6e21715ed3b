using System.Runtime.Intrinsics.X86;
using Msmfe.Elimination;
using Msmfe.IO.ProblemFiles;
using Msmfe.Model;
using Msmfe.Multigrid;
using Msmfe.Operators;
using Msmfe.Parallel;
using Msmfe.Runtime;
using Msmfe.Simd;
using Msmfe.Stencils;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Stencils;

internal sealed unsafe class StencilOperatorTests
{
    private const string EachSideItsOwn = """
        { side = 'x-', displacement = [0, 0, 0] }, { side = 'y-', roller = true }, { side = 'y+', displacement = [0, 0, 0] },
        { side = 'z+', roller = true }
        """;

    private const string Patches = """
        { side = 'x+', roller = true, where = 'y < 0.3' }, { side = 'z-', displacement = [0, 0, 0], where = 'x > 0.5' }
        """;

    [Test]
    public void TheStencilEqualsTheVertexKernel(
        [Values("msmfe0", "msmfe1", "msmfe1-scaled")] string method,
        [Values("", "'x', 'z'", "'y'")] string periodic,
        [Values(1, 2)] int ranks) =>
        AssertEqual(method, "37, 18, 41", periodic, periodic == "'y'" ? "" : "{ side = 'y-', roller = true }", ranks, sides: 6);

    [Test]
    public void EverySideMayBeHeldInItsOwnWay([Values("msmfe0", "msmfe1")] string method, [Values(1, 8)] int ranks) =>
        AssertEqual(method, "32, 35, 33", "", EachSideItsOwn, ranks, sides: 6);

    [Test]
    public void ASideWithPatchesIsLeftToTheVertexKernel([Values("msmfe0", "msmfe1")] string method) =>
        AssertEqual(method, "16, 17, 19", "", Patches, ranks: 1, sides: 4);

    [Test]
    public void LongRowsAreTakenInTilesOfUnequalHeight([Values("msmfe0", "msmfe1")] string method) =>
        AssertEqual(method, "501, 37, 16", "", EachSideItsOwn, ranks: 1, sides: 6);

    private static void AssertEqual(string method, string cells, string periodic, string boundary, int ranks, int sides)
    {
        string text = $$"""
            method = '{{method}}'
            grid = { cells = [{{cells}}], size = [1.0, 0.7, 1.9], periodic = [{{periodic}}] }
            material = [{ young = 3.0, poisson = 0.35 }]
            boundary = [{{boundary}}]
            """;
        (double Double, double Single)[] errors = [.. ThreadRanks.Run(ranks, world =>
        {
            Body body = BodyBuilder.Build(ProblemFile.Parse(text, "test", "."), new RunContext(world));
            (double, double) portable = Compare<PortableLanes<double>, PortableLanes<float>>(body, sides);
            return Avx512F.IsSupported
                ? [portable, Compare<WideLanes<double>, WideLanes<float>>(body, sides)]
                : new[] { portable };
        }).SelectMany(ofRank => ofRank)];

        Assert.That(errors.Select(error => error.Double), Is.All.LessThan(1e-14));
        Assert.That(errors.Select(error => error.Single), Is.All.LessThan(1e-5));
    }

    private static (double, double) Compare<TDouble, TFloat>(Body body, int sides)
        where TDouble : unmanaged, ILanes<TDouble>
        where TFloat : unmanaged, ILanes<TFloat>
    {
        using var arena = new Arena();
        var exact = new VertexElimination<TDouble>(body, arena);
        var rounded = new SinglePrecision<TDouble, TFloat>(exact, arena);
        UniformStencil stencil = UniformStencil.Of(exact) ?? throw new InvalidOperationException("The block is uniform.");
        Assert.That(stencil.Sides, Has.Count.EqualTo(sides));
        double[] expected = Product(body, CellOperator.Create<TDouble, double>(body, null, exact.Batches, exact.Count, arena));
        double[] inDouble = Product(body, CellOperator.Create<TDouble, double>(body, stencil, exact.Batches, exact.Count, arena));
        double[] inSingle =
            Product(body, CellOperator.Create<TFloat, float>(body, stencil, rounded.Batches, rounded.Count, arena));
        return (Error(inDouble), Error(inSingle));

        double Error(double[] actual) =>
            body.World.Max(expected.Zip(actual, (a, b) => Math.Abs(a - b)).Max() / expected.Max(Math.Abs));
    }

    private static double[] Product<T>(Body body, ICellOperator<T> product)
        where T : unmanaged, System.Numerics.INumber<T>
    {
        using var arena = new Arena();
        CellVector<T> x = new(arena, body, body.UnknownsPerCell), y = new(arena, body, body.UnknownsPerCell);
        for (int n = 0; n < x.Components * body.Count; n++)
        {
            x[n / body.Count, n % body.Count] = T.CreateChecked(Lanczos.Noise(n));
            y[n / body.Count, n % body.Count] = T.One;
        }

        product.AddProduct(-0.5, x, y, new ProfileEntry("halo"));
        return Array.ConvertAll(new Span<T>(y.Values, (int)y.Length).ToArray(), double.CreateChecked);
    }
}
