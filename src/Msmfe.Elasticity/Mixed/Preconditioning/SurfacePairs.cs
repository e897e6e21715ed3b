using Msmfe.Core.Mesh;
using Msmfe.Core.Multigrid;
using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Mixed.Preconditioning;

/// <summary>
/// A flat cell at a free surface and the cell behind it. The spring that has moved in from the surface makes either one hard to
/// turn alone, but not both together. Blocks of single cells cannot see that, so the smoother also turns each such pair as one.
/// </summary>
internal static class SurfacePairs
{
    /// <param name="stride">From one component of a vector to the next.</param>
    /// <param name="share">Of the turn that would balance a pair.</param>
    public static Pair[] Find(MixedBody body, long stride, float share)
    {
        if (!MeanTilts.AreNeeded(body))
        {
            return [];
        }

        var pairs = new List<Pair>();
        foreach ((Index3 cell, int place, _) in body.Cells.SolidIn(body.Block.Owned))
        {
            if (body.OuterCorners[place] == 0)
            {
                continue;
            }

            for (int upper = 0; upper < 2; upper++)
            {
                for (int tilt = 0; tilt < 6; tilt++)
                {
                    if (IsOuter(body, cell, tilt, upper) && PairOf(body, cell, tilt, upper, stride) is { } pair)
                    {
                        pairs.Add(pair with { Compliance = share * pair.Compliance });
                    }
                }
            }
        }

        return [.. pairs];
    }

    /// <summary>Adds the pairs' turns to a finished sweep.</summary>
    public static void Turn<TSweep>(Pair[] pairs, TSweep sweep)
        where TSweep : struct, ISweep
    {
        foreach ((long first, long second, float compliance) in pairs)
        {
            float turn = compliance * (sweep.ReadAgain(first) + sweep.ReadAgain(second));
            sweep.TakeMore(first, turn);
            sweep.TakeMore(second, turn);
        }
    }

    // Of a cell whose corners for a tilt are outer at one end. Null if no cell lies behind it, or too little is gained.
    private static Pair? PairOf(MixedBody body, Index3 cell, int tilt, int upper, long stride)
    {
        int d = tilt >> 1, s = Quarters.TiltAxis(tilt), about = 3 - d - s;
        Side inwards = Sides.Of(s, upper == 0);
        Index3 next = cell.Step(s, inwards.Sign());
        if (!body.Block.Owned.Contains(next) || body.Cells.EntryOf(next) < 0)
        {
            return null;
        }

        // In a wall two cells thick, the lower cell has found this pair already.
        if (upper == 1 && IsOuter(body, next, tilt, 0))
        {
            return null;
        }

        double apart = Turning(body, cell, about) + Turning(body, next, about);
        double together = apart + 2 * Coupling(body, cell, inwards, d);
        long first = (3 + about) * stride;
        return together > 0 && apart > body.Tuning.LeastSurfacePairGain * together
            ? new Pair(first + body.Cells.EntryOf(cell), first + body.Cells.EntryOf(next), (float)(1 / together - 1 / apart))
            : null;
    }

    private static bool IsOuter(MixedBody body, Index3 cell, int tilt, int upper) =>
        ((body.OuterCorners[body.Block.Padded.Offset(cell)] >> OuterCorners.Bit(tilt, upper)) & 1) == 1;

    // The network's stiffness against turning one cell.
    private static double Turning(MixedBody body, Index3 cell, int about)
    {
        double sum = 0;
        foreach (Side face in Sides.All)
        {
            int d = face.Axis();
            if (body.Cells.EntryOf(cell.Step(d, face.Sign())) >= 0 || body.Boundary.Held(cell, face) != 0)
            {
                FaceSprings springs = MeanTilts.AddTo(FaceSprings.Of(body, cell, face), body, cell, face);
                double reach = d == about ? 0 : body.Sizes.HalfWidth(d, cell[d]);
                sum += springs.Rotation[about] + (d == about ? 0 : springs.Translation[3 - d - about] * reach * reach);
            }
        }

        return sum;
    }

    private static double Coupling(MixedBody body, Index3 cell, Side inwards, int d)
    {
        int s = inwards.Axis();
        double shear = MeanTilts.AddTo(FaceSprings.Of(body, cell, inwards), body, cell, inwards).Translation[d];
        return shear * body.Sizes.HalfWidth(s, cell[s]) * body.Sizes.HalfWidth(s, cell[s] + inwards.Sign())
            + MeanTilts.Between(body, cell, Sides.Of(d, false), inwards)
            + MeanTilts.Between(body, cell, Sides.Of(d, true), inwards);
    }

    /// <summary>The two rotations' offsets in a vector, and what the smoother adds to each for a unit moment on both.</summary>
    public readonly record struct Pair(long First, long Second, float Compliance);
}
