using Msmfe.Elimination;
using Msmfe.IO.ProblemFiles;
using Msmfe.Model;
using Msmfe.Multigrid;
using Msmfe.Operators;
using Msmfe.Parallel;
using Msmfe.Runtime;
using Msmfe.Simd;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Operators;

internal sealed unsafe class StencilOperatorTests
{
    [Test]
    public void TheStencilEqualsTheVertexKernel(
        [Values("msmfe0", "msmfe1", "msmfe1-scaled")] string method,
        [Values("", "'x', 'z'")] string periodic,
        [Values(1, 2)] int ranks)
    {
        string text = $$"""
            method = '{{method}}'
            grid = { cells = [37, 18, 41], size = [1.0, 0.7, 1.9], periodic = [{{periodic}}] }
            material = [{ young = 3.0, poisson = 0.35 }]
            boundary = [{ side = 'y-', roller = true }]
            """;
        (double Double, double Single)[] errors = ThreadRanks.Run(ranks, world =>
        {
            Body body = BodyBuilder.Build(ProblemFile.Parse(text, "test", "."), new RunContext(world));
            return System.Runtime.Intrinsics.X86.Avx512F.IsSupported && ranks == 1
                ? Compare<WideLanes<double>, WideLanes<float>>(body)
                : Compare<PortableLanes<double>, PortableLanes<float>>(body);
        });

        Assert.That(errors.Select(error => error.Double), Is.All.LessThan(1e-14));
        Assert.That(errors.Select(error => error.Single), Is.All.LessThan(1e-5));
    }

    private static (double, double) Compare<TDouble, TFloat>(Body body)
        where TDouble : unmanaged, ILanes<TDouble>
        where TFloat : unmanaged, ILanes<TFloat>
    {
        using var arena = new Arena();
        var exact = new VertexElimination<TDouble>(body, arena);
        var rounded = new SinglePrecision<TDouble, TFloat>(exact, arena);
        UniformStencil stencil = UniformStencil.Of(exact) ?? throw new InvalidOperationException("The block is uniform.");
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
