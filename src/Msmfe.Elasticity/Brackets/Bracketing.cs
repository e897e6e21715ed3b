using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Mixed;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Elasticity.Trilinear;
using Msmfe.Elasticity.Trilinear.Recovery;

namespace Msmfe.Elasticity.Brackets;

/// <summary>A finished mixed solve, whose displacement is still the fluctuation alone.</summary>
/// <param name="Asked">The load as the user gave it.</param>
/// <param name="Solved">The same, with a mean strain in place of any mean stress.</param>
/// <param name="State">What a checkpoint would save of it.</param>
internal sealed record FinishedSolve(Solution Solution, Load Asked, LoadCase Solved, IIterate State);

/// <summary>
/// Follows mixed solves with short trilinear ones, on one set-up that is made when it is first needed. Whatever goes wrong here
/// becomes the bracket's reason, and leaves the mixed result as it is. Its methods are collective.
/// </summary>
internal sealed class Bracketing(MixedSystem mixedSystem, ModelSummary model, RunContext context) : IDisposable
{
    private readonly Profiler _profiler = new();
    private TrilinearSystem? _system;
    private bool? _isRough;

    private Body Body => mixedSystem.Body;

    public bool IsDue(BracketChoice choice) =>
        choice == BracketChoice.Always || (choice == BracketChoice.WhereRough && (_isRough ??= Body.IsRough()));

    /// <param name="keepsErrors">Whether the cells must get their error energy.</param>
    public Bracket Of(FinishedSolve mixed, BracketChoice choice, bool keepsErrors)
    {
        bool insists = choice == BracketChoice.Always;
        if (Body.Pores is not null)
        {
            return Without(BracketObstacle.Fluid);
        }

        if (IsUnstrained(mixed.Solution.Summary))
        {
            return Without(BracketObstacle.Unstrained);
        }

        // There the nodes' multigrid needs hundreds of iterations, for a bound that is far too stiff.
        if (!insists && model.NearlyIncompressibleCells > 0)
        {
            return Without(BracketObstacle.Incompressible);
        }

        context.Observer?.Stage("bracket");
        using IDisposable timing = context.Profiler.Divert("bracket", _profiler);
        try
        {
            return _system is null && !Fits() ? Without(BracketObstacle.NoMemory) : Solve(mixed, insists, keepsErrors);
        }
        catch (MsmfeException failure) when (
            failure.Kind is FailureKind.BadInput or FailureKind.NotConverged && (failure.OnAllRanks || Body.World.Size == 1))
        {
            var obstacle = failure.Kind == FailureKind.BadInput ? BracketObstacle.DataNotFinite : BracketObstacle.Breakdown;
            return new Bracket { Reason = new BracketLimit(obstacle) { Origin = failure.Origin } };
        }
        catch (OutOfMemoryException) when (Body.World.Size == 1)
        {
            Dispose();
            return Without(BracketObstacle.NoMemory);
        }
    }

    public void Dispose()
    {
        _system?.Dispose();
        _system = null;
    }

    private static Bracket Without(BracketObstacle obstacle, double measure = 0) =>
        new() { Reason = new BracketLimit(obstacle, measure) };

