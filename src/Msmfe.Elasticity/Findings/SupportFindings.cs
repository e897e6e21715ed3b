using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Findings;

/// <summary>The rigid motions that a piece's supports allow.</summary>
/// <param name="Along">The axes along which it can move.</param>
/// <param name="About">The directions about which it can turn.</param>
internal sealed record Freedom(IReadOnlyList<int> Along, IReadOnlyList<Vec3> About);

/// <summary>The net load on a piece, with rounding noise set to zero.</summary>
/// <param name="Moment">About the centre, or else about the piece's axis; null if it has neither.</param>
/// <param name="Centre">Null for a piece that joins its own periodic image, and so is endless.</param>
internal sealed record Resultant(Vec3 Force, Vec3? Moment, Vec3? Centre);

/// <summary>The likeliest reason why a piece is loose.</summary>
internal enum Looseness
{
    /// <summary>It is not joined to the largest piece.</summary>
    Detached,
    /// <summary>It does not touch the largest piece, even at a corner.</summary>
    Floating,

    /// <summary>It hangs by welds at one corner or along one line.</summary>
    Welds,

    MissingSupport,

    /// <summary>It is held along every axis, but by a support so narrow that it acts as a hinge.</summary>
    HingedSupport,

    /// <summary>It is held along every axis, but by a narrow support whose faces can twist.</summary>
    TwistingSupport,
}

/// <summary>The load would set some pieces moving. All but the count describes the largest of them.</summary>
/// <param name="Piece">Its first cell; null if it is the whole body.</param>
internal sealed record UnbalancedLoad(
    long Pieces, CellPlace? Piece, long Cells, bool HasSupport, Freedom Freedom, Resultant Load, Looseness Cause) : Finding;

/// <summary>Some pieces are loose but in balance, and the solution is the one without a mean rigid motion.</summary>
/// <param name="Piece">A cell of the first of them; null if it is the whole body.</param>
/// <param name="Imbalance">The share of the load that was put down to quadrature error; null if it is negligible.</param>
internal sealed record FreeMotionsRemoved(long Pieces, CellPlace? Piece, Freedom Freedom, double? Imbalance) : Finding;

/// <summary>The body is loose, so its solution may differ from the exact displacement by a rigid motion.</summary>
internal sealed record ExactUpToRigidMotion : Finding;

/// <param name="SolidCells">Of the body before any piece was left out.</param>
internal sealed record PiecesLeftOut(long Pieces, long Cells, long SolidCells, bool WithLoad, CellPlace First) : Finding
{
    public Looseness Cause { get; init; } = Looseness.Detached;
}

/// <summary>All pieces but the largest were left out, as the user asked.</summary>
/// <param name="First">A cell of the first of the others.</param>
internal sealed record LargestPieceKept(long Others, long KeptCells, long SolidCells, CellPlace First) : Finding;

/// <summary>Welded contacts were asked of a method without nodes.</summary>
internal sealed record MethodCannotWeld(Method Method) : Finding;

/// <summary>Some pieces hang by welds that may leave them free to swing.</summary>
/// <param name="First">A cell of the first of them that is loaded, or else of the first.</param>
internal sealed record PiecesMaySwing(long Pieces, long Cells, bool IsLoaded, CellPlace First) : Finding;

/// <summary>The solve found no equilibrium, and a load acts on pieces that hang by welds.</summary>
internal sealed record LoadSwingsPieces(CellPlace First) : Finding;

internal sealed record EveryPieceLeftOut : Finding;

/// <summary>In homogenization, no piece joins its periodic image or, without periodicity, touches a side.</summary>
internal sealed record NoEffectiveStiffness(bool IsPeriodic) : Finding;

/// <summary>The shear modulus varies, which makes the method with a scaled rotation too stiff.</summary>
internal sealed record ScaledMethodLocks : Finding;

/// <summary>As <see cref="ScaledMethodLocks"/>, where the effective stiffness would be wrong.</summary>
internal sealed record ScaledMethodCannotHomogenize : Finding;

/// <summary>As <see cref="ScaledMethodLocks"/>, where a piece is free to turn.</summary>
internal sealed record ScaledMethodCannotTurn(CellPlace Piece) : Finding;

/// <summary>A continuous rotation leaves a hinge in a member that is one cell thick.</summary>
internal sealed record ThinMemberSingular(Method Method, CellPlace Place) : Finding;

/// <summary>A continuous rotation would pass a moment between pieces that touch only at an edge or a corner.</summary>
internal sealed record RotationsWelded(Method Method, CellPlace Piece) : Finding;

internal sealed record VertexCouplingWithVoids : Finding;

internal sealed record VertexCouplingOnThinMember(CellPlace Place) : Finding;

/// <summary>The cells of the layer at this coordinate can turn against each other like gears.</summary>
internal sealed record VertexCouplingOnFreeLayer(int Axis, double Coordinate) : Finding;

internal sealed record NegativeSpring(double Stiffness, Vec3 Near) : Finding;

/// <summary>The boundary entry at the origin selects no face.</summary>
/// <param name="OnSurface">It looks for faces between solid and void.</param>
/// <param name="Gaps">For those of its sides that the solid does not reach.</param>
internal sealed record BoundaryWithoutFaces(bool OnSurface, IReadOnlyList<Padding> Gaps) : Finding;

/// <summary>Later entries have replaced the boundary entry at the origin on all its faces.</summary>
/// <param name="Component">Null if that holds for all its components.</param>
internal sealed record BoundaryReplaced(int? Component) : Finding;
