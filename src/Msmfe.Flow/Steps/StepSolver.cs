using System.Runtime.InteropServices;
using Msmfe.Core.Algebra;
using Msmfe.Core.Faults;
using Msmfe.Core.Memory;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Mixed;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;
using Msmfe.Flow.Coupling;
using Msmfe.Flow.Findings;

namespace Msmfe.Flow.Steps;

/// <summary>Solves one step after another, each from the unknowns of the last. Its methods are collective.</summary>
internal sealed unsafe class StepSolver : IDisposable
{
    // Beyond this, what a cell stores is within a thousand roundings of what flows through it.
    private const double ResolvedFlowOverStorage = 1e13;

    private readonly Arena _memory = new();
    private readonly Skeleton _skeleton;
    private readonly CoupledSystem _system;
    private readonly RunContext _context;
    private readonly BlockVector _b;

    // The fluid that the skeleton's loads store while all unknowns are zero.
    private readonly CellVector<double> _contentOfLoads;
    private SolverMonitor? _monitor;

    public StepSolver(MixedSystem elastic, PorousBody porous, RunContext context)
    {
        _context = context;
        _skeleton = new Skeleton(elastic, context);
        _system = new CoupledSystem(_skeleton, porous, context);
        _b = NewVector();
        Unknowns = NewVector();
        _contentOfLoads = _system.NewCellValues(_memory);
        elastic.Pool.Release();
    }

    /// <summary>The skeleton's, with its vertex pressures at the start of the second block.</summary>
    public BlockVector Unknowns { get; }

    /// <summary>The change in each cell's pressure. After a solve its ghosts are up to date.</summary>
    public CellVector<double> Pressure => CellsOf(Unknowns);

    /// <summary>After a solve: the fluid that each cell has gained since t = 0.</summary>
    public CellVector<double> Content => _system.Content;

    /// <summary>The largest force on any cell that the loads alone make.</summary>
    public double LargestLoad { get; private set; }

    public bool IsErrorSmall => _monitor!.Gauge.IsMet;

    private MixedBody Body => _skeleton.System.Body;

    public void TakeLoads(Loading loading)
    {
        _skeleton.WriteLoad(loading, _b);
        _contentOfLoads.Clear();
        _system.AddContentOfLoads(loading, _contentOfLoads);
        LargestLoad = Body.World.Max(_b.U.LargestMagnitude());
        if (LargestLoad < FlowTuning.NegligibleLoad)
        {
            _b.U.Clear();
            LargestLoad = 0;
        }
    }

    /// <param name="duration">In the solver's units.</param>
    /// <param name="before">The fluid that each cell had gained when the step began.</param>
    public void BeginStep(double duration, FluidLoads loads, CellVector<double> before)
    {
        CellVector<double> g = CellsOf(_b);
        g.CopyFrom(_contentOfLoads);
        g.AddMultiple(-1, before);
        loads.AddInflow(-duration, g);
        _system.Prepare(duration);
        _system.Gauge.BeginStep(duration, loads, before);
        _system.DisplacementGauge = _skeleton.System.NewGauge();
        _monitor = new SolverMonitor(new CellUnknowns(Body.Cells, before), _system.DisplacementGauge, _context);
    }

    /// <summary>Improves the unknowns until the rule is met. A second call goes on from the first.</summary>
    public Convergence Iterate(StoppingRule rule)
    {
        try
        {
            bool isLoaded = LargestLoad > 0
                || Body.World.Any(Array.Exists(_b.P, value => Math.Abs(value) > FlowTuning.NegligibleLoad));
            if (!isLoaded)
            {
                Array.Clear(_b.P);
            }

            // Residuals count in units of the load. In a nearly incompressible body, any share of its deforming part may be
            // rounding.
            double loadSize = !isLoaded ? 0 : _skeleton.System.Saddle is null ? 1 : double.PositiveInfinity;
            _system.Gauge.Tolerance = rule.Tolerance;
            Convergence end = new Gmres(_system, _b, Unknowns, _system.Pool, _monitor!, FlowTuning.Solver) { LoadSize = loadSize }
                .Solve(rule, startsFromZero: false);
            Content.AddMultiple(1, _contentOfLoads);
            return end with { History = [.. end.History] };
        }
        catch (MsmfeException failure) when (failure.Kind == FailureKind.NotConverged)
        {
            // After an overflow they could not start another try.
            Unknowns.Clear();
            if (_system.FlowOverStorage() is > ResolvedFlowOverStorage and double ratio)
            {
                throw new MsmfeException(FailureKind.NotConverged, new StorageIsLost(ratio)).Everywhere();
            }

            throw;
        }
        finally
        {
            SparePages.EndRound();
            _system.Pool.Release();
        }
    }

    public void Dispose()
    {
        _system.Dispose();
        _memory.Dispose();
    }

    private BlockVector NewVector() =>
        new(Body.Layout.NewVector<double>(_memory), GC.AllocateArray<double>(_system.SecondLength, pinned: true));

    private CellVector<double> CellsOf(BlockVector pinned) =>
        _system.CellsOf((double*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(pinned.P)));
}
