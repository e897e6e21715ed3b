using Msmfe.Core.Algebra;
using Msmfe.Core.Connectivity;
using Msmfe.Core.Faults;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Supports;
using Msmfe.Flow.Coupling;
using Msmfe.Flow.Findings;

namespace Msmfe.Flow.Steps;

/// <summary>Makes every check of a problem with flow that comes before the set-up. Its methods are collective.</summary>
internal static class CoupledExamination
{
    /// <summary>The body has the loads of the last step.</summary>
    public static (SupportedBody Supported, PorousBody Porous) Of(Problem problem, RunContext context)
    {
        FlowSettings flow = problem.Flow!;
        if (problem.Traits.HasNodes)
        {
            throw MsmfeException.BadInput(flow.Origin, new MethodTakesNoFlow()).Everywhere();
        }

        SupportedBody supported = Examination.Of(problem.At(flow.Times[^1]), context);
        using var timing = context.Profiler["model"].Time();
        if (supported.Body.Materials.HasFluid)
        {
            throw MsmfeException.BadInput(flow.Origin, new FlowBesideTrappedFluid()).Everywhere();
        }

        if (problem.LoadsChange())
        {
            ExamineEarlierLoads(problem, supported);
        }

        var porous = new PorousBody(supported.Body, flow);
        porous.Faces.Warnings.ForEach(warning => context.Observer?.Warn(warning));
        return (supported, porous);
    }

    /// <summary>p₀ by entry, in the user's units; null for zero.</summary>
    public static double[]? InitialPressure(Body body) => body.Problem.Flow!.InitialPressure is { ConstantValue: not 0 } pressure
        ? body.World.Together(() => MaterialProperty.Sample(body, _ => pressure))
        : null;

    /// <summary>Evaluates what drives the fluid. Refuses it if it feeds a cell that can hold no fluid.</summary>
    /// <param name="now">The problem at one time.</param>
    public static FluidLoads FluidLoadsOf(PorousBody porous, Problem now, double[]? initialPressure)
    {
        FluidLoads loads = porous.Body.World.Together(() => new FluidLoads(porous, now, initialPressure));
        if (!porous.Body.World.Any(porous.IsDry.HasAnySet()))
        {
            return loads;
        }

        using var scratch = new Arena();
        var inflows = new CellVector<double>(scratch, porous.Body.Cells, 1);
        loads.AddInflow(1, inflows);
        List<Index3> fed = [];
        foreach ((Index3 cell, _, int entry) in porous.Body.Cells.Owned)
        {
            if (porous.IsDry[entry] && inflows[0, entry] != 0)
            {
                fed.Add(cell);
            }
        }

        return porous.First(fed) is { } first
            ? throw MsmfeException.BadInput(now.Flow!.Origin, new FluidHasNowhereToGo(first)).Everywhere()
            : loads;
    }

    private static void RequireBalanced(SupportedBody supported, LoadCase loads, double time)
    {
        try
        {
            supported.RequireBalanced(loads);
        }
        catch (MsmfeException failure)
        {
            string origin = FormattableString.Invariant($"{failure.Origin}: at t = {time:G6}").TrimStart(':', ' ');
            throw new MsmfeException(failure.Kind, failure.Finding with { Origin = origin }) { OnAllRanks = failure.OnAllRanks };
        }
    }

    // The loads of the last step have decided which loose pieces are kept. Those must be in balance, and the others unloaded.
    private static void ExamineEarlierLoads(Problem problem, SupportedBody supported)
    {
        Body body = supported.Body;
        bool[] isSolid = body.Materials.SolidPlaces();
        bool mayLoseLoads = problem.Solver is { DropLoosePieces: false, KeepLargestPiece: false }
            && body.World.Any(isSolid.AsSpan().Count(true) > body.Cells.Count);
        Body? whole = mayLoseLoads ? new Body(body.Problem, body.Block, body.Fields, body.Materials, isSolid) : null;
        Pieces? pieces = whole is null ? null : new Pieces(whole.Cells);
        HashSet<int> leftOut =
            [.. pieces?.FragmentAt.Where((fragment, place) => fragment >= 0 && body.Cells.EntryAt[place] < 0) ?? []];
        foreach (double time in problem.Flow!.Times.SkipLast(1))
        {
            LoadCase loads = problem.At(time).LoadCase;
            RequireBalanced(supported, loads, time);
            NetLoad[] lost = whole is null ? [] : NetLoad.OnFragments(whole, pieces!, loads, leftOut.Contains);
            if (mayLoseLoads && body.World.Any(Array.Exists(lost, load => load.Gross > 0)))
            {
                throw problem.Refusal(new LoosePieceLoadedEarlier(time));
            }
        }
    }
}
