using Msmfe.Elasticity.Problems;

namespace Msmfe.Tests.Multigrid;

/// <summary>The coarsest matrix of a free body is singular, and the rounding of its stiff parts must not hide that.</summary>
internal sealed class FreeBodyIterationTests
{
    [Test]
    public void ANearlyRigidSphereTakesFewIterations(
        [Values(10, 12)] int n, [Values(1e6, 1e9)] double contrast, [Range(1, 4)] int ranks)
    {
        Problem problem = Cubes.PeriodicSphere(n, contrast) with { Solver = new SolverSettings(MaxIterations: 100) };
        Assert.That(Cubes.Solve(problem, ranks).Convergence.Iterations, Is.AtMost(contrast > 1e6 ? 36 : 20));
    }
}
