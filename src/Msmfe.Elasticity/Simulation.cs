using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Advice;
using Msmfe.Elasticity.Brackets;
using Msmfe.Elasticity.Discretizations;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Mixed;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Elasticity.Supports;

namespace Msmfe.Elasticity;

/// <summary>How one solve differs from the plain one.</summary>
internal sealed record SolveOptions
{
    /// <summary>Null for the problem's own.</summary>
    public LoadCase? LoadCase { get; init; }

    /// <summary>Collective. Fills in the starting guess, in place of zero.</summary>
    public Action<IUnknowns>? Start { get; init; }

    /// <summary>Whether to keep <see cref="Solution.Interior"/>.</summary>
    public bool KeepInterior { get; init; }

    /// <summary>Whether a converged mixed solve gets its <see cref="SolveSummary.Bracket"/>.</summary>
    public BracketChoice Bracket { get; init; }

    /// <summary>Whether the cells will be read, so that a bracket should leave its error energy in them.</summary>
    public bool ShowsCells { get; init; } = true;
}

/// <summary>A problem that is set up and ready for any number of load cases. All its methods are collective.</summary>
internal sealed class Simulation : IDisposable
{
    private readonly RunContext _context;
    private readonly SupportedBody _supported;
    private readonly IDiscreteSystem _system;
    private readonly MeanStressControl _meanStress;
    private readonly Problem _setUp;

    // Null unless the method is a mixed one.
    private readonly Bracketing? _bracketing;

    // Null between solves, so that it keeps no results alive.
    private IDiscreteSolve? _lastSolve;

    private Simulation(SupportedBody supported, RunContext context)
    {
        _supported = supported;
        _context = context;
        _setUp = supported.Body.Problem;
        Model = Census.Of(supported.Body);
        _system = Discretize.SetUp(supported, Model, context);
        _meanStress = new MeanStressControl(supported.Body, context, SolveOnce);
        _bracketing = _system is MixedSystem mixed ? new Bracketing(mixed, Model, context) : null;
    }

    public ModelSummary Model { get; }

    public Body Body => _supported.Body;

    private SolverSettings Settings => Body.Problem.Solver;

    /// <summary>Makes every check of the input that a solve would make, its cases included, without the set-up.</summary>
    public static ModelSummary Check(Problem problem, RunContext context)
    {
        Body body = ExamineWithCases(problem, context with { Observer = new CaseObserver(context.Observer) }).Body;
        context.World.Together(() => new Loading(body, problem.LoadCase).Check());
        ModelSummary model = Census.Of(body);
        return model with { WorkingBytes = body.World.Sum(Discretize.WorkingBytes(body, model)) };
    }

    /// <summary>The least memory that a solve could take, over all ranks, judged before any cell is read.</summary>
    public static long LeastBytes(Problem problem, long solidCells, int ranks) =>
        MemoryEstimate.AtLeast(problem, solidCells, ranks);

    /// <summary>The peak memory of a solve, over all ranks, from the summary that <see cref="Check"/> gave.</summary>
    public static long ExpectedBytes(ModelSummary model, int ranks) => model.WorkingBytes + ranks * MemoryEstimate.ForEachRank;

    public static Simulation Create(Problem problem, RunContext context) => new(Examination.Of(problem, context), context);

    /// <summary>Also checks every case, before the set-up. Go on with <see cref="TurnTo"/>.</summary>
    public static Simulation CreateForCases(Problem problem, RunContext context)
    {
        RunContext naming = context with { Observer = new CaseObserver(context.Observer) };
        return new Simulation(ExamineWithCases(problem, naming), naming);
    }

    /// <summary>Makes one of the problem's cases the one to solve, from the last solution where that helps.</summary>
    public void TurnTo(NamedCase named)
    {
        ((CaseObserver)_context.Observer!).Case = named;
        TakeLoadsOf(LoadChange.Of(Body, named.On(_setUp), _context));
    }

    /// <summary>The same for any problem with this matrix. A refusal leaves the simulation as it was.</summary>
    public void ChangeLoads(Problem next)
    {
        Body loaded = LoadChange.Of(Body, next, _context);
        LoadChange.Examine(loaded, _context);
        TakeLoadsOf(loaded);
    }

    /// <summary>
    /// Throws <see cref="FailureKind.NotConverged"/> only on a breakdown; else see <see cref="Convergence.Converged"/>.
    /// </summary>
    public Solution Solve(SolveOptions? options = null)
    {
        options ??= new SolveOptions();
        try
        {
            (Solution solution, LoadCase solved) = _meanStress.Solve(options);
            solution = WithBracket(solution, solved, options);
            return solved.Load.MeanStrain is { } strain ? WholeDisplacement.Of(solution, strain) : solution;
        }
        finally
        {
            _lastSolve = null;
        }
    }

