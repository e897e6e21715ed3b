using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Mixed.Preconditioning;

/// <summary>
/// A flat cell at a free surface and the cell behind it. The spring that has moved in from the surface makes either one hard to
/// turn alone, but not both together. Blocks of single cells cannot see that, so the smoother also turns each such pair as one.
/// </summary>
internal static class SurfacePairs
{
    // With a smaller gain the cells' own blocks do as well.
    private const double LeastGain = 3;

    public static Pair[] Find(MixedBody body, long stride)
    {
        var pairs = new List<Pair>();
        foreach ((Index3 cell, int place, int entry) in body.Cells.SolidIn(MeanTilts.AreNeeded(body) ? body.Block.Owned : default))
        {
            for (int n = 0; n < 12 && body.OuterCorners[place] != 0; n++)
            {
                int tilt = n % 6, upper = n / 6, d = tilt >> 1, s = (d + 1 + (tilt & 1)) % 3, about = 3 - d - s;
                Side inwards = Sides.Of(s, upper == 0);
                Index3 next = cell.Step(s, inwards.Sign());
                if (!IsOuter(body, cell, tilt, upper) || !body.Block.Owned.Contains(next) || body.Cells.EntryOf(next) < 0
                    || (upper == 1 && IsOuter(body, next, tilt, 0)))
                {
                    continue;
                }

                double apart = Turning(body, cell, about) + Turning(body, next, about);
                double together = apart + 2 * Coupling(body, cell, inwards, d);
                if (together > 0 && apart > LeastGain * together)
                {
                    long first = (3 + about) * stride;
                    pairs.Add(new Pair(first + entry, first + body.Cells.EntryOf(next), (float)(1 / together - 1 / apart)));
                }
            }
        }

        return [.. pairs];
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

    /// <summary>The two rotations' places in a vector, and what the smoother adds to each for a unit moment on both.</summary>
    public readonly record struct Pair(long First, long Second, float Compliance);
}
