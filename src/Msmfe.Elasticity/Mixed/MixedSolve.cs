using System.Diagnostics.CodeAnalysis;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Discretizations;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Mixed.Fluids;
using Msmfe.Elasticity.Mixed.Operators;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Mixed.Recovery;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Mixed;

/// <summary>One load case on a <see cref="MixedSystem"/>, from its loads to its stresses. Its methods are collective.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The arena passes to the results, which outlive the solve.")]
internal sealed class MixedSolve : IDiscreteSolve
{
    private readonly MixedSystem _system;
    private readonly Loading _loading;
    private readonly RunContext _context;
    private readonly Arena _resultMemory = new();
    private readonly CellVector<double> _x;
    private readonly double[] _pressures;
    private readonly SavedPressures? _savedPressures;
    private readonly SolverMonitor _monitor;
    private bool _startsFromZero = true;
    private double _largestLoad;
    private MixedResults? _results;
    private PoreLoad? _poreLoad;

    public MixedSolve(MixedSystem system, LoadCase loadCase, RunContext context)
    {
        _system = system;
        Body = (MixedBody)system.Body.WithLoads(system.Body.Problem, system.Body.Fields);
        _context = context;
        using (context.Profiler["solve"].Time())
        using (context.Profiler["solve/loads"].Time())
        {
            _loading = Body.World.Together(() => new Loading(Body, loadCase));
        }

        int unknowns = Body.Method.UnknownsPerCell;
        int savedValues = unknowns + (system.Saddle is null ? 0 : SavedPressures.PerCell);
        var iterate = new CellVector<double>(_resultMemory, Body.Cells, savedValues);
        _x = iterate.Part(0, unknowns);
        _pressures = new double[system.Saddle?.SecondLength ?? 0];
        _savedPressures = system.Saddle is null ? null : new SavedPressures(system.Saddle, iterate);
        _monitor = new SolverMonitor(new CellUnknowns(Body.Cells, iterate), system.NewGauge(), context);
    }

    public bool IsErrorSmall => _monitor.Gauge.IsMet;

    /// <summary>The solve as its observer last saw it.</summary>
    public IIterate State => _monitor;

    /// <summary>If set, it gives the starting guess where there is no other, and keeps the solution.</summary>
    public LastSolution? Last { get; init; }

    // A copy, since the results outlive these loads and the system's own body goes on to the next.
    private MixedBody Body { get; }

    private WetOperator? Wet => _system.Discretization.Operator as WetOperator;

    public void StartFrom(Action<IUnknowns> fill)
    {
        fill(_monitor.Unknowns);
        _savedPressures?.Restore(_pressures);
        _startsFromZero = false;
    }

    public Convergence Iterate(StoppingRule rule)
    {
        using var timing = _context.Profiler["solve"].Time();
        try
        {
            // Rounded products need b between iterations too, where nothing should be built.
            bool storesLoad = Last is not null || Wet is not null || _system.RoundedOperator is not null;
            Convergence convergence = _system.Saddle is { } saddle ? SolveSaddle(saddle, BuildRightHandSide(), rule)
                : RightHandSide.IsCheap(_loading) && !storesLoad ? SolveWithoutStoredLoad(rule)
                : SolveDefinite(BuildRightHandSide(), rule);
            Wet?.Settle(_poreLoad!, _x);
            _startsFromZero = false;
            if (convergence.Converged)
            {
                Last?.Keep(new BlockVector(_x, _pressures));
            }

            return convergence;
        }
        finally
        {
            // The recovery needs the room, and so does the next solve if this one was cancelled.
            _system.Pool.Release();
        }
    }

    public Solution Recover(Convergence convergence, bool keepInterior)
    {
        _context.Observer?.Stage("stress recovery");
        using var timing = _context.Profiler["recovery"].Time();
        using var scratch = new Arena();
        _x.UpdateGhosts(Body.Cells, _context.Profiler["recovery/halo"]);
        if (keepInterior)
        {
            SparePages.Release();
        }

        _results?.ClearRecovered();
        _results ??= new MixedResults(Body, _resultMemory, _x, keepInterior) { HasMeansOnly = _context.WantsMeansOnly };
        var totals = new RecoveryTotals(Body, _loading, _results, scratch);
        _system.Discretization.Recover(_loading, _results, _pressures, totals, scratch);
        if (!_context.WantsMeansOnly)
        {
            // Result files and pictures take their memory from the collector's heap.
            SparePages.Release();
        }

        return new Solution(totals.Summarize(convergence, _largestLoad), _results, keepInterior ? _results : null);
    }

    private Convergence SolveSaddle(SaddleSystem saddle, CellVector<double> b, StoppingRule rule)
    {
        BlockVector load = saddle.Load(_loading, b);
        var x = new BlockVector(_x, _pressures);
        bool fromZero = _startsFromZero && Last?.TryStart(saddle, load, x) != true;
        return new Gmres(saddle, load, x, _system.Pool, _monitor) { BeforeShowing = _savedPressures!.Save }.Solve(rule, fromZero);
    }

    private Convergence SolveDefinite(CellVector<double> b, StoppingRule rule)
    {
        bool fromZero = _startsFromZero && Last?.TryStart(b, _x, _context.Profiler["solve/operator/halo"]) != true;
        return NewSolver().Solve(b, _x, rule, fromZero);
    }

    private Convergence SolveWithoutStoredLoad(StoppingRule rule)
    {
        _context.Observer?.Stage("solve");
        bool isFirst = true;
        return NewSolver().Solve(Overwrite, _x, rule, _startsFromZero);

        void Overwrite(CellVector<double> b)
        {
            b.Clear();
            AddRightHandSide(b);

            // Later ones become residuals, which the solver balances itself.
            if (isFirst)
            {
                _system.Balance(b);
                isFirst = false;
            }
        }
    }

    private ConjugateGradient NewSolver() =>
        new(Body.Layout, _system.Discretization.Operator, _system.Multigrid, _system.Pool, _monitor)
        {
            NullSpace = _system.NullSpace,
            RoundedOperator = _system.RoundedOperator,
        };

    private CellVector<double> BuildRightHandSide()
    {
        CellVector<double> b = _system.Pool.Take<double>(Body.Layout);
        AddRightHandSide(b);
        _system.Balance(b);
        _context.Observer?.Stage("solve");
        return b;
    }

    // To a vector of zeros.
    private void AddRightHandSide(CellVector<double> b)
    {
        using (_context.Profiler["solve/loads"].Time())
        {
            _loading.Boundary.FluidPressures = null;
            Body.World.Together(() => _system.Discretization.BuildRightHandSide(_loading, b));
            _poreLoad = Wet?.AddLoad(_loading, b);
        }

        _largestLoad = Body.World.Max(b.LargestMagnitude());
    }
}
