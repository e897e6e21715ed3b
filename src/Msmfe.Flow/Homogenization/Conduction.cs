using Msmfe.Core.Algebra;
using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Results;
using Msmfe.Elasticity.Supports;
using Msmfe.Flow.Diffusion;
using Msmfe.Flow.Findings;

namespace Msmfe.Flow.Homogenization;

/// <summary>The solution under one unit gradient.</summary>
/// <param name="Response">All that <see cref="EffectiveConductivity"/> needs of it.</param>
/// <param name="Cells">Valid until the next solve.</param>
internal sealed record GradientSolution(Convergence Convergence, GradientResponse Response, ICellResults Cells);

/// <summary>Steady conduction in a unit cell, ready for its three gradients. All its methods are collective.</summary>
internal sealed class Conduction : IDisposable
{
    // A solve goes on if its residual exceeds the tolerance times the flows by this factor.
    private const double BalanceMargin = 10;

    // The mean flux may differ from the power by this share before it is in doubt, or by more at a loose tolerance.
    private const double QuietMismatch = 1e-4;

    private readonly ConductingCell _cell;
    private readonly RunContext _context;
    private readonly VectorPool _pool = new();
    private readonly Conductances _faces;
    private readonly Compartments _compartments;

    // The solver's conductivities are multiples of the greatest, which is the unit.
    private readonly double[][] _conductivity;
    private readonly double _unit;
    private readonly double _contrast;
    private DiffusionSystem? _system;

    public Conduction(ConductingCell cell, RunContext context)
    {
        using var timing = context.Profiler["model"].Time();
        _cell = cell;
        _context = context;
        foreach (string warning in cell.Problem.Warnings)
        {
            context.Observer?.Warn(new TextFinding(warning));
        }

        context.Observer?.Stage("materials");
        Body built = BodyBuilder.Build(cell.Problem, context);
        Body = cell.Problem.Solver.KeepLargestPiece ? LargestPiece.Of(built, context.Observer) : built;
        Model = Census.Of(Body) with { Unknowns = Body.Cells.TotalCount };
        _conductivity = Coefficient.Sample(Body, "conductivity", material => material.Conductivity);
        (_unit, _contrast) = Normalize(_conductivity, Body.World);
        Bounds = WienerBounds.Of(Body, _conductivity, _unit);
        _faces = new Conductances(Body.Cells, Body.Sizes, _conductivity);
        context.Admit?.Invoke(ConductionMemory.ForBody(Body, DiffusionSystem.JoinsBoxes(_faces)));
        _compartments = new Compartments(_faces);
    }

    public Body Body { get; }

    public ModelSummary Model { get; }

    public WienerBounds Bounds { get; }

    /// <summary>By entry, in the user's unit. Not collective.</summary>
    public double[] ConductivityAlong(int axis) => Array.ConvertAll(_conductivity[axis], value => _unit * value);

