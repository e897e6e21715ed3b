using Msmfe.Core.Algebra;
using Msmfe.Core.Connectivity;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Supports;

/// <summary>A body whose equations are known to have a solution, and the motions that they leave open.</summary>
internal sealed class SupportedBody
{
    // Without any support, a piece with this share of the largest one's cells is part of the specimen, and not a speck.
    private const double MainShare = 0.1;

    private Pieces? _pieces;
    private LoosePieces? _loose;

    private SupportedBody(Body body) => Body = body;

    /// <summary>Less the pieces that were left out.</summary>
    public Body Body { get; private set; }

    public INullSpace? NullSpace { get; private set; }

    /// <inheritdoc cref="LoosePieces.Pistons"/>
    public Pistons? Pistons => _loose?.Pistons;

    /// <summary>Collective. Refuses a singular model, and tells the observer what it decided.</summary>
    public static SupportedBody Examine(Body body, Pieces pieces, RunContext context)
    {
        var supported = new SupportedBody(body);
        Restraint[] restraints = Restraint.Of(body, pieces);
        bool locks = MethodAdvice.ScalesUnevenly(body);
        if (locks && body.Problem.Load.Homogenizes)
        {
            throw body.Problem.Refusal(new ScaledMethodCannotHomogenize());
        }

        if (body.Problem.Load is { MeanStrain: not null, Homogenizes: false })
        {
            ExamineMeanLoad(body.Problem, context.Observer);
        }

        if (pieces.Find(fragment => !restraints[fragment].IsFixed).Count > 0)
        {
            supported.SettleLoosePieces(pieces, restraints, locks, context.Observer);
        }
        else
        {
            Mechanisms.Refuse(body, pieces, _ => false);
        }

        if (HangingPieces.Examine(supported.Body) is { } hanging)
        {
            context.Observer?.Warn(hanging);
        }

        if (locks)
        {
            context.Observer?.Warn(new ScaledMethodLocks());
        }

        return supported;
    }

    /// <summary>Collective. Refuses another load case if it would set a piece moving.</summary>
    public void RequireBalanced(LoadCase loadCase) =>
        _loose?.RefuseUnbalanced(_loose.SumLoads(NetLoad.OnFragments(Body, _pieces!, loadCase, _loose.Contains)));

    // Supports act on the fluctuation, which is not what a user expects of a clamp or an exact solution.
    private static void ExamineMeanLoad(Problem problem, IRunObserver? observer)
    {
        if (problem.ExactDisplacement is not null)
        {
            throw problem.Refusal(new MeanLoadBesideExact());
        }

        Load load = problem.Load;
        int[] strained = [.. Enumerable.Range(0, 6)
            .Where(n => load.MeanStrain![n] != 0 || load.MeanStress?[n] is not null)
            .SelectMany(MeanComponents.Axes).Distinct().Order()];
        BoundaryRule? onWalls = problem.Boundaries.FirstOrDefault(rule => rule.OnSurface && rule.Components.Any(
            condition => condition is { Kind: ConditionKind.Traction or ConditionKind.Force, Value.ConstantValue: not 0 }));
        if (load.MeanStress is not null && onWalls is not null)
        {
            observer?.Warn(new MeanStressLeavesOutPores { Origin = onWalls.Origin });
        }

        foreach (BoundaryRule rule in problem.Boundaries)
        {
            int[] held = Array.FindAll(strained, axis => rule.Components[axis] is { IsSupport: true });
            if (held.Length > 0)
            {
                observer?.Note(new SupportFollowsMeanStrain(held) { Origin = rule.Origin });
            }
        }
    }

