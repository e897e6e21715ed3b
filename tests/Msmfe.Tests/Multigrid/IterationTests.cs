using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.Supports;
using Msmfe.Tests.Theory;

namespace Msmfe.Tests.Multigrid;

/// <summary>Iterations to the default tolerance stay few, whatever the size, the ranks, the units or the medium.</summary>
[TestFixture(Method.Msmfe0)]
[TestFixture(Method.Msmfe1)]
internal sealed class IterationTests(Method method)
{
    // Each bound is a quarter above the count that was measured.
    [TestCase(16, 16, 16, 12)]
    [TestCase(23, 23, 23, 13)]
    [TestCase(32, 32, 32, 13)]
    [TestCase(61, 47, 53, 15)]
    public void TheCubeAtAnySize(int x, int y, int z, int most) =>
        Assert.That(Iterations(Cubes.Clamped(new Index3(x, y, z), method)), Is.AtMost(most));

    [TestCase(20, new[] { 2, 3, 4, 5, 6, 7, 8 })]
    [TestCase(36, new[] { 27 })]
    public void RanksAddAtMostTwo(int n, int[] counts)
    {
        SolveSummary alone = Cubes.Solve(Cubes.Clamped(n, method));
        foreach (int ranks in counts)
        {
            SolveSummary shared = Cubes.Solve(Cubes.Clamped(n, method), ranks);
            Assert.That(
                shared.Convergence.Iterations, Is.AtMost(Math.Min(14, alone.Convergence.Iterations + 2)), $"{ranks} ranks");
            Assert.That(shared.StrainEnergy / alone.StrainEnergy, Is.EqualTo(1).Within(1e-8), $"{ranks} ranks");
        }
    }

    [TestCase(1e9, 1)]
    [TestCase(1e-9, 1)]
    [TestCase(1, 1e9)]
    [TestCase(1, 1e-9)]
    [TestCase(1e9, 1e-9)]
    public void UnitsChangeNothing(double young, double length)
    {
        Problem unit = Cubes.Clamped(16, method);
        SolveSummary plain = Cubes.Solve(unit), scaled = Cubes.Solve(unit with
        {
            Grid = Models.Box(unit.Grid.Cells, length * new Vec3(1, 1, 1)),
            Materials = [new Material(ElasticLaw.YoungPoisson(young, 0.3))],
        });
        Assert.That(scaled.Convergence.Iterations, Is.EqualTo(plain.Convergence.Iterations));
        Assert.That(scaled.StrainEnergy * young / Math.Pow(length, 5) / plain.StrainEnergy, Is.EqualTo(1).Within(1e-9));
    }

    [Test]
    public void ASlabOfFlatCells()
    {
        Problem slab = Cubes.Clamped(48, method) with
        {
            Grid = Models.Box(new Index3(48, 48, 48), new Vec3(10, 10, 1)),
            Boundaries = [Voxels.Clamp(Side.ZMinus)],
        };
        Assert.That(Iterations(slab), Is.AtMost(method == Method.Msmfe0 ? 16 : 35));
    }

    [Test]
    public void LogNormalModuli() => Assert.That(Iterations(Cubes.LogNormal(64, method)), Is.AtMost(24));

    [Test]
    public void StiffInclusions() =>
        Assert.That(Iterations(Cubes.Inclusions(64, method)), Is.AtMost(method == Method.Msmfe0 ? 40 : 50));

    private static int Iterations(Problem problem) => Cubes.Solve(problem).Convergence.Iterations;
}
