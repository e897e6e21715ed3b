using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Flow.Diffusion;

namespace Msmfe.Tests.Diffusion;

/// <summary>A diffusion equation whose data are functions of the cell, and so the same on any partition.</summary>
internal sealed record DiffusionModel(Grid Grid)
{
    public Func<Index3, bool> IsSolid { get; init; } = _ => true;

    public Func<Index3, int, double> Kappa { get; init; } = (_, _) => 1;

    /// <summary>For a unit of volume.</summary>
    public Func<Index3, double> Storage { get; init; } = _ => 0;

    /// <summary>Whether the value is prescribed on the side z+.</summary>
    public bool Drains { get; init; } = true;

    public static Grid Cube(int n) => new(GridAxis.Uniform(n, n), GridAxis.Uniform(n, n), GridAxis.Uniform(n, n));

    /// <summary>From -1 to 1.</summary>
    public static double Noise(Index3 cell, int seed = 0) =>
        Lanczos.Noise(cell.X + ((long)cell.Y << 12) + ((long)cell.Z << 24) + ((long)seed << 36));

    /// <summary>Nearly normal, with a variance of 1.</summary>
    public static double Normal(Index3 cell) => Noise(cell, 11) + Noise(cell, 12) + Noise(cell, 13);

    public Conductances Faces(ICommunicator world)
    {
        var block = new Block(Grid, Partition.Even(Grid.Cells, world.Size), world);
        var cells = new CellNumbering(
            block, [.. block.Padded.Cells().Select(cell => block.Inside.Contains(cell) && IsSolid(Grid.Wrap(cell)))], 1);
        return new Conductances(
            cells, new CellSizes(Grid), [.. Enumerable.Range(0, 3).Select(d => ByEntry(cells, cell => Kappa(cell, d)))]);
    }

    public double[] Leak(Conductances faces) =>
        ByEntry(faces.Cells, cell => Drains && cell.Z == Grid.Z.Cells - 1 && faces.Cells.Block.Owned.Contains(cell)
            ? faces.HalfCell(cell, 2)
            : 0);

    public double[] Mass(Conductances faces) => ByEntry(faces.Cells, cell => Storage(cell) * faces.Sizes.Volume(cell));

    /// <summary>Collective. Solves (M + weight·L) x = b for each weight in turn, on one set-up.</summary>
    public Convergence[] Solve(ICommunicator world, double[] weights)
    {
        Conductances faces = Faces(world);
        double[] mass = Mass(faces);
        var context = new RunContext(world);
        using var pool = new VectorPool();
        using var system = new DiffusionSystem(faces, Leak(faces), mass, context, pool);
        return Array.ConvertAll(weights, weight =>
        {
            system.Prepare(weight);
            var step = new Step(system, mass, weight);
            CellVector<double> b = pool.Take<double>(system.Layout), x = pool.Take<double>(system.Layout);
            foreach ((Index3 cell, _, int entry) in faces.Cells.Owned)
            {
                x[0, entry] = Math.Cos(3.0 * cell.X / Grid.X.Cells + 2.0 * cell.Z / Grid.Z.Cells) + 0.01 * Noise(cell);
            }

            step.AddProduct(1, x, b, new ProfileEntry("halo"));
            x.Clear();
            var rule = new StoppingRule(1e-8, 150);

            // Only the residual is judged, as a floating part has no unique solution.
            var gauge = new ErrorGauge(faces.Cells, rule with { Tolerance = 1 });
            var monitor = new SolverMonitor(new CellUnknowns(faces.Cells, x), gauge, context);
            return new ConjugateGradient(system.Layout, step, system.Cycle, pool, monitor).Solve(b, x, rule, true);
        });
    }

    private double[] ByEntry(CellNumbering cells, Func<Index3, double> value)
    {
        double[] values = new double[cells.Count];
        foreach ((Index3 cell, _, int entry) in cells.SolidIn(cells.Block.Padded))
        {
            values[entry] = value(Grid.Wrap(cell));
        }

        return values;
    }

    private sealed class Step(DiffusionSystem system, double[] mass, double weight) : ICellOperator<double>
    {
        public void AddProduct(double factor, CellVector<double> x, CellVector<double> y, ProfileEntry traffic)
        {
            for (int entry = 0; entry < mass.Length; entry++)
            {
                y[0, entry] += factor * mass[entry] * x[0, entry];
            }

            system.AddOutflow(factor * weight, x, y);
        }
    }
}
