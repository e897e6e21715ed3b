using Msmfe.Core.Connectivity;
using Msmfe.Core.Runs;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Supports;

/// <summary>Reduces a body to the largest piece that faces join, whatever its supports and loads.</summary>
internal static class LargestPiece
{
    /// <summary>Collective. Tells the observer what it left out.</summary>
    public static Body Of(Body body, IRunObserver? observer)
    {
        var pieces = new Pieces(body.Cells);
        long largest = pieces.Largest(pieces.CountCells(), _ => true);
        bool IsOther(int fragment) => fragment >= 0 && pieces.Fragments.Keys[fragment] != largest;
        (long count, long first) = pieces.Find(IsOther);
        if (count == 0)
        {
            return body;
        }

        Body kept = body.Without(Array.ConvertAll(pieces.FragmentAt, IsOther));
        observer?.Warn(new LargestPieceKept(count, kept.Cells.TotalCount, body.Cells.TotalCount, CellPlace.Of(body.Grid, first)));
        return kept;
    }
}
