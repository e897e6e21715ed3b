using System.Numerics;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Multigrid;

/// <summary>The core's multigrid with one unknown a cell: the seven-point Laplacian, grounded on all sides.</summary>
internal sealed unsafe class ScalarMultigridTests
{
    // Without a preconditioner, conjugate gradients take 32 iterations on the smaller cube and 111 on the larger.
    [Test]
    public void IterationsDoNotGrowWithTheGrid([Values(13, 45)] int n, [Values(1, 3)] int ranks)
    {
        Convergence solve = ThreadRanks.Run(ranks, world => Solve(world, n))[0];
        Assert.That(solve.Converged);
        Assert.That(solve.Iterations, Is.AtMost(12));
    }

    // Both ranks share level 3, which is visited four times. It has 16 nodes across the cube, and 4 across the plate.
    [TestCase(128, 4)]
    [TestCase(32, 8)]
    public void OnlyAThickBodySparesADeepSharedLevelItsSecondCycle(int thickness, int cycles)
    {
        long timings = ThreadRanks.Run(2, world =>
        {
            var grid = new Grid(GridAxis.Uniform(128, 128), GridAxis.Uniform(128, 128), GridAxis.Uniform(thickness, thickness));
            var block = new Block(grid, Partition.Even(grid.Cells, world.Size), world);
            var cells = new CellNumbering(block, [.. block.Padded.Cells().Select(grid.Box.Contains)], mostComponents: 1);
            var profiler = new Profiler();
            using Arena arena = new(), scaffolding = new();
            using var hierarchy = new Hierarchy<ScalarNetworks.Nothing, ScalarNetworks.Conductance>(
                new ScalarNetworks(), cells, new CellNetwork(cells, scaffolding), scaffolding,
                new RegularBoxes(new Vec3(1, 1, 1), AreAllGood: true), profiler, arena);
            hierarchy.Transfer.Coarse.Solve();
            return profiler["solve/level 3"].Calls - profiler["solve/level 3/allreduce"].Calls;
        })[0];

        // A cycle is timed before and after its correction, and a combination of two has one reduction.
        Assert.That(timings / 2, Is.EqualTo(cycles));
    }

    private static Convergence Solve(ICommunicator world, int n)
    {
        var grid = new Grid(GridAxis.Uniform(n, n), GridAxis.Uniform(n, n), GridAxis.Uniform(n, n));
        var block = new Block(grid, Partition.Even(grid.Cells, world.Size), world);
        var cells = new CellNumbering(block, [.. block.Padded.Cells().Select(grid.Box.Contains)], mostComponents: 1);
        var layout = new VectorLayout(cells, Components: 1);
        var context = new RunContext(world);
        using Arena arena = new(), scaffolding = new();
        using var pool = new VectorPool();
        var network = new CellNetwork(cells, scaffolding);
        Edge[] edges = new Span<Edge>(network.Edges, network.EdgeCount).ToArray();
        using var hierarchy = new Hierarchy<ScalarNetworks.Nothing, ScalarNetworks.Conductance>(
            new ScalarNetworks(), cells, network, scaffolding, boxes: null, context.Profiler, arena);
        var cycle = new MultigridCycle<Sixths>(
            layout, new Laplacian<float>(cells, edges), new Sixths(cells, arena), hierarchy.Transfer, new Smoothing(2, 4), pool,
            context.Profiler);
        CellVector<double> b = pool.Take<double>(layout), x = pool.Take<double>(layout);
        foreach ((_, _, int entry) in cells.Owned)
        {
            b[0, entry] = 1;
        }

        var rule = new StoppingRule(1e-8, 100);
        var monitor = new SolverMonitor(new CellUnknowns(cells, x), new ErrorGauge(cells, rule), context);
        return new ConjugateGradient(layout, new Laplacian<double>(cells, edges), cycle, pool, monitor).Solve(b, x, rule, true);
    }

    private readonly struct Sixths : IBlockDiagonal
    {
        private readonly CellVector<float> _inverse;

        public Sixths(CellNumbering cells, Arena arena)
        {
            _inverse = new CellVector<float>(arena, cells, 1);
            foreach ((_, _, int entry) in cells.Owned)
            {
                _inverse[0, entry] = 1f / 6;
            }
        }

        public float InverseDiagonal(int component, long entry) => _inverse.Values[entry];

        public void Sweep<TSweep>(TSweep sweep)
            where TSweep : struct, ISweep
        {
            for (long n = 0; n < _inverse.Length; n += Vector<float>.Count)
            {
                sweep.Take(n, Vector.Load(_inverse.Values + n) * sweep.Read(n));
            }
        }
    }

    private sealed class Laplacian<T>(CellNumbering cells, Edge[] edges) : ICellOperator<T>
        where T : unmanaged, INumber<T>
    {
        public void AddProduct(double factor, CellVector<T> x, CellVector<T> y, ProfileEntry traffic)
        {
            x.UpdateGhosts(cells, traffic);
            foreach (Edge edge in edges)
            {
                T flux = T.CreateChecked(factor * edge.Weight) * (x[0, edge.From] - (edge.To < 0 ? T.Zero : x[0, edge.To]));
                y[0, edge.From] += flux;
                if (edge.Kind == EdgeKind.Inner)
                {
                    y[0, edge.To] -= flux;
                }
            }
        }
    }

    private sealed class CellNetwork : Network<ScalarNetworks.Nothing, ScalarNetworks.Conductance>
    {
        public CellNetwork(CellNumbering cells, Arena arena)
            : base(new RankLayout(cells.World, cells.Block.Partition.Blocks, cells.Grid.Node(cells.Grid.Cells), default))
        {
            Halo = cells.Halo;
            Count = cells.Count;
            Positions = arena.Take<Vec3>(Count);
            Edges = arena.Take<Edge>(6L * Count);
            foreach ((Index3 cell, _, int entry) in cells.SolidIn(cells.Block.Padded))
            {
                Positions[entry] = cells.Grid.Centre(cell);
            }

            foreach ((Index3 cell, _, int entry) in cells.Owned)
            {
                foreach (Side side in Sides.All)
                {
                    Index3 beyond = cell.Step(side.Axis(), side.Sign());
                    int other = cells.EntryOf(beyond);
                    EdgeKind toCell = cells.Block.Owned.Contains(beyond) ? EdgeKind.Inner : EdgeKind.Ghost;
                    EdgeKind kind = other < 0 ? EdgeKind.Ground : toCell;
                    if (kind != EdgeKind.Inner || side.IsUpper())
                    {
                        Edges[EdgeCount++] = new Edge(entry, other, other < 0 ? 2 : 1, float.PositiveInfinity, kind, (byte)side);
                    }
                }
            }
        }

        public override Halo Halo { get; }

        public override void SumNodes(int* aggregates, ScalarNetworks.Nothing* sums)
        {
        }

        public override void AddEdge(int edge, in Vec3 about, ref ScalarNetworks.Conductance sum) =>
            sum.Value += Edges[edge].Weight;
    }
}
