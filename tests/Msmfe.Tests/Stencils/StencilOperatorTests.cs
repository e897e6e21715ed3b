using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Core.Runs;
using Msmfe.Core.Simd;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Mixed.Operators;
using Msmfe.Elasticity.Mixed.Stencils;
using Msmfe.Elasticity.Model;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Stencils;

[TestFixture(Kernels.Portable)]
[TestFixture(Kernels.Wide)]
internal sealed unsafe class StencilOperatorTests(Kernels kernels)
{
    private const string EachSideItsOwn = """
        { side = 'x-', displacement = [0, 0, 0] }, { side = 'y-', roller = true }, { side = 'y+', displacement = [0, 0, 0] },
        { side = 'z+', roller = true }
        """;

    private const string Patches = """
        { side = 'x+', roller = true, where = 'z < 0.9' }, { side = 'z-', displacement = [0, 0, 0], where = 'x > 0.5' }
        """;

    private const string OneMaterial = "{ young = 3.0, poisson = 0.35 }";

    private const string Orthotropic = """
        { stiffness = [
            [10, 3, 2, 0, 0, 0], [3, 9, 1, 0, 0, 0], [2, 1, 5, 0, 0, 0],
            [0, 0, 0, 2, 0, 0], [0, 0, 0, 0, 1, 0], [0, 0, 0, 0, 0, 3]] }
        """;

    [Test]
    public void TheStencilEqualsTheVertexKernel(
        [Values("msmfe0", "msmfe1", "msmfe1-scaled")] string method,
        [Values("", "'x', 'z'", "'y'")] string periodic,
        [Values(1, 2)] int ranks)
    {
        string boundary = periodic == "'y'" ? "" : "{ side = 'y-', roller = true }";
        AssertEqual(Model(method, "37, 18, 41", OneMaterial, boundary, periodic), ranks, materials: 1, bands: 6);
    }

    [Test]
    public void EverySideMayBeHeldInItsOwnWay([Values("msmfe0", "msmfe1")] string method, [Values(1, 8)] int ranks) =>
        AssertEqual(Model(method, "42, 45, 43", OneMaterial, EachSideItsOwn), ranks, materials: 1, bands: 6);

    [Test]
    public void PatchesCutASideIntoBands([Values("msmfe0", "msmfe1")] string method) =>
        AssertEqual(Model(method, "56, 27, 29", OneMaterial, Patches), ranks: 1, materials: 1, bands: 6);

    [Test]
    public void LongRowsAreTakenInTilesOfUnequalHeight([Values("msmfe0", "msmfe1")] string method) =>
        AssertEqual(Model(method, "501, 37, 16", OneMaterial, EachSideItsOwn), ranks: 1, materials: 1, bands: 6);

    [Test]
    public void AnOrthotropicMaterialHasAStencil([Values("msmfe0", "msmfe1", "msmfe1-scaled")] string method) =>
        AssertEqual(Model(method, "24, 18, 21", Orthotropic, EachSideItsOwn), ranks: 1, materials: 1, bands: 6);

    [Test]
    public void EachLayerHasItsOwnStencil([Values("msmfe0", "msmfe1", "msmfe1-scaled")] string method)
    {
        const string Layers = Orthotropic
            + ", { where = 'z > 0.6', young = 1, poisson = 0.1 }, { where = 'z > 1.3', young = 7, poisson = 0.4 }";
        AssertEqual(Model(method, "33, 20, 47", Layers, EachSideItsOwn), ranks: 1, materials: 3, bands: 4 * 3 + 2);
    }

    [Test]
    public void AnInclusionMayCrossACut([Values("msmfe0", "msmfe1")] string method, [Values(1, 2)] int ranks)
    {
        const string Materials = OneMaterial
            + ", { where = '(x - 0.5)^2 + (y - 0.35)^2 + (z - 0.95)^2 < 0.04', young = 50, poisson = 0.2 }";
        AssertEqual(Model(method, "50, 40, 70", Materials, EachSideItsOwn), ranks, materials: 2, bands: null);
    }

    [TestCase("{ where = 'z > 1.5', young = 3e6, poisson = 0.3 }", TestName = "AMuchStifferMaterialHasNoStencil")]
    [TestCase("""
        { where = 'z > 1.5', stiffness = [
            [10, 3, 2, 1, 0, 0], [3, 9, 1, 0, 0, 0], [2, 1, 5, 0, 0, 0],
            [1, 0, 0, 2, 0, 0], [0, 0, 0, 0, 1, 0], [0, 0, 0, 0, 0, 3]] }
        """, TestName = "AMonoclinicMaterialHasNoStencil")]
    public void SomeMaterialsAreLeftToTheVertexKernel(string material) =>
        AssertEqual(Model("msmfe0", "24, 22, 40", $"{OneMaterial}, {material}", ""), ranks: 1, materials: 1, bands: 5);

    [Test]
    public void ATranslationTakesNoForceAtAll(
        [Values("msmfe0", "msmfe1")] string method, [Values(OneMaterial, Orthotropic)] string material)
    {
        using var arena = new Arena();
        string model = Model(method, "19, 18, 21", material, "");
        var body = new MixedBody(BodyBuilder.Build(ProblemFile.Parse(model, "test", "."), new RunContext(SingleRank.Instance)));
        var product = Stencils(new VertexElimination<PortableLanes<double>>(body, arena));
        CellVector<double> x = body.Layout.NewVector<double>(arena), y = body.Layout.NewVector<double>(arena);
        for (int component = 0; component < 3; component++)
        {
            for (int entry = 0; entry < body.Cells.Count; entry++)
            {
                x[component, entry] = Math.PI + component;
            }
        }

        product.AddProduct(1, x, y, new ProfileEntry("halo"));

        Assert.That(y.LargestMagnitude(), Is.Zero);

        StencilOperator<PortableLanes<double>, double> Stencils(VertexElimination<PortableLanes<double>> exact) =>
            BlockStencils.Of(exact) is { } stencils
                ? new(body, stencils, new(body.Cells, stencils, exact.Batches, exact.Count, arena), arena)
                : throw new InvalidOperationException("The block is uniform.");
    }

