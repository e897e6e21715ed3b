using Msmfe.Core.Faults;
using Msmfe.Elasticity.Findings;

namespace Msmfe.Flow.Findings;

internal sealed record MethodTakesNoFlow : Finding;

internal sealed record FlowBesideTrappedFluid : Finding;

/// <summary>Of the material at the origin.</summary>
internal sealed record NegativeStorage(double Value, CellPlace Cell) : Finding;

/// <summary>The boundary entry at the origin selects no face, or later entries take all of them.</summary>
internal sealed record FlowBoundaryWithoutFaces : Finding;

/// <summary>The body, or a piece of it, can neither change its volume nor lose or store fluid.</summary>
/// <param name="OnlyUndrained">Whether it can drain, and is singular only in a step to t = 0.</param>
internal sealed record PressureIsFree(CellPlace First, bool OnlyUndrained) : Finding;

/// <summary>Fluid can move among cells that store none, and nothing there sets its pressure.</summary>
/// <param name="OnlyUndrained">As for <see cref="PressureIsFree"/>.</param>
internal sealed record CellsStoreNoFluid(CellPlace First, bool OnlyUndrained) : Finding;

/// <summary>A source or a flux feeds a cell that can neither store fluid nor pass it on.</summary>
internal sealed record FluidHasNowhereToGo(CellPlace Cell) : Finding;

/// <summary>A piece that no support holds is loaded at this time, but was left out as unloaded.</summary>
internal sealed record LoosePieceLoadedEarlier(double Time) : Finding;

/// <summary>The boundary entry at the origin prescribes a pressure only on cells without mobility.</summary>
internal sealed record DrainOnTightCells : Finding;

/// <summary>A converged step leaves this share of the largest volume unbalanced in some cell.</summary>
internal sealed record FluidOutOfBalance(double Error) : Finding;

/// <summary>The solver broke down in a step in which some cell passes on this many times what it stores.</summary>
internal sealed record StorageIsLost(double Ratio) : Finding;
