using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Problems;
using static Msmfe.IO.Wording.Phrases;

namespace Msmfe.IO.Wording;

/// <summary>The messages about loose pieces, and about models on which a method is singular.</summary>
internal static class SupportWording
{
    private const string ScaledLocks = "the shear modulus varies, and there msmfe1-scaled is far too stiff wherever "
        + "the body bends or turns; it suits only bodies that do neither, such as layers in simple shear";

    private const string OnThinMember = "singular on a member one cell thick that no support holds across its thickness";

    private const string KeepLargest = "set solver.keep_largest_piece = true";

    /// <summary>Null for a finding on another subject.</summary>
    public static string? Of(Finding finding, FrontEndWording front) => finding switch
    {
        UnbalancedLoad load => Unbalanced(load, front),
        NegativeSpring spring => $"spring is {spring.Stiffness:G6} near {spring.Near}, but a stiffness cannot be negative; "
            + "write 0 for a direction without springs",
        BoundaryWithoutFaces { OnSurface: true } => $"this {front.BoundaryEntry} selects no face. \"surface\" means the faces "
            + "between solid and void, and not the grid's sides. Check that the model has voids, and check `where`, "
            + "which is taken at face centres, and `outside`",
        BoundaryWithoutFaces idle => $"this {front.BoundaryEntry} selects no face. " + string.Concat(idle.Gaps.Select(
                gap => $"The solid ends at {Axis(gap.Side.Axis())} = {gap.SolidEndsAt:G6}, short of {gap.Side.Name()}: "
                    + "give a `depth` that reaches it, or write crop = true in [grid]. "))
            + "Check its side, and its `where`, which is taken at face centres",
        BoundaryReplaced replaced => $"later entries replace this {front.BoundaryEntry} on all its faces"
            + (replaced.Component is int axis ? $" along {Axis(axis)}, so its force could not act" : "")
            + ". Put it after them, or check their sides and their `where`",
        FreeMotionsRemoved removed => Removed(removed),
        ExactUpToRigidMotion => "the supports leave the body free to move, so the solution may differ from [exact] by a rigid "
            + "motion, which counts as an error of displacement and rotation. Let one side take the exact displacement",
        PiecesLeftOut left => $"left out {Counted(left.Pieces, "piece")} of {Counted(left.Cells, "cell")} "
            + $"({100.0 * left.Cells / left.SolidCells:G3}% of the solid) that no support holds"
            + (left.WithLoad ? ", together with their load" : "")
            + $": {Described(left.Cause)}. The first has {Cell(left.First)}",
        LargestPieceKept kept => $"kept only the largest piece that faces join, with {Counted(kept.KeptCells, "cell")}. Left out "
            + $"{Counted(kept.Others, "piece")} of {Counted(kept.SolidCells - kept.KeptCells, "cell")} "
            + $"({100 - 100.0 * kept.KeptCells / kept.SolidCells:G3}% of the solid), with any supports and loads on them. "
            + $"The first has {Cell(kept.First)}",
        MethodCannotWeld mixed => $"welded contacts need trilinear elements, but the method is {Name(mixed.Method)}, which joins "
            + $"cells through faces alone. Use {front.ChooseMethod(Method.Trilinear)}, or set the contacts to \"faces\"",
        PiecesMaySwing hanging => $"welds at edges or corners are all that holds {Counted(hanging.Pieces, "piece")} of "
            + $"{Counted(hanging.Cells, "cell")}, which may swing about them. The first has {Cell(hanging.First)}. "
            + "A swing changes no force or stress, but it is arbitrary: the displacement and the rotation of those cells may "
            + "depend on the number of ranks, and so may the largest displacement if it lies there. "
            + (hanging.IsLoaded ? "If their load swings them, there is no solution. " : "")
            + $"To leave them out, {KeepLargest}",
        LoadSwingsPieces swung => "no equilibrium was found: a load acts on pieces that hang by welds at edges or corners, and "
            + $"they can swing under it like a linkage. The first has {Cell(swung.First)}. Support them, take their load off, "
            + $"or {KeepLargest}",
        EveryPieceLeftOut =>
            $"solver.drop_loose_pieces leaves nothing, since no piece is held against its load; add {front.Support}",
        NoEffectiveStiffness sample => "the effective stiffness is zero, because no piece of the solid " + (sample.IsPeriodic
            ? $"joins its own periodic image. For a sample that is not periodic, use {front.DisplacementConditions}"
            : "touches a side of the box. Crop the grid to the sample"),
        ScaledMethodLocks => $"{ScaledLocks}. Compare with {front.ChooseMethod(Method.Msmfe0)}",
        ScaledMethodCannotHomogenize => $"{ScaledLocks}. Its effective shear stiffness can be several times too large, "
            + $"so homogenize with {front.ChooseMethod(Method.Msmfe0)}",
        ScaledMethodCannotTurn loose => $"the piece that has {Cell(loose.Piece)} is free to turn, which msmfe1-scaled cannot "
            + $"represent where the shear modulus varies. Use {front.ChooseMethod(Method.Msmfe0)}, "
            + "or hold the piece against turning",
        ThinMemberSingular thin => $"{Name(thin.Method)} is {OnThinMember}, as at {Cell(thin.Place)}. "
            + $"Use {front.ChooseMethod(Method.Msmfe0)}, which is stable there, or {front.FinerGrid}",
        RotationsWelded welded => $"the piece that has {Cell(welded.Piece)} is free to turn, and touches another at an edge or "
            + $"a corner, where {Name(welded.Method)} would weld their rotations together. "
            + $"Use {front.ChooseMethod(Method.Msmfe0)}",
        VertexCouplingWithVoids => VertexCoupling("not stable at the free edges of voids"),
        VertexCouplingOnThinMember thin => VertexCoupling($"{OnThinMember}, as at {Cell(thin.Place)}"),
        VertexCouplingOnFreeLayer layer => VertexCoupling(
            $"singular here: the layer of cells at {Axis(layer.Axis)} = {layer.Coordinate:G6} "
            + "has only free edges, so its cells can turn against each other like gears"),
        _ => null,
    };

