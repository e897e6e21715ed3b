using Msmfe.Core.Mesh;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Trilinear;
using Msmfe.Tests.Multigrid;
using Msmfe.Tests.Support;
using Msmfe.Tests.Supports;
using Msmfe.Tests.Theory;

namespace Msmfe.Tests.Trilinear;

internal sealed class NodeMultigridTests
{
    private static IEnumerable<TestCaseData> Cases()
    {
        Problem cube = Cubes.Clamped(24, Method.Trilinear);
        yield return Case("cube", cube, 11);
        yield return Case("log-normal", Cubes.LogNormal(24, Method.Trilinear), 26);
        yield return Case("inclusions", Cubes.Inclusions(24, Method.Trilinear), 49);
        yield return Case("periodic", cube.Periodic("yz"), 10);
        yield return Case("slab", cube with { Grid = Models.Box(new Index3(24, 24, 24), new Vec3(1, 10, 10)) }, 76);
        yield return Case("graded", cube with { Grid = cube.Grid with { Y = GridAxis.Graded(24, 1, 30) } }, 30);

        // No two of its cells share a face.
        Problem checkerboard =
            Voxels.Scan(new Index3(16, 16, 16), cell => (cell.X + cell.Y + cell.Z) % 2 == 0, Voxels.Clamp(Side.XMinus));
        checkerboard = checkerboard with { Contacts = Contacts.Welded, Load = cube.Load, Solver = cube.Solver };
        yield return Case("checkerboard", checkerboard, 15);

        static TestCaseData Case(string name, Problem problem, int measured) =>
            new TestCaseData(problem, measured).SetArgDisplayNames(name);
    }

    [TestCaseSource(nameof(Cases))]
    public void IterationsStayFew(Problem problem, int measured)
    {
        foreach (int ranks in (int[])[1, 3])
        {
            Convergence convergence = ThreadRanks.Run(ranks, world =>
            {
                var context = new RunContext(world);
                using var system = new TrilinearSystem(BodyBuilder.Build(problem, context), context);
                using var solve = new TrilinearSolve(system, problem.LoadCase, null, context);
                return solve.Iterate(problem.Solver);
            })[0];
            Assert.That(convergence.Converged);
            Assert.That(convergence.Iterations, Is.AtMost(1.25 * measured), $"on {ranks} ranks");
        }
    }
}
