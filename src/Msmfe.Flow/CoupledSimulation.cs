using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Advice;
using Msmfe.Elasticity.Mixed;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Mixed.Recovery;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Elasticity.Supports;
using Msmfe.Flow.Coupling;
using Msmfe.Flow.Steps;

namespace Msmfe.Flow;

/// <summary>A problem with flow that is set up once, and then taken through its steps. All its methods are collective.</summary>
internal sealed class CoupledSimulation : IDisposable
{
    private readonly Arena _memory = new();
    private readonly Problem _problem;
    private readonly RunContext _context;
    private readonly PorousBody _porous;
    private readonly MixedSystem _elastic;
    private readonly StepSolver _solver;
    private readonly StepRecovery _recovery;
    private readonly FluidLedger _ledger;
    private readonly StepDoubts _doubts;
    private readonly double[]? _initialPressure;

    // Of the last step. They are evaluated again only if they depend on the time.
    private Loading? _loading;
    private FluidLoads? _fluidLoads;

    private CoupledSimulation(Problem problem, SupportedBody supported, PorousBody porous, RunContext context)
    {
        _problem = problem;
        _context = context;
        _porous = porous;
        _initialPressure = CoupledExamination.InitialPressure(supported.Body);
        Model = ModelOf(supported.Body);
        long ofFlow = FlowTuning.FurtherBytes(supported.Body);
        RunContext admitting = context with { Admit = bytes => context.Admit?.Invoke(bytes + ofFlow) };
        _elastic = (MixedSystem)Discretize.SetUp(supported, Model, admitting);
        _solver = new StepSolver(_elastic, porous, context);
        _recovery = new StepRecovery(_elastic, porous, _solver, context);
        porous.Conductances.DropHalfCells();
        _ledger = new FluidLedger(porous, new CellVector<double>(_memory, supported.Body.Cells, 1));
        _doubts = new StepDoubts(porous, context.Observer);
        State = new CellUnknowns(supported.Body.Cells, _ledger.Content);
    }

    public ModelSummary Model { get; }

    public int StepsDone { get; private set; }

    /// <summary>The fluid that each cell has gained. With <see cref="Totals"/> it is all that the next step needs.</summary>
    public IUnknowns State { get; }

    /// <summary>The running totals of the fluid's balance.</summary>
    public IReadOnlyList<double> Totals => _ledger.Totals;

    private SolverSettings Settings => _problem.Solver;

    /// <summary>Makes the checks of the input that a run would make before its first step, without the set-up.</summary>
    public static ModelSummary Check(Problem problem, RunContext context)
    {
        (SupportedBody supported, PorousBody porous) = CoupledExamination.Of(problem, context);
        Body body = supported.Body;
        double[]? initialPressure = CoupledExamination.InitialPressure(body);
        foreach (double time in (double[])[problem.Flow!.Times[0], problem.Flow.Times[^1]])
        {
            Problem now = problem.At(time);
            body.World.Together(() => new Loading(body, now.LoadCase).Check());
            CoupledExamination.FluidLoadsOf(porous, now, initialPressure);
        }

        ModelSummary model = ModelOf(body);
        return model with { WorkingBytes = body.World.Sum(Discretize.WorkingBytes(body, model) + FlowTuning.FurtherBytes(body)) };
    }

    public static CoupledSimulation Create(Problem problem, RunContext context)
    {
        (SupportedBody supported, PorousBody porous) = CoupledExamination.Of(problem, context);
        return new CoupledSimulation(problem, supported, porous, context);
    }

    /// <summary>Takes the next step. If that does not converge, or throws, the state stays that of the last one.</summary>
    public StepResult Advance()
    {
        IReadOnlyList<double> times = _problem.Flow!.Times;
        double time = times[StepsDone];
        double duration = _porous.Duration(time - (StepsDone == 0 ? 0 : times[StepsDone - 1]));
        MixedBody body = Begin(time, duration);
        Solution solution = Solve(body, duration, Settings);
        while (ForceBalance.TighterTolerance(solution.Summary, Settings.Tolerance) is { } tighter)
        {
            ((MixedResults)solution.Cells).Dispose();
            solution = Solve(body, duration, Settings with { Tolerance = tighter });
        }

        FluidBalance balance;
        using (_context.Profiler["recovery"].Time())
        {
            CellVector<double> fluxes = ((CellResults)solution.Cells).DarcyFlux;
            balance = _ledger.Review(duration, _fluidLoads!, _solver.Pressure, _solver.Content, fluxes);
        }

        var result = new StepResult(StepsDone, time, solution, balance);
        if (solution.Summary.Convergence.Converged)
        {
            _doubts.Tell(result, _solver.Pressure);
            _ledger.Enter(balance, _solver.Content);
            StepsDone++;
        }

        return result;
    }

    /// <summary>Takes up an earlier run's <see cref="StepsDone"/>, <see cref="Totals"/> and <see cref="State"/>.</summary>
    public void Restore(int stepsDone, IReadOnlyList<double> totals, Action<IUnknowns> fill)
    {
        fill(State);
        _ledger.Totals = totals;
        StepsDone = stepsDone;
    }

    public void Dispose()
    {
        _solver.Dispose();
        _elastic.Dispose();
        _memory.Dispose();
    }

    private static ModelSummary ModelOf(Body body)
    {
        ModelSummary model = Census.Of(body);
        return model with { Unknowns = model.Unknowns + model.SolidCells };
    }

    // Returns the body with the loads of this time.
    private MixedBody Begin(double time, double duration)
    {
        using var timing = _context.Profiler["solve"].Time();
        using var loadTiming = _context.Profiler["solve/loads"].Time();
        Problem now = _problem.At(time);
        var body = (MixedBody)_elastic.Body.WithLoads(now, _elastic.Body.Fields);
        if (_loading is null || _problem.LoadsChange())
        {
            Loading loading = body.World.Together(() => new Loading(body, now.LoadCase));
            _solver.TakeLoads(loading);
            _loading = loading;
        }

        if (_fluidLoads is null || _problem.FluidLoadsChange())
        {
            _fluidLoads = CoupledExamination.FluidLoadsOf(_porous, now, _initialPressure);
        }

        _solver.BeginStep(duration, _fluidLoads, _ledger.Content);
        return body;
    }

    private Solution Solve(MixedBody body, double duration, SolverSettings rule)
    {
        Convergence end;
        using (_context.Profiler["solve"].Time())
        {
            end = Linkages.Watch(body, () => _solver.Iterate(rule));
        }

        // A tighter tolerance was not the user's, so to miss it is no failure.
        if (!end.Converged && rule != Settings && end.RelativeResidual <= Settings.Tolerance && _solver.IsErrorSmall)
        {
            end = end with { Converged = true, AtRoundingLevel = true };
        }

        return _recovery.Recover(body, _loading!, _fluidLoads!, end, drains: duration > 0);
    }
}
