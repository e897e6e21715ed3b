using System.Runtime.Intrinsics;
using Msmfe.Core.Memory;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Mixed.Preconditioning;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.RigidBodies;
using Msmfe.IO.ProblemFiles;

namespace Msmfe.Tests.Multigrid;

internal sealed unsafe class NetworkOperatorTests
{
    [Test]
    public void ItUndoesTheSolveWithTheAssembledMatrix([Values("", "'x'", "'x', 'z'")] string periodic)
    {
        string text = $$"""
            grid = { cells = [7, 6, 2], size = [1.0, 0.7, 0.3], periodic = [{{periodic}}] }
            material = [{ young = '2 + sin(9*x + 20*y*z + 11*y)', poisson = 0.35 }]
            boundary = [{ side = 'y-', displacement = [0, 0, 0] }, { side = 'y+', roller = true }]
            """;
        using var arena = new Arena();
        var body = new MixedBody(BodyBuilder.Build(ProblemFile.Parse(text, "test", "."), new RunContext(SingleRank.Instance)));
        var cells = new CellNetwork(body, arena);
        var aggregation = new Aggregation(cells, leniency: 1, arena);
        CoarseNetwork<NodeMaterial, Spring> network = new Coarsening<NodeMaterial, Spring>(cells, aggregation, arena).Result;
        var direct = new DirectSolver(network, new ProfileEntry("direct"), arena);
        var product = new NetworkOperator(network, new ProfileEntry("halo"), arena);
        Vector256<float>* x = arena.Take<Vector256<float>>(product.Spare + 1);
        Vector256<float>* y = arena.Take<Vector256<float>>(product.Spare + 1);
        for (int n = 0; n < 8 * network.Owned; n++)
        {
            ((float*)y)[n] = direct.RightHandSide[n] = n % 8 < 6 ? Lanczos.Noise(n) : 0;
        }

        direct.Solve();
        new Span<Vector256<float>>(direct.Solution, network.Owned).CopyTo(new Span<Vector256<float>>(x, network.Owned));
        product.SubtractProduct(x, y);

        Assert.That(network.EdgeCount, Is.GreaterThan(2 * SpringBatch.Edges));
        Assert.That(new Span<float>(y, 8 * network.Owned).ToArray(), Is.All.EqualTo(0).Within(1e-4));
    }
}
