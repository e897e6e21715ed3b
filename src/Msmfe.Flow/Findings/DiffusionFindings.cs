using Msmfe.Core.Faults;
using Msmfe.Elasticity.Findings;

namespace Msmfe.Flow.Findings;

/// <param name="Key">"mobility" or "conductivity", here and below.</param>
/// <param name="Material">Its name, if it has one.</param>
internal sealed record CoefficientMissing(string Key, string? Material, CellPlace Cell) : Finding;

internal sealed record CoefficientNegative(string Key, string? Material, CellPlace Cell, double Value) : Finding;

/// <summary>A material's orientation turns its unequal values off the grid's axes.</summary>
internal sealed record CoefficientTurned(string Key, string? Material, CellPlace Cell) : Finding;

/// <summary>No conducting path crosses a sample along these axes.</summary>
/// <param name="IsPeriodic">A path had to join its own periodic image.</param>
/// <param name="AllSidesHeld">The conditions drive a flow through every piece that touches a side all the same.</param>
internal sealed record NoPathAcross(IReadOnlyList<int> Axes, bool IsPeriodic, bool AllSidesHeld) : Finding;

/// <summary>Between insulated sides, a gradient along one axis drove a mean flux along another.</summary>
/// <param name="Coupling">That flux, over the geometric mean of the two axes' conductivities.</param>
internal sealed record FluxLeavesItsAxis(double Coupling) : Finding;

/// <param name="Error">Of the mean flux over its size, or of the potential over its largest fluctuation.</param>
internal sealed record RoundingHidesFlux(double Error) : Finding;
