using Msmfe.Core.Connectivity;
using Msmfe.Core.Faults;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Advice;

/// <summary>
/// The warnings about a model that can be solved, but whose answer may be far from the one that was meant. None needs the
/// solution, and all are the same on any number of ranks.
/// </summary>
internal static class Doubts
{
    /// <summary>Collective.</summary>
    /// <param name="body">Less the pieces that were left out, none of which has a support.</param>
    public static List<Finding> About(Body body, Pieces pieces)
    {
        Finding?[] warnings =
        [
            SeveredSupports.Warning(body, pieces),
            UnspannedAxes.Warning(body, pieces),
            .. TipContacts.Warnings(body),
            BendingLock.Warning(body),
            BondedLayers.Warning(body),
        ];
        return [.. warnings.OfType<Finding>()];
    }
}
