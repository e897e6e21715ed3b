using Msmfe.Advice;
using Msmfe.Incompressible;
using Msmfe.Krylov;
using Msmfe.Model;
using Msmfe.Multigrid;
using Msmfe.Operators;
using Msmfe.Parallel;
using Msmfe.Problems;
using Msmfe.Recovery;
using Msmfe.Results;
using Msmfe.Runtime;
using Msmfe.Supports;

namespace Msmfe;

/// <summary>How one solve differs from the plain one.</summary>
internal sealed record SolveOptions
{
    /// <summary>The simulation's problem with other loads and boundary values; all else must be the same.</summary>
    public Problem? LoadCase { get; init; }

    /// <summary>Collective. Fills in the starting guess, in place of zero.</summary>
    public Action<IUnknowns>? Start { get; init; }

    public bool KeepInterior { get; init; }
}

/// <summary>A problem that is set up and ready for any number of load cases. All its methods are collective.</summary>
internal sealed class Simulation : IDisposable
{
    private readonly Arena _memory = new();
    private readonly RunContext _context;
    private readonly SupportedBody _supported;
    private readonly Discretization _discretization;
    private readonly Hierarchy _hierarchy;
    private readonly MultigridCycle _multigrid;
    private readonly SaddleSystem? _saddle;

    private Simulation(SupportedBody supported, RunContext context)
    {
        (_supported, _context, Model) = (supported, context, Census.Of(supported.Body));
        context.Admit?.Invoke(MemoryEstimate.ForEachRank + MemoryEstimate.ForBody(Body, Model));
        using var timing = context.Profiler["setup"].Time();

        // The coarse levels come first: their scaffolding is gone before the vertices' factors take their room.
        context.Observer?.Stage("multigrid set-up");
        _hierarchy = new Hierarchy(Body, context.Profiler, _memory);
        context.Observer?.Stage("local elimination");
        ICellOperator<float> singlePrecision;
        using (context.Profiler["setup/elimination"].Time())
        {
            _discretization = Discretization.Create(Body, context.PortableKernels, _memory);
            singlePrecision = _discretization.CreateSinglePrecisionOperator();
        }

        _multigrid = new MultigridCycle(
            Body, singlePrecision, _hierarchy, _discretization.Pressures is not null, context.Profiler, _memory);
        if (_discretization.Pressures is { } pressures)
        {
            _saddle =
                new SaddleSystem(Body, _discretization.Operator, pressures, _multigrid, supported.NullSpace, context.Profiler);
        }
    }

    public ModelSummary Model { get; }

    public Body Body => _supported.Body;

    /// <summary>Makes every check of the input that a solve would make, without the set-up.</summary>
    public static ModelSummary Check(Problem problem, RunContext context)
    {
        Body body = BuildModel(problem, context).Body;
        context.World.Together(() => new Loading(body, problem).Check());
        ModelSummary model = Census.Of(body);
        return model with { WorkingBytes = body.World.Sum(MemoryEstimate.ForBody(body, model)) };
    }

    public static Simulation Create(Problem problem, RunContext context) => new(BuildModel(problem, context), context);