    // With no support anywhere, the specimen is what spans the periodic box, or else what is large.
    private bool[] Specimen(Pieces pieces, Restraint[] restraints)
    {
        Fragments fragments = pieces.Fragments;
        if (fragments.World.Any(Array.Exists(restraints, restraint => restraint.HasSupport)))
        {
            return fragments.Each(fragment => restraints[fragment].HasSupport);
        }

        if (fragments.World.Any(Array.Exists(restraints, restraint => restraint.Wraps)))
        {
            return fragments.Each(fragment => restraints[fragment].Wraps);
        }

        if (Body.Problem.Load.MeanStrain is not null && !Body.TrapsFluid)
        {
            throw Body.Problem.Refusal(
                Body.Problem.Load.Homogenizes ? new NoEffectiveStiffness(Body.Grid.X.IsPeriodic) : new MeanLoadOnNoPiece());
        }

        double[] cells = pieces.CountCells();
        double most = fragments.World.Max(cells.DefaultIfEmpty().Max());
        return fragments.Each(fragment => cells[fragment] >= MainShare * most);
    }

    private void SettleLoosePieces(Pieces pieces, Restraint[] restraints, bool locks, IRunObserver? observer)
    {
        Fragments fragments = pieces.Fragments;
        NetLoad[] loads = NetLoad.OnFragments(Body, pieces, Body.Problem.LoadCase, fragment => !restraints[fragment].IsFixed);
        bool[] loaded = fragments.AnyInSet(fragment => loads[fragment].Gross > 0);
        bool[] specimen = Specimen(pieces, restraints);
        bool[] afloat = Pistons.Afloat(Body, pieces);
        bool[] leftOut = fragments.Each(fragment => !specimen[fragment] && !loaded[fragment] && !afloat[fragment]);
        LoosePieces Kept() =>
            new(Body, pieces, restraints, fragments.Each(fragment => !restraints[fragment].IsFixed && !leftOut[fragment]));
        if (Body.Problem.Solver.DropLoosePieces)
        {
            LoosePieces candidates = Kept();
            bool[] unbalanced = candidates.Unbalanced(candidates.SumLoads(loads));
            long main = pieces.Largest(pieces.CountCells(), _ => true);
            leftOut = fragments.Each(fragment => leftOut[fragment] || (unbalanced[fragment] && fragments.Keys[fragment] != main));
        }

        PiecesLeftOut? warning = LeaveOut(pieces, leftOut, loaded);
        _pieces = pieces;
        _loose = Kept();
        NetLoad[] totals = _loose.SumLoads(loads);
        _loose.RefuseUnbalanced(totals);
        Mechanisms.Refuse(Body, pieces, fragment => _loose.Contains(fragment) && restraints[fragment].CanTurn);
        if (locks)
        {
            _loose.RefuseTurningWhenScaled();
        }

        NullSpace = _loose.NullSpace();
        if (warning is not null)
        {
            observer?.Warn(warning);
        }

        // A fluctuation about a mean strain is only ever defined up to such motions.
        if (Body.Problem.Load.MeanStrain is null && _loose.Note(totals) is { } note)
        {
            observer?.Note(note);
            if (Body.Problem.ExactDisplacement is not null)
            {
                observer?.Warn(new ExactUpToRigidMotion());
            }
        }
    }

    /// <summary>Returns the warning, or null if there is nothing to leave out.</summary>
    private PiecesLeftOut? LeaveOut(Pieces pieces, bool[] leftOut, bool[] loaded)
    {
        (long count, long first) = pieces.Find(fragment => leftOut[fragment]);
        if (count == 0)
        {
            return null;
        }

        long before = Body.Cells.TotalCount;
        Body = Body.Without(Array.ConvertAll(pieces.FragmentAt, fragment => fragment >= 0 && leftOut[fragment]));
        if (Body.Cells.TotalCount == 0)
        {
            throw Body.Problem.Refusal(new EveryPieceLeftOut());
        }

        bool withLoad = pieces.Find(fragment => leftOut[fragment] && loaded[fragment]).Count > 0;
        return new PiecesLeftOut(count, before - Body.Cells.TotalCount, before, withLoad, CellPlace.Of(Body.Grid, first))
        {
            Cause = Body.Problem.Contacts == Contacts.Welded ? Looseness.Floating : Looseness.Detached,
        };
    }
}