    /// <summary>Whether this choice asks for a bracket, on this body and with its method.</summary>
    public bool WouldBracket(BracketChoice choice) => _bracketing?.IsDue(choice) == true;

    /// <summary>Valid until the simulation is disposed of.</summary>
    public IReducedSystem Assemble() =>
        Body.TrapsFluid ? throw Body.Problem.Refusal(new FluidCannotBeExported()) : _system.Assemble();

    public void Dispose()
    {
        _bracketing?.Dispose();
        _system.Dispose();
    }

    private static SupportedBody ExamineWithCases(Problem problem, RunContext naming)
    {
        SupportedBody supported = Examination.Of(problem, naming);
        var observer = (CaseObserver)naming.Observer!;
        if (problem.Cases.Count > 0)
        {
            observer.Stage("checking the cases");
        }

        foreach (NamedCase named in problem.Cases)
        {
            observer.Case = named;
            Problem own = named.On(problem);
            own.Warnings.ToList().ForEach(warning => observer.Warn(new TextFinding(warning)));
            named.Naming(() => LoadChange.Examine(LoadChange.Of(supported.Body, own, naming), naming));
        }

        observer.Case = null;
        return supported;
    }

    private Solution WithBracket(Solution solution, LoadCase solved, SolveOptions options)
    {
        if (!solution.Summary.Convergence.Converged || !WouldBracket(options.Bracket) || _lastSolve is not MixedSolve mixed)
        {
            return solution;
        }

        Load asked = options.LoadCase?.Load ?? Body.Problem.Load;
        Bracket bracket = _bracketing!.Of(new(solution, asked, solved, mixed.State), options.Bracket, options.ShowsCells);

        // Homogenization speaks once for all its load cases. An unstrained body needs no excuse, unless the user asked.
        if (bracket is { Trilinear: null, Reason: { } reason } && !asked.Homogenizes
            && (reason.Obstacle != BracketObstacle.Unstrained || options.Bracket == BracketChoice.Always))
        {
            _context.Observer?.Note(reason);
        }

        return solution with { Summary = solution.Summary with { Bracket = bracket } };
    }

    private Solution SolveOnce(SolveOptions options)
    {
        _lastSolve = null;
        IDiscreteSolve solve = Begin(options);
        Convergence convergence = Linkages.Watch(Body, () => solve.Iterate(Settings));
        Solution solution = solve.Recover(convergence, options.KeepInterior);
        solution = solution with { Summary = GoOnUntilForcesBalance(solve, solution.Summary, options) };
        WarnOfDoubts(solution.Summary, options);
        _lastSolve = solve;
        return solution;
    }

    private void TakeLoadsOf(Body loaded)
    {
        Body.TakeLoadsOf(loaded);
        _system.TakeLoadsOf(loaded);
    }

    private IDiscreteSolve Begin(SolveOptions options)
    {
        // The problem's own loads were checked with its supports.
        if (options.LoadCase is not null)
        {
            _supported.RequireBalanced(options.LoadCase);
        }

        IDiscreteSolve solve = _system.Begin(options.LoadCase ?? Body.Problem.LoadCase, _context);
        if (options.Start is not null)
        {
            solve.StartFrom(options.Start);
        }

        return solve;
    }

    private SolveSummary GoOnUntilForcesBalance(IDiscreteSolve solve, SolveSummary first, SolveOptions options)
    {
        SolveSummary summary = first;
        while (ForceBalance.TighterTolerance(summary, Settings.Tolerance) is { } tighter)
        {
            summary = solve.Recover(solve.Iterate(Settings with { Tolerance = tighter }), options.KeepInterior).Summary;
        }

        // The tighter tolerance was not the user's, so to miss it is no failure.
        Convergence end = summary.Convergence;
        return !ReferenceEquals(summary, first) && end.RelativeResidual <= Settings.Tolerance
            && (end.Converged || solve.IsErrorSmall)
            ? summary with { Convergence = end with { Converged = true, AtRoundingLevel = false } }
            : summary;
    }

    private void WarnOfDoubts(SolveSummary summary, SolveOptions options)
    {
        Warn(StoppingAdvice.OnRounding(summary.Convergence, Settings));
        Warn(ForceBalance.Warning(summary, Settings));
        if (options.LoadCase is null && summary.Convergence.Converged)
        {
            Warn(ThinParts.OnSpringShare(summary.StabilizationEnergyFraction) ?? ThinParts.OnPeak(summary.HiddenBending));
        }
    }

    private void Warn(Finding? warning)
    {
        if (warning is not null)
        {
            _context.Observer?.Warn(warning);
        }
    }
}
