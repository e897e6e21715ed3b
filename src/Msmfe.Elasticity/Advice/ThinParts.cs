using Msmfe.Core.Faults;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Advice;

/// <summary>Parts so thin that they bend through MSMFE-0's springs, which a cell's mean stress does not show.</summary>
internal static class ThinParts
{
    private const double LargestSpringShare = 0.1;

    /// <summary>The warning for a share of the strain energy in the springs; null if it is small.</summary>
    public static EnergyInSprings? OnSpringShare(double fraction) =>
        fraction > LargestSpringShare ? new EnergyInSprings(fraction) : null;

    /// <summary>The warning for one thin part that holds little of the energy, but the greatest stress.</summary>
    public static Finding? OnPeak(BendingPeak? peak) => peak is null ? null : new HiddenBendingStress(peak.Stress, peak.Centre);
}
