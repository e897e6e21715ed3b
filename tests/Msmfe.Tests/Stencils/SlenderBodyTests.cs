using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Problems;
using Msmfe.Tests.Multigrid;
using Msmfe.Tests.Theory;

namespace Msmfe.Tests.Stencils;

internal sealed class SlenderBodyTests
{
    [Test]
    public void TheClampCarriesTheWholeWeightOfABeam([Values(20, 200)] int length)
    {
        Problem beam = Cubes.Clamped(16, Method.Msmfe0) with
        {
            Grid = Models.Box(new Index3(4 * length, 16, 16), new Vec3(length, 1, 1)),
            Solver = new SolverSettings(Tolerance: 1e-12),
        };

        Assert.That(Cubes.Solve(beam).Sides[(int)Side.XMinus].Force.Z / length, Is.EqualTo(1).Within(1e-9));
    }
}
