using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>
/// One load case on a <see cref="TrilinearSystem"/>. The displacement is x + g, where g holds the prescribed components and x the
/// others. Its methods are collective.
/// </summary>
internal sealed class TrilinearSolve : IDisposable
{
    private readonly RunContext _context;
    private readonly INullSpace? _nullSpace;
    private readonly Arena _memory = new();
    private readonly CellVector<double> _x;
    private readonly NodeUnknowns _unknowns;
    private readonly SolverMonitor _monitor;
    private bool _startsFromZero = true;
    private CellResults? _start;

    /// <param name="nullSpace">The free motions of the nodes. An energy needs none, as they do not change it.</param>
    public TrilinearSolve(TrilinearSystem system, LoadCase loadCase, INullSpace? nullSpace, RunContext context)
    {
        System = system;
        Body = system.Body.WithLoads(system.Body.Problem, system.Body.Fields);
        _nullSpace = nullSpace;
        _context = context;
        using (context.Profiler["solve"].Time())
        using (context.Profiler["solve/loads"].Time())
        {
            Loading = Body.World.Together(() => new Loading(Body, loadCase));
            Prescribed = Body.World.Together(() => new PrescribedNodes(Body, system.Nodes, loadCase));
        }

        Prestress = new Prestress(Body, Loading, system.Stiffnesses);
        _x = system.Layout.NewVector<double>(_memory);
        _unknowns = new NodeUnknowns(system.Nodes, _x);
        var gauge = new ErrorGauge(system.Nodes, Body.Problem.Solver, Body.Materials.Contrast) { NullSpace = nullSpace };
        _monitor = new SolverMonitor(_unknowns, gauge, context);
    }

    public TrilinearSystem System { get; }

    /// <summary>A copy, since the results outlive these loads and the system's own body goes on to the next.</summary>
    public Body Body { get; }

    public Loading Loading { get; }

    public PrescribedNodes Prescribed { get; }

    public Prestress Prestress { get; }

    /// <summary>The largest entry of the right-hand side, on any rank. It is known once the solver has run.</summary>
    public double LargestLoad { get; private set; }

    /// <summary>If set, it gives the starting guess where there is no other, and keeps the solution.</summary>
    public LastDisplacement? Last { get; init; }

    public bool IsErrorSmall => _monitor.Gauge.IsMet;

    /// <summary>Lets the caller fill in a starting guess, in place of zero.</summary>
    public void StartFrom(Action<IUnknowns> fill)
    {
        _unknowns.Fill(fill);
        System.Supports.ClearFixed(_x);
        _startsFromZero = false;
    }

    /// <summary>Starts from another method's cells. Under a mean strain, they must hold the fluctuation alone.</summary>
    public void StartFrom(CellResults cells)
    {
        System.Transfer.Interpolate(cells.Displacement, cells.Rotation, _x);
        _start = cells;
        _startsFromZero = false;
    }

    /// <summary>Improves the unknowns until the rule is met. A second call goes on from the first.</summary>
    public Convergence Iterate(StoppingRule rule) => Run(() =>
    {
        CellVector<double> b = System.Pool.Keep(System.Layout);
        WriteRightHandSide(b);
        bool fromZero = _startsFromZero && Last?.TryStart(b, _x, _context.Profiler["solve/operator/halo"]) != true;
        return NewSolver().Solve(b, _x, rule, fromZero);
    });

    /// <summary>Improves them until the potential energy is within <paramref name="negligible"/> of its least.</summary>
    /// <param name="negligible">In the user's units.</param>
    public Convergence SettleEnergy(double negligible, int maxIterations)
    {
        // A stress that nobody will see serves only the error energy, which needs few digits.
        using ParkedVector? parked = _context.WantsMeansOnly && _start is not null ? new ParkedVector(_start.Stress) : null;
        double enough = negligible / Body.Units.Force;
        Convergence end = Run(() => NewSolver().SettleEnergy(WriteRightHandSide, _x, enough, maxIterations));
        System.Transfer.Rest();
        return end;
    }

    /// <summary>Writes x + g, with its ghosts. Under a mean strain that is the fluctuation.</summary>
    public void WriteDisplacement(CellVector<double> displacement)
    {
        displacement.CopyFrom(_x);
        Prescribed.AddTo(displacement);
        _nullSpace?.Remove(displacement);
        displacement.UpdateGhosts(System.Nodes, _context.Profiler["recovery/halo"]);
    }

    /// <summary>Adds all loads to a vector of zeros: to the prescribed components too, but not to the ghosts.</summary>
    public void AddLoads(CellVector<double> forces)
    {
        Body.World.Together(() => NodeLoads.AddForces(forces, Body, System.Nodes, Loading));
        NodeLoads.AddPrestress(forces, Body, System.Elements, Prestress);
        forces.ClearGhosts(System.Nodes);
    }

    public void Dispose() => _memory.Dispose();

    private ConjugateGradient NewSolver() =>
        new(System.Layout, System.Elements.Operator, System.Multigrid, System.Pool, _monitor) { NullSpace = _nullSpace };

    private Convergence Run(Func<Convergence> solve)
    {
        using var timing = _context.Profiler["solve"].Time();
        try
        {
            Convergence convergence = solve();
            _startsFromZero = false;
            if (convergence.Converged)
            {
                Last?.Keep(_x);
            }

            return convergence;
        }
        finally
        {
            System.Pool.Release();
        }
    }

    // b = f − K g.
    private void WriteRightHandSide(CellVector<double> b)
    {
        using var timing = _context.Profiler["solve/loads"].Time();
        b.Clear();
        AddLoads(b);
        System.Supports.ClearFixed(b);
        if (Body.World.Any(Prescribed.Largest > 0))
        {
            using VectorPool.Loan g = System.Pool.Borrow(System.Layout);
            g.Vector.Clear();
            Prescribed.AddTo(g.Vector);
            System.Elements.Operator.AddProduct(-1, g.Vector, b, _context.Profiler["solve/operator/halo"]);
        }

        LargestLoad = Body.World.Max(b.LargestMagnitude());
        _nullSpace?.BalanceLoad(b, Body.World);
        _context.Observer?.Stage("solve");
    }
}
