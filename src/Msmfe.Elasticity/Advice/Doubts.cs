using Msmfe.Core.Connectivity;
using Msmfe.Core.Faults;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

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
        bool hasNodes = body.Problem.Traits.HasNodes;

        // A fluid carries load from one piece to another.
        Finding? severed = body.TrapsFluid ? null : SeveredSupports.Warning(body, pieces);
        Finding?[] warnings =
        [
            severed is SupportsNotJoined apart ? apart with { IsWelded = body.Problem.Contacts == Contacts.Welded } : severed,
            body.TrapsFluid ? null : UnspannedAxes.Warning(body, pieces),
            .. TipContacts.Warnings(body),
            hasNodes ? TrilinearLock.OnBending(body) : BendingLock.Warning(body),
            hasNodes ? TrilinearLock.OnVolume(body) : BondedLayers.Warning(body),
        ];
        return [.. warnings.OfType<Finding>()];
    }
}