    [Test]
    public void TheVerticesAlongTheEdgesArePacked()
    {
        using var arena = new Arena();
        string model = Model("msmfe0", "40, 30, 35", OneMaterial, "");
        var body = new MixedBody(BodyBuilder.Build(ProblemFile.Parse(model, "test", "."), new RunContext(SingleRank.Instance)));
        var exact = new VertexElimination<PortableLanes<double>>(body, arena);
        var rounded = new SinglePrecision<PortableLanes<double>, PortableLanes<float>>(exact, arena);
        BlockStencils stencils = BlockStencils.Of(exact) ?? throw new InvalidOperationException("The block is uniform.");

        var remaining = new RemainingBatches<PortableLanes<float>>(body.Cells, stencils, rounded.Batches, rounded.Count, arena);

        Assert.That(remaining.Count, Is.GreaterThan(remaining.InPlace));
    }

    [Test]
    public void TheTuningDecidesWhetherABlockHasStencils()
    {
        using var arena = new Arena();
        string model = Model("msmfe1", "19, 18, 21", OneMaterial, "");
        Body body = BodyBuilder.Build(ProblemFile.Parse(model, "test", "."), new RunContext(SingleRank.Instance));
        BlockStencils? StencilsWith(MixedTuning tuning) =>
            BlockStencils.Of(new VertexElimination<PortableLanes<double>>(new MixedBody(body, tuning), arena));

        Assert.That(StencilsWith(MixedTuning.Default), Is.Not.Null);
        Assert.That(StencilsWith(MixedTuning.Default with { FewestCellsForStencils = 19 }), Is.Null);
    }

    private static string Model(string method, string cells, string materials, string boundary, string periodic = "") => $$"""
        method = '{{method}}'
        grid = { cells = [{{cells}}], size = [1.0, 0.7, 1.9], periodic = [{{periodic}}] }
        material = [{{materials}}]
        boundary = [{{boundary}}]
        """;

    private void AssertEqual(string model, int ranks, int materials, int? bands)
    {
        kernels.RequireSupport();
        (double Double, double Single)[] errors = ThreadRanks.Run(ranks, world =>
        {
            var body = new MixedBody(BodyBuilder.Build(ProblemFile.Parse(model, "test", "."), new RunContext(world)));
            return kernels == Kernels.Wide
                ? Compare<WideLanes<double>, WideLanes<float>>(body, materials, bands)
                : Compare<PortableLanes<double>, PortableLanes<float>>(body, materials, bands);
        });

        Assert.That(errors.Select(error => error.Double), Is.All.LessThan(1e-14));
        Assert.That(errors.Select(error => error.Single), Is.All.LessThan(1e-5));
    }

    private static (double, double) Compare<TDouble, TFloat>(MixedBody body, int materials, int? bands)
        where TDouble : unmanaged, ILanes<TDouble>
        where TFloat : unmanaged, ILanes<TFloat>
    {
        using var arena = new Arena();
        var exact = new VertexElimination<TDouble>(body, arena);
        var rounded = new SinglePrecision<TDouble, TFloat>(exact, arena);
        BlockStencils stencils = BlockStencils.Of(exact) ?? throw new InvalidOperationException("Most cells are alike.");
        Assert.That((stencils.Rows.Count, stencils.Sides.Count), Is.EqualTo((materials, bands ?? stencils.Sides.Count)));
        double[] expected = Product(body, new VertexOperator<TDouble, double>(body, exact.Batches, exact.Count, arena));
        double[] inDouble = Product(body, new StencilOperator<TDouble, double>(
            body, stencils, new(body.Cells, stencils, exact.Batches, exact.Count, arena), arena));
        double[] inSingle = Product(body, new StencilOperator<TFloat, float>(
            body, stencils, new(body.Cells, stencils, rounded.Batches, rounded.Count, arena), arena));
        return (Error(inDouble), Error(inSingle));

        // By component and layer, so that a stiff material does not hide the errors of a soft one.
        double Error(double[] actual) => body.World.Max(expected.Zip(actual)
            .Chunk(body.Block.Inside.Size.X * body.Block.Inside.Size.Y)
            .Max(layer => layer.Max(pair => Math.Abs(pair.First - pair.Second)) / (1 + layer.Max(pair => Math.Abs(pair.First)))));
    }

    private static double[] Product<T>(MixedBody body, ICellOperator<T> product)
        where T : unmanaged, System.Numerics.INumber<T>
    {
        using var arena = new Arena();
        CellVector<T> x = body.Layout.NewVector<T>(arena), y = body.Layout.NewVector<T>(arena);
        for (int component = 0; component < x.Components; component++)
        {
            for (int entry = 0; entry < body.Cells.Count; entry++)
            {
                x[component, entry] = T.CreateChecked(Lanczos.Noise(component * body.Cells.Count + entry));
                y[component, entry] = T.One;
            }
        }

        product.AddProduct(-0.5, x, y, new ProfileEntry("halo"));
        return Array.ConvertAll(new Span<T>(y.Values, (int)y.Length).ToArray(), double.CreateChecked);
    }
}
