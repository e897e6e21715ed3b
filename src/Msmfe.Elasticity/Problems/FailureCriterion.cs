using Msmfe.Core.Formulas;

namespace Msmfe.Elasticity.Problems;

/// <summary>Pistoia's criterion: the body fails when a share of its volume is strained beyond a critical value.</summary>
/// <param name="Where">The cells that count; null for all.</param>
internal sealed record FailureCriterion(double CriticalStrain, double CriticalVolume, Formula? Where);
