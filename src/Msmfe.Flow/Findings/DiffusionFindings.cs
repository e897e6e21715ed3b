using Msmfe.Core.Faults;
using Msmfe.Elasticity.Findings;

namespace Msmfe.Flow.Findings;

/// <param name="Key">"mobility" or "conductivity", here and below.</param>
/// <param name="Material">Its name, if it has one.</param>
internal sealed record CoefficientMissing(string Key, string? Material, CellPlace Cell) : Finding;

internal sealed record CoefficientNegative(string Key, string? Material, CellPlace Cell, double Value) : Finding;

/// <summary>A material's orientation turns its unequal values off the grid's axes.</summary>
internal sealed record CoefficientTurned(string Key, string? Material, CellPlace Cell) : Finding;
