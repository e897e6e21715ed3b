using Msmfe.Core.Faults;
using Msmfe.Elasticity.Findings;

namespace Msmfe.IO.Wording;

/// <summary>The messages about the failure load.</summary>
internal static class FailureWording
{
    /// <summary>Null for a finding on another subject.</summary>
    public static string? Of(Finding finding) => finding is FailureCountsNoCell
        ? "this holds at the centre of no solid cell, so [failure] has none to judge. Correct it, or remove it to count all cells"
        : null;
}
