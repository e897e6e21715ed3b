using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Discretizations;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Mixed.Preconditioning;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Elasticity.RigidBodies;

namespace Msmfe.Elasticity.Mixed;

/// <summary>The reduced system of a mixed method and its preconditioner, set up once. Its methods are collective.</summary>
internal sealed class MixedSystem : IDiscreteSystem
{
    private readonly Arena _memory = new();
    private readonly Hierarchy<NodeMaterial, Spring> _hierarchy;

    // Null until the loads are changed, so that a single solve keeps nothing.
    private LastSolution? _last;

    public MixedSystem(MixedBody body, INullSpace? nullSpace, RunContext context)
    {
        Body = body;
        NullSpace = nullSpace;
        Profiler profiler = context.Profiler;
        using var timing = profiler["setup"].Time();

        // The coarse levels come first: their scaffolding is gone before the vertices' factors take their room.
        context.Observer?.Stage("multigrid set-up");
        RegularBoxes? boxes;
        bool isTenuous;
        int? thinAxis = ThinAxis.Of(body);
        CellBlocks diagonal = default;
        using (profiler["setup/coarse levels"].Time())
        {
            using var scaffolding = new Arena();
            boxes = Lattice.Of(body, body.Tuning);
            var network = new CellNetwork(body, scaffolding, hasNecks: boxes is null && Necks.MayOccur(body));
            if (thinAxis is null)
            {
                diagonal = new CellBlocks(body, network, _memory);
            }

            isTenuous = body.Cells.HasVoids
                && body.World.Sum((long)network.EdgeCount) < body.Tuning.MostFacesOfTenuousCell * body.Cells.TotalCount;
            Tuning? levels = isTenuous ? body.Tuning.TenuousLevels
                : boxes is null && !body.Cells.HasVoids ? body.Tuning.IrregularLevels
                : null;
            _hierarchy = new(new RigidBodyEquation(), body.Cells, network, scaffolding, boxes, profiler, _memory, levels);
        }

        context.Observer?.Stage("local elimination");
        ICellOperator<float> singlePrecision;
        using (profiler["setup/elimination"].Time())
        {
            Discretization = Discretization.Create(body, context.PortableKernels, _memory);
            (singlePrecision, RoundedOperator) = Discretization.CreateSolverOperators();
        }

        if (thinAxis is { } axis)
        {
            LineBlocks lines;
            using (profiler["setup/smoother"].Time())
            {
                lines = new LineBlocks(body, axis, singlePrecision, _memory);
            }

            Multigrid = new MultigridCycle<LineBlocks>(
                body.Layout, singlePrecision, lines, _hierarchy.Transfer, body.Tuning.LineSmoothing, Pool, profiler);
        }
        else
        {
            Multigrid = new MultigridCycle<CellBlocks>(
                body.Layout, singlePrecision, diagonal, _hierarchy.Transfer, ChooseSmoothing(boxes, isTenuous), Pool, profiler);
        }

        Saddle = Discretization.Pressures is { } pressures
            ? new SaddleSystem(body, Discretization.Operator, pressures, Multigrid, nullSpace, profiler)
            : null;
    }

    public MixedBody Body { get; }

    public INullSpace? NullSpace { get; }

    public Discretization Discretization { get; }

    /// <summary>Null, or the operator in single precision for <see cref="ConjugateGradient.RoundedOperator"/>.</summary>
    public ICellOperator<float>? RoundedOperator { get; }

    public IPreconditioner Multigrid { get; }

    /// <summary>From the cells to the coarse levels, which another discretization of the body may borrow.</summary>
    public Transfer CoarseLevels => _hierarchy.Transfer;

    /// <summary>Null unless some cell is nearly incompressible.</summary>
    public SaddleSystem? Saddle { get; }

    public VectorPool Pool { get; } = new();

    public IDiscreteSolve Begin(LoadCase loadCase, RunContext context) =>
        new MixedSolve(this, loadCase, context) { Last = _last };

    public void TakeLoadsOf(Body loaded)
    {
        Body.TakeLoadsOf(loaded);
        _last ??= new LastSolution(this);
    }

    public IReducedSystem Assemble() => Discretization.Assemble(Balance);

    /// <summary>For the error of one solve.</summary>
    public ErrorGauge NewGauge()
    {
        // A rotation counts as what it moves across the narrowest cell. That matters only where cells turn and do not move.
        (GridAxis x, GridAxis y, GridAxis z) = Body.Grid;
        double narrowest = Math.Min(x.Narrowest, Math.Min(y.Narrowest, z.Narrowest)) / Body.Units.Length;
        return new ErrorGauge(Body.Cells, Body.Problem.Solver, Body.Materials.Contrast)
        {
            NullSpace = NullSpace,
            Weights = [1, 1, 1, narrowest, narrowest, narrowest],
        };
    }

    /// <summary>Makes a right-hand side one that singular equations can meet.</summary>
    public void Balance(CellVector<double> load) => NullSpace?.BalanceLoad(load, Body.World);

    public void Dispose()
    {
        _last?.Dispose();
        _hierarchy.Dispose();
        Pool.Dispose();
        _memory.Dispose();
    }

    private Smoothing ChooseSmoothing(RegularBoxes? boxes, bool isTenuous)
    {
        MixedTuning tuning = Body.Tuning;
        bool joinsWholeBoxes = boxes is { AreAllGood: true };
        if (Body.Cells.HasVoids)
        {
            return isTenuous ? tuning.TenuousSmoothing : tuning.ShortSmoothing;
        }

        if (Discretization.Pressures is not null && joinsWholeBoxes)
        {
            return tuning.ShortSmoothing;
        }

        if (!joinsWholeBoxes)
        {
            return tuning.IrregularSmoothing;
        }

        return Body.Method.HasCellRotations ? tuning.BoxSmoothingWithCellRotations : tuning.BoxSmoothingWithVertexRotations;
    }
}