    /// <summary>
    /// Throws <see cref="FailureKind.NotConverged"/> only on a breakdown; else see <see cref="Convergence.Converged"/>.
    /// </summary>
    public Solution Solve(SolveOptions? options = null)
    {
        Problem loadCase = options?.LoadCase ?? Body.Problem;
        if (options?.LoadCase is not null)
        {
            _supported.RequireBalanced(loadCase);
        }

        var results = new Arena();
        var iterate =
            new CellVector<double>(results, Body, Body.UnknownsPerCell + (_saddle is null ? 0 : SavedPressures.PerCell));
        CellVector<double> x = iterate.Part(0, Body.UnknownsPerCell);
        double[] pressures = new double[_discretization.Pressures?.Sites.Length ?? 0];
        var monitor = new SolverMonitor(Body, iterate, _context);
        options?.Start?.Invoke(monitor);
        var gauge = new ErrorGauge(Body, _supported.NullSpace, loadCase.Solver);
        CellResults? cells = null;
        SolveSummary summary = SolveAndRecover(loadCase.Solver, startsFromZero: options?.Start is null);
        double wanted = loadCase.Solver.Tolerance;
        bool wentOn = false;
        while (ForceBalance.TighterTolerance(summary, wanted) is { } tighter)
        {
            wentOn = true;
            cells!.ClearRecovered();
            if (_saddle is not null)
            {
                new SavedPressures(_saddle, iterate).Save(pressures);
            }

            summary = SolveAndRecover(loadCase.Solver with { Tolerance = tighter }, startsFromZero: false);
        }

        // The tighter tolerance was not the user's, so to miss it is no failure.
        if (wentOn && summary.Convergence.RelativeResidual <= wanted && (summary.Convergence.Converged || gauge.IsMet))
        {
            summary = summary with { Convergence = summary.Convergence with { Converged = true, AtRoundingLevel = false } };
        }

        Warn(StoppingAdvice.OnRounding(summary.Convergence, loadCase.Solver));
        Warn(ForceBalance.Warning(summary, loadCase.Solver));
        if (options?.LoadCase is null && summary.Convergence.Converged)
        {
            Warn(ThinParts.OnSpringShare(summary.StabilizationEnergyFraction) ?? ThinParts.OnPeak(summary.HiddenBending));
        }

        return new Solution(summary, cells!, options?.KeepInterior == true ? cells : null);

        SolveSummary SolveAndRecover(SolverSettings settings, bool startsFromZero)
        {
            Loading loading;
            Convergence convergence;
            double largestLoad;
            using (_context.Profiler["solve"].Time())
            {
                using var work = new Arena();
                (loading, CellVector<double> b) = BuildRightHandSide(loadCase, work);
                largestLoad = Body.World.Max(b.LargestMagnitude());
                _supported.Balance(b);
                _context.Observer?.Stage("solve");
                convergence = _saddle is null
                    ? new ConjugateGradient(
                        Body, _discretization.Operator, _multigrid, _supported.NullSpace, gauge, _context.Profiler, work)
                        .Solve(b, x, startsFromZero, settings, monitor)
                    : new SaddleSolver(
                        _saddle, _saddle.Load(loading, b), new SaddleVector(x, pressures), new SavedPressures(_saddle, iterate),
                        gauge, _context, work)
                        .Solve(startsFromZero, settings, monitor);
            }

            _context.Observer?.Stage("stress recovery");
            using var timing = _context.Profiler["recovery"].Time();
            using var scratch = new Arena();
            x.UpdateGhosts(Body, _context.Profiler["recovery/halo"]);
            cells ??= new CellResults(Body, results, x, options?.KeepInterior == true);
            var totals = new RecoveryTotals(Body, loading, cells, scratch);
            _discretization.Recover(loading, cells, pressures, totals, scratch);
            return totals.Summarize(convergence, largestLoad);
        }
    }

    /// <summary>Valid until the simulation is disposed of.</summary>
    public IReducedSystem Assemble() => _discretization.Assemble(_supported.Balance);

    public void Dispose()
    {
        _hierarchy.Dispose();
        _memory.Dispose();
    }

    private static SupportedBody BuildModel(Problem problem, RunContext context)
    {
        using var timing = context.Profiler["model"].Time();
        foreach (string warning in problem.Warnings)
        {
            context.Observer?.Warn(warning);
        }

        context.Observer?.Stage("materials and supports");
        SupportedBody supported = SupportedBody.Examine(BodyBuilder.Build(problem, context), context);
        Probes.RequireInSolid(supported.Body);
        return supported;
    }

    private void Warn(string? warning)
    {
        if (warning is not null)
        {
            _context.Observer?.Warn(warning);
        }
    }

    private (Loading Loading, CellVector<double> RightHandSide) BuildRightHandSide(Problem loadCase, Arena arena)
    {
        using var timing = _context.Profiler["solve/loads"].Time();
        var b = new CellVector<double>(arena, Body, Body.UnknownsPerCell);
        return Body.World.Together(() =>
        {
            var loading = new Loading(Body, loadCase);
            _discretization.BuildRightHandSide(loading, b);
            return (loading, b);
        });
    }
}
