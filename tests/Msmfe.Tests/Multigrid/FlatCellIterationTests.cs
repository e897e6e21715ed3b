using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Support;
using Msmfe.Tests.Supports;
using Msmfe.Tests.Theory;

namespace Msmfe.Tests.Multigrid;

/// <summary>Between flat cells the springs are stiff where the grid is graded, the material changes or the body ends.</summary>
internal sealed class FlatCellIterationTests
{
    [TestCase("examples/reservoir.toml", 1, 25)]
    [TestCase("examples/reservoir.toml", 4, 26)]
    [TestCase("tests/faults/steep-grading.toml", 1, 24)]
    public void AReservoirInAGradedBurden(string file, int ranks, int most) =>
        Assert.That(Cubes.Solve(ProblemFile.Load(Checkout.PathOf(file)), ranks).Convergence.Iterations, Is.AtMost(most));

    [Test]
    public void ASlabWithFreeSides() => Assert.That(Iterations(Cubes.Clamped(16, Method.Msmfe0), width: 100), Is.AtMost(12));

    [Test]
    public void ASlabOfLogNormalModuli() =>
        Assert.That(Iterations(Cubes.LogNormal(16, Method.Msmfe0), width: 10), Is.AtMost(18));

    private static int Iterations(Problem cube, double width) => Cubes.Solve(cube with
    {
        Grid = Models.Box(cube.Grid.Cells, new Vec3(width, width, 1)),
        Boundaries = [Voxels.Clamp(Side.ZMinus)],
    }).Convergence.Iterations;
}
