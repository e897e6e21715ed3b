using Msmfe.Core.Algebra;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Mixed.Recovery;

/// <summary>Shares the energy of MSMFE-0's springs among the cells.</summary>
internal static unsafe class SpringEnergy<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const double SmallestInvertible = 1e-307;

    public static void AddToCells(
        VertexBatch* batch, LoadedSprings<TLanes> springs, VertexCompliance<TLanes> compliance, CellVector<double> energies)
    {
        TLanes* onFaces = stackalloc TLanes[Quarters.Faces];
        TLanes* onCells = stackalloc TLanes[8];
        AddWorkOnFaces(springs, onFaces);

        // The softer of a face's two cells bends the more. What a support's springs take is not the body's.
        for (int face = 0; face < Quarters.Faces; face++)
        {
            int d = face >> 2;
            int lower = Quarters.LowerCells[face];
            int upper = lower + (1 << d);
            TLanes below = compliance.HalfWidths[2 * d] * compliance.Normal(lower, d);
            TLanes above = compliance.HalfWidths[2 * d + 1] * compliance.Normal(upper, d);
            TLanes share = onFaces[face] * TLanes.Inverse(below + above + compliance.Give[Quarters.Force(face, d)]);
            onCells[lower] += share * below;
            onCells[upper] += share * above;
        }

        for (int c = 0; c < 8; c++)
        {
            Jumps<TLanes>.Scatter(batch, energies.Values, c, onCells[c], TLanes.All(0.5));
        }
    }

    // Moment times stretch. A pair's goes to its two springs as it would without the link between them, so none is negative.
    private static void AddWorkOnFaces(LoadedSprings<TLanes> springs, TLanes* onFaces)
    {
        TLanes* stretches = springs.Stretches;
        TLanes* moments = springs.Moments;
        for (int n = 0; n < 12; n++)
        {
            int first = SpringFactors<TLanes>.Spring(n >> 1, n & 1, 0);
            int second = SpringFactors<TLanes>.Spring(n >> 1, n & 1, 1);
            TLanes share = springs.FirstShare(n >> 1, n & 1);
            TLanes firstAlone = share * stretches[first] * stretches[first];
            TLanes secondAlone = (TLanes.All(1) - share) * stretches[second] * stretches[second];
            TLanes work = TLanes.MulAdd(moments[first], stretches[first], moments[second] * stretches[second]);
            TLanes inverse = TLanes.Inverse(firstAlone + secondAlone + TLanes.All(SmallestInvertible));
            onFaces[first >> 1] += work * (firstAlone * inverse);
            onFaces[second >> 1] += work * (secondAlone * inverse);
        }

        for (int d = 0; d < 3; d++)
        {
            onFaces[4 * d + 3] += moments[VertexSprings<TLanes>.TwistsAt + d] * stretches[VertexSprings<TLanes>.TwistsAt + d];
        }
    }
}
