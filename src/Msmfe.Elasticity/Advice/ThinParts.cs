using Msmfe.Elasticity.Results;
using static System.FormattableString;

namespace Msmfe.Elasticity.Advice;

/// <summary>Parts so thin that they bend through MSMFE-0's springs, which a cell's mean stress does not show.</summary>
internal static class ThinParts
{
    private const double LargestSpringShare = 0.1;

    /// <summary>The warning for a share of the strain energy in the springs; null if it is small.</summary>
    public static string? OnSpringShare(double fraction) => fraction > LargestSpringShare
        ? Invariant($"{100 * fraction:F0}% of the strain energy is in the stabilization, whose springs carry the bending ")
            + "and twisting of parts only a cell or two thick. A plate that thin is too soft, by a third or more if it is one "
            + "cell thick. Probes include the bending stress, but the stress field holds each cell's mean, and does not. "
            + "Add cells through the thickness, as --refine 2 does"
        : null;

    /// <summary>The warning for one thin part that holds little of the energy, but the greatest stress.</summary>
    public static string? OnPeak(BendingPeak? peak) => peak is null
        ? null
        : Invariant($"the greatest stress is a bending stress of roughly {peak.Stress:G3}, in a thin part near {peak.Centre}. ")
            + "The stress field holds each cell's mean, and does not show it. Put a probe on the surface there, "
            + "or use --refine 2";
}
