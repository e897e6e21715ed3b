using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Tests.Mpi;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Solvers;

/// <summary>The core alone solves another equation: −Δu = f in the unit cube, with u = 0 on its sides.</summary>
internal sealed class PoissonTests
{
    [Test]
    public void ThreeRanksConvergeAtSecondOrder() =>
        Assert.That(new RunningCommand([.. MsmfeCommand.Launcher(3), .. RankProgram.Words("poisson")]).Wait().Succeeded().Out,
            Is.EqualTo("order 2.0 on 3 ranks\n"));

    public static double Order(ICommunicator world) => Math.Log2(LargestError(world, 16) / LargestError(world, 32));

    private static double Arch(double x) => x - 2 * x * x * x + x * x * x * x;

    // Minus the arch's second derivative.
    private static double Bend(double x) => 12 * x * (1 - x);

    private static double LargestError(ICommunicator world, int n)
    {
        var grid = new Grid(GridAxis.Uniform(n, 1), GridAxis.Uniform(n, 1), GridAxis.Uniform(n, 1));
        var block = new Block(grid, Partition.Even(grid.Cells, world.Size), world);
        var cells = new CellNumbering(block, [.. block.Padded.Cells().Select(grid.Box.Contains)], mostComponents: 1);
        var layout = new VectorLayout(cells, Components: 1);
        using var pool = new VectorPool();
        CellVector<double> b = pool.Take<double>(layout), u = pool.Take<double>(layout), error = pool.Take<double>(layout);
        foreach ((Index3 cell, _, int entry) in cells.Owned)
        {
            (double x, double y, double z) = grid.Centre(cell);
            b[0, entry] = (Bend(x) * Arch(y) * Arch(z) + Arch(x) * Bend(y) * Arch(z) + Arch(x) * Arch(y) * Bend(z)) / (n * n);
            error[0, entry] = Arch(x) * Arch(y) * Arch(z);
        }

        var rule = new StoppingRule(Tolerance: 1e-10, MaxIterations: 500);
        var monitor = new SolverMonitor(new CellUnknowns(cells, u), new ErrorGauge(cells, rule), new RunContext(world));
        var laplacian = new Laplacian(cells);
        Assert.That(new ConjugateGradient(layout, laplacian, laplacian, pool, monitor).Solve(b, u, rule, true).Converged);
        foreach ((_, _, int entry) in cells.Owned)
        {
            error[0, entry] -= u[0, entry];
        }

        return world.Max(error.LargestMagnitude());
    }

    /// <summary>Seven points, times h². Beyond a side lies the cell's negative mirror image. It is not preconditioned.</summary>
    private sealed class Laplacian(CellNumbering cells) : ICellOperator<double>, IPreconditioner
    {
        public void AddProduct(double factor, CellVector<double> x, CellVector<double> y, ProfileEntry traffic)
        {
            x.UpdateGhosts(cells, traffic);
            foreach ((Index3 cell, _, int entry) in cells.Owned)
            {
                IEnumerable<int> neighbours = Sides.All.Select(side => cells.EntryOf(cell.Step(side.Axis(), side.Sign())));
                y[0, entry] += factor * neighbours.Sum(other => x[0, entry] - (other < 0 ? -x[0, entry] : x[0, other]));
            }
        }

        public void Apply(CellVector<double> r, double size, CellVector<double> z) => z.CopyFrom(r);

        public double InverseDiagonal(int component, int entry) => 1.0 / 6;
    }
}