    /// <param name="start">Fills in the starting guess, in place of zero.</param>
    public GradientSolution Solve(int axis, Action<IUnknowns>? start = null)
    {
        _pool.Release();
        DiffusionSystem system = SystemFor(axis);
        using var timing = _context.Profiler["solve"].Time();
        var paths = new Paths(_cell, _faces, _compartments, axis);
        CellVector<double> w = _pool.Take<double>(system.Layout);
        CellVector<double> b = _pool.Take<double>(system.Layout);
        var gradient = new UnitGradient(_cell, _faces, paths, axis, w);
        gradient.WriteLoad(b);
        FreeLevels? free = _cell.Conditions == PotentialConditions.Periodic
            ? new FreeLevels(_faces, system, _compartments, paths.Carrying)
            : null;
        free?.BalanceLoad(b, Body.World);

        var unknowns = new CellUnknowns(Body.Cells, w);
        start?.Invoke(unknowns);
        StoppingRule rule = _cell.Problem.Solver;
        var monitor = new SolverMonitor(unknowns, new ErrorGauge(Body.Cells, rule, _contrast) { NullSpace = free }, _context);
        var solver = new ConjugateGradient(system.Layout, system.Outflow, system.Cycle, _pool, monitor) { NullSpace = free };
        Convergence convergence = solver.Solve(b, w, rule, startsFromZero: start is null);
        FlowTotals totals = Totals(gradient);

        // The load is of the size of the best conductor's flows under the whole gradient. Poor ones may let far less pass, and
        // the residual must be small beside what does.
        double loadNorm = Math.Sqrt(Body.World.Sum(b.Dot(b)));
        if (convergence is { Converged: true, AtRoundingLevel: false }
            && convergence.RelativeResidual * loadNorm > BalanceMargin * rule.Tolerance * totals.FlowNorm)
        {
            double tighter = rule.Tolerance * totals.FlowNorm / loadNorm;
            convergence = solver.Solve(b, w, rule with { Tolerance = tighter }, startsFromZero: false);
            totals = Totals(gradient);
        }

        WarnOfRounding(convergence, totals, axis);
        var response = new GradientResponse(_unit * totals.MeanFlux.With(axis, totals.Power), paths.AnySpans);
        return new GradientSolution(convergence, response, new PotentialFields(Body, gradient, _unit));
    }

    /// <summary>Gives back the memory of the solves. The body stays. Not collective.</summary>
    public void Dispose()
    {
        _system?.Dispose();
        _system = null;
        _pool.Dispose();
    }

    // Divides by the greatest value. Returns that, and its ratio to the least positive one.
    private static (double Unit, double Contrast) Normalize(double[][] conductivity, ICommunicator world)
    {
        double[][] distinct = [.. conductivity.Distinct()];
        double greatest = 0;
        double least = double.MaxValue;
        foreach (double[] values in distinct)
        {
            foreach (double value in values)
            {
                greatest = value > greatest ? value : greatest;
                least = value > 0 && value < least ? value : least;
            }
        }

        double unit = world.Max(greatest) is > 0 and double positive ? positive : 1;
        foreach (double[] values in distinct)
        {
            foreach (ref double value in values.AsSpan())
            {
                value /= unit;
            }
        }

        return (unit, Math.Max(1, unit / world.Min(least)));
    }

    // Only insulated sides differ from one gradient to the next.
    private DiffusionSystem SystemFor(int axis)
    {
        if (_system is not null && _cell.Conditions != PotentialConditions.Insulated)
        {
            return _system;
        }

        using var timing = _context.Profiler["setup"].Time();
        _context.Observer?.Stage("multigrid set-up");
        _system?.Dispose();
        _system = null;
        double[] leak = new double[Body.Cells.Count];
        foreach (Side side in Sides.All.Where(side => _cell.Holds(side.Axis(), axis)))
        {
            foreach ((Index3 cell, _, int entry) in Body.Cells.SolidIn(Body.Block.AlongSide(Body.Block.Owned, side)))
            {
                leak[entry] += _faces.HalfCell(cell, side.Axis());
            }
        }

        _system = new DiffusionSystem(_faces, leak, mass: new double[leak.Length], _context, _pool);
        _system.Prepare(1);
        _pool.Release();
        return _system;
    }

    private FlowTotals Totals(UnitGradient gradient)
    {
        gradient.Fluctuation.UpdateGhosts(Body.Cells, _context.Profiler["solve/operator/halo"]);
        return gradient.Totals();
    }

    private void WarnOfRounding(Convergence convergence, FlowTotals totals, int axis)
    {
        double allowed = ErrorGauge.AllowedError(_cell.Problem.Solver);
        double mismatch = totals.Power > 0 ? Math.Abs(totals.MeanFlux[axis] / totals.Power - 1) : 0;
        if (convergence.Converged && (mismatch > Math.Max(QuietMismatch, allowed) || convergence.EstimatedError > allowed))
        {
            _context.Observer?.Warn(new RoundingHidesFlux(Math.Max(mismatch, convergence.EstimatedError ?? 0)));
        }
    }
}