    private Bracket Solve(FinishedSolve mixed, bool insists, bool keepsErrors)
    {
        SolveSummary summary = mixed.Solution.Summary;
        var cells = (CellResults)mixed.Solution.Cells;
        RunContext own = context with { Profiler = _profiler, Observer = new BracketObserver(context.Observer, mixed.State) };
        _system ??= new TrilinearSystem(Body, own, mixedSystem.CoarseLevels);
        using var solve = new TrilinearSolve(_system, mixed.Solved, null, own);
        double moved = Body.World.Max(solve.Prescribed.Largest);
        if (Body.World.Max(solve.Prescribed.LargestJump) > 1e-6 * moved)
        {
            return Without(BracketObstacle.SupportsJump);
        }

        solve.StartFrom(cells);
        double negligible = BracketTuning.Negligible * (summary.StrainEnergy + summary.SupportSpringEnergy);
        Convergence end = solve.SettleEnergy(Body.World.Max(negligible), MostIterations(summary.Convergence, insists));
        if (!end.Converged)
        {
            return Without(BracketObstacle.NotSettled, end.Iterations);
        }

        using var timing = _profiler["recovery"].Time();
        var totals = TrilinearTotals.Of(solve);
        Drive drive = Driving.Of(mixed.Asked, moved > 0, totals.Work != 0);
        double meanWork = Driving.WorkOfMeanStress(mixed.Asked, mixed.Solved.Load, Body.Grid);
        double mixedWork = meanWork + summary.TractionWork + (drive == Drive.Both ? Driving.WorkInCells(cells, mixed.Solved) : 0);
        var ends = new BracketEnds(drive, mixed.Asked, summary, mixedWork, totals, meanWork + totals.Work);
        if (!double.IsFinite(ends.Gap))
        {
            return Without(BracketObstacle.Breakdown);
        }

        // Ranks may differ in the last bit of a sum, and all must decide alike.
        double gap = Body.World.Max(ends.Gap);
        double ratio = Body.World.Max(ends.Ratio);
        double stored = totals.StrainEnergy + totals.SupportSpringEnergy;
        bool isNarrow = drive == Drive.Both || ratio <= BracketTuning.Narrow;
        if (keepsErrors || !isNarrow)
        {
            ErrorEnergy.Of(solve, cells, cells.NewErrorEnergy());
        }

        // Without its springs a mixed method can lock just as the trilinear elements do, and agree with them for that reason.
        bool isEven = Body.Problem.Traits.HasSprings;
        bool agrees = Math.Abs(gap) <= BracketTuning.Agreement
            && (isEven || Locking.FalseEnergy(solve) <= BracketTuning.Agreement * stored);
        BracketLimit? reason = agrees ? null
            : gap < -BracketTuning.Agreement ? new BracketLimit(BracketObstacle.Crossed, -gap)
            : !isEven ? new BracketLimit(BracketObstacle.UnevenMethod)
            : drive == Drive.Both ? new BracketLimit(BracketObstacle.MixedDrive)
            : isNarrow ? null
            : Locking.Find(solve, ratio, stored, cells.ErrorEnergy);
        GC.KeepAlive(cells);
        return new Bracket
        {
            Drive = drive,
            Quantity = ends.Quantity,
            Mixed = ends.Mixed.Value,
            Trilinear = ends.Trilinear,
            Estimate = reason is not null ? null : agrees ? ends.Mixed : ends.Middle,
            Reason = reason,
            Agrees = agrees,
            Gap = gap,
            Iterations = end.Iterations,
        };
    }

    private int MostIterations(Convergence mixed, bool insists)
    {
        double free = Math.Min(BracketTuning.PatientIterations, BracketTuning.FreeWork / model.SolidCells);
        int least = insists ? BracketTuning.PatientIterations : Math.Max(BracketTuning.LeastIterations, (int)free);
        return Math.Max(least, mixed.Iterations);
    }

    private bool IsUnstrained(SolveSummary summary)
    {
        Grid grid = Body.Grid;
        double strain = summary.Extremes!.Displacement.Value / new Vec3(grid.X.Length, grid.Y.Length, grid.Z.Length).Length;
        double volume = summary.Materials.Where(material => !material.IsVoid).Sum(material => material.Volume);
        double scale = Body.Units.Modulus * strain * strain * volume;
        return Body.World.Any(summary.StrainEnergy + summary.SupportSpringEnergy <= BracketTuning.Unstrained * scale);
    }

    // Each cell has the node at its lowest corner. The others lie on faces that look up an axis, or on their edges.
    private bool Fits()
    {
        if (context.Admit is not { } admit)
        {
            return true;
        }

        Index3 strides = Body.Block.Strides;
        int[] entryAt = Body.Cells.EntryAt;
        long openFaces = 0;
        foreach ((_, int place, _) in Body.Cells.Owned)
        {
            for (int d = 0; d < 3; d++)
            {
                openFaces += entryAt[place + strides[d]] < 0 ? 1 : 0;
            }
        }

        try
        {
            long nodes = Body.Cells.Count + openFaces + openFaces / 8;
            admit(Environment.WorkingSet + BracketTuning.BytesForEachNode * nodes + (sizeof(int) + 1L) * entryAt.Length);
            return true;
        }
        catch (MsmfeException refusal) when (refusal.Kind == FailureKind.Environment)
        {
            return false;
        }
    }
}