    private static string Described(Looseness cause) => cause switch
    {
        Looseness.Floating => "floating",
        Looseness.Welds => "floating, or free to swing about a welded edge or corner",
        _ => "floating, or touching only at an edge or a corner",
    };

    private static string VertexCoupling(string fault) => $"rotation_coupling = \"vertex\" is {fault}. "
        + "Remove rotation_coupling from the file: the default, \"stabilized\", is stable there";

    private static string Unbalanced(UnbalancedLoad load, FrontEndWording front)
    {
        string subject = load.Piece is null
            ? "the body"
            : $"the piece of {Counted(load.Cells, "cell")} that has {Cell(load.Piece)}";
        return (load.HasSupport ? $"the supports leave {subject}" : $"no support holds {subject}, so it is")
            + $" free to {Motions(load.Freedom)}, and its load is not balanced: {NetLoad(load.Load)}. "
            + (load.Pieces > 1 ? $"In all, {Counted(load.Pieces, "piece")} would be set moving. " : "")
            + Remedy(load.Cause, front);
    }

    private static string Remedy(Looseness cause, FrontEndWording front)
    {
        string hold = $"Hold it with {front.Support}, or balance the load";
        string widen = $"widen it, or use {front.FinerGrid}";
        string leaveOut = $"To leave out such pieces with their load, {front.DropLoosePieces}; or else join or support them";
        return cause switch
        {
            Looseness.Detached => $"Cells that touch only at an edge or a corner do not hold each other. {leaveOut}",
            Looseness.Floating => leaveOut,
            Looseness.Welds => $"It hangs by welds at one corner or along one line, and swings about them. {leaveOut}",
            Looseness.HingedSupport => $"{hold}. A support that is one face wide acts as a hinge: {widen}",
            Looseness.TwistingSupport => $"{hold}. A support that is one face wide, and holds only one of the two directions "
                + $"along it, lets its faces twist: {widen}",
            _ => hold,
        };
    }

    private static string Removed(FreeMotionsRemoved removed)
    {
        string subject = removed.Piece is null ? "the body"
            : removed.Pieces > 1 ? $"{Counted(removed.Pieces, "piece")} are loose, and the one that has {Cell(removed.Piece)}"
            : $"the piece that has {Cell(removed.Piece)}";
        return $"{subject} is free to {Motions(removed.Freedom)}. The load is balanced"
            + (removed.Imbalance is { } share ? $" to {share:0.0e0}, within the error of its quadrature" : "")
            + ", so the solution is the one that has none of these motions on average";
    }

    // Such as "move along x and y and to turn about z".
    private static string Motions(Freedom freedom)
    {
        string Moves() => $"move along {List(freedom.Along.Select(Axis))}";
        string Turns() => $"turn about {List(freedom.About.Select(Direction))}";

        return freedom.Along.Count == 0 ? Turns() : freedom.About.Count == 0 ? Moves() : $"{Moves()} and to {Turns()}";
    }

    private static string Direction(Vec3 unit) =>
        Enumerable.Range(0, 3).Where(i => Math.Abs(unit[i]) > 1 - 1e-12).Select(Axis).FirstOrDefault($"the direction {unit}");

    private static string NetLoad(Resultant load) => $"the net force is {load.Force}" + load switch
    {
        { Moment: { } moment, Centre: { } centre } => $", and the net moment is {moment} about its centre {centre}",
        { Moment: { } moment } => $", and the net moment about its axis is {moment}",
        _ => "",
    };
}
