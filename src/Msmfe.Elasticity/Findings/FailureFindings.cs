using Msmfe.Core.Faults;

namespace Msmfe.Elasticity.Findings;

/// <summary>The failure criterion's condition, which is at the origin, holds in no cell that is solved.</summary>
internal sealed record FailureCountsNoCell : Finding;
