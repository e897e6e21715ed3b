using Msmfe.Core.Faults;

namespace Msmfe.Elasticity.Findings;

/// <summary>Pores that meet a void, or else a side that does not hold them in, and so have no pressure.</summary>
internal sealed record PoresDrain(long Pores, CellPlace First, bool ToVoid) : Finding;

/// <summary>The boundary entry at the origin puts a traction, a force or a spring on a fluid.</summary>
internal sealed record LoadOnFluid(CellPlace Cell) : Finding;

/// <summary>The fluid at the origin has a density, under gravity.</summary>
internal sealed record FluidHasWeight : Finding;

internal sealed record NoSolidBesideFluid : Finding;

internal sealed record MethodTakesNoFluid : Finding;

internal sealed record FluidBesideExact : Finding;

internal sealed record FluidCannotBeExported : Finding;

/// <summary>A pore pressure, or else a body force, is given beside a trapped fluid.</summary>
internal sealed record LoadSkipsFluid(bool IsPorePressure) : Finding;

/// <summary>Nearly incompressible cells are solved without their own solver, because there is a trapped fluid.</summary>
internal sealed record IncompressibleBesideFluid : Finding;

/// <summary>The solid at the origin has so little stiffness in shear that it probably stands for a fluid.</summary>
internal sealed record SolidLooksLikeFluid : Finding;

/// <summary>Pieces that no support holds cannot move freely, because that would change the volume of a pore.</summary>
internal sealed record FluidHoldsPieces(long Pieces) : Finding;

internal sealed record TooManyPistons(long Pieces, int Most) : Finding;

/// <summary>So many cells of pieces that were left out lie in a fluid, and count as part of it.</summary>
internal sealed record GrainsJoinFluid(long Cells) : Finding;
