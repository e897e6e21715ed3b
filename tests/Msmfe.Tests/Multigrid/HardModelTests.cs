using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Support;
using Msmfe.Tests.Supports;
using Msmfe.Tests.Theory;

namespace Msmfe.Tests.Multigrid;

/// <summary>Models that need the smoother's lines, a factored last level or strict pairs.</summary>
internal sealed class HardModelTests
{
    [TestCase("thin-plate", 1, 14)]
    [TestCase("thin-plate", 3, 14)]
    [TestCase("stiff-layers", 1, 26)]
    public void FlatCellsTakeFewIterations(string name, int ranks, int most) =>
        Assert.That(Iterations(ProblemFile.Load(Checkout.PathOf($"tests/hard/{name}.toml")), ranks), Is.AtMost(most));

    [TestCase(60, 0.1)]
    [TestCase(96, 1)]
    public void APlateOfManyCellsTakesFewIterations(int n, double thickness)
    {
        Problem plate = Cubes.Clamped(n, Method.Msmfe0) with
        {
            Grid = Models.Box(new Index3(n, n, 2), new Vec3(n, n, 2 * thickness)),
        };
        Assert.That(Iterations(plate), Is.AtMost(30));
    }

    // The periodic axes have cells left over after their last whole period of colours.
    [Test]
    public void LinesRunAlongAnyAxis([Range(0, 2)] int axis, [Values(Method.Msmfe0, Method.Msmfe1)] Method method)
    {
        Problem slab = Cubes.Clamped(8, method) with
        {
            Grid = Models.Box(new Index3(9, 7, 11), new Vec3(20, 20, 20) - Vec3.Along(axis, 19)),
        };
        slab = slab.Periodic("yz");
        SolveSummary alone = Cubes.Solve(slab), shared = Cubes.Solve(slab, 3);
        Assert.That(new[] { alone.Convergence.Iterations, shared.Convergence.Iterations }, Has.All.AtMost(25));
        Assert.That(shared.StrainEnergy / alone.StrainEnergy, Is.EqualTo(1).Within(1e-8));
    }

    [Test]
    public void IndependentVoxelsTakeFewIterations()
    {
        var random = new Random(4);
        var box = new CellBox(default, new Index3(32, 32, 32));
        bool[] isSolid = [.. box.Cells().Select(_ => random.NextDouble() < 0.4)];
        Problem scan = Voxels.Scan(box.Size, cell => isSolid[box.Offset(cell)], Voxels.Clamp(Side.XMinus)) with
        {
            Load = new Load { BodyForce = [0, 0, -1] },
            Solver = new SolverSettings(DropLoosePieces: true),
        };
        Assert.That(Iterations(scan), Is.AtMost(60));
    }

    private static int Iterations(Problem problem, int ranks = 1) => Cubes.Solve(problem, ranks).Convergence.Iterations;
}
