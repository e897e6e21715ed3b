using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Preconditioning;

/// <summary>
/// With rotations at the vertices, a face resists shear only as far as the seven other faces that share a rotation hold it.
/// Of its stiffness k it keeps the share 1 − k/Σk. So a stiff neck of one cell slides as easily as the soft cells
/// around it, and the network must not tie its two ends together.
/// </summary>
internal static class Necks
{
    /// <summary>Collective. A scaled rotation is small in a stiff cell, and so lets no neck slide.</summary>
    public static bool MayOccur(MixedBody body) =>
        body.Method is { HasVertexRotations: true, ScalesRotation: false }
        && body.World.Any(Lattice.Contrast(body) > body.Tuning.MildContrast);

    /// <summary>Of a face between two solid cells.</summary>
    public static FaceSprings Loosen(FaceSprings springs, Body body, Index3 cell, Side face)
    {
        int d = face.Axis(), s = (d + 1) % 3, t = (d + 2) % 3;
        int lower = body.Block.Padded.Offset(face.IsUpper() ? cell : cell.Step(d, -1));
        double alongS = Kept(body, lower, d, s);
        double alongT = Kept(body, lower, d, t);
        Vec3 k = springs.Translation;
        return springs with { Translation = Vec3.Along(d, k[d]) + Vec3.Along(s, alongS * k[s]) + Vec3.Along(t, alongT * k[t]) };
    }

    // The mean over the face's four vertices. It is doubled, so that a face changes only if it outweighs all the others.
    private static double Kept(Body body, int lower, int d, int s)
    {
        int about = 3 - d - s;
        Index3 strides = body.Block.Strides;
        double own = 1 / (body.Materials.At(lower).PairShear(about) + body.Materials.At(lower + strides[d]).PairShear(about));
        double sum = 0;
        for (int sign = -1; sign <= 1; sign += 2)
        {
            double middle = AroundEdge(lower, sign * strides[s]);
            if (middle >= 2 * own)
            {
                sum += 2;
                continue;
            }

            sum += Math.Min(1, 2 - 2 * own / (middle + AroundEdge(lower - strides[about], sign * strides[s])));
            sum += Math.Min(1, 2 - 2 * own / (middle + AroundEdge(lower + strides[about], sign * strides[s])));
        }

        return sum / 4;

        // The four faces around an edge. Beside a void or a support there is taken to be no neck.
        double AroundEdge(int first, int step)
        {
            int[] entryAt = body.Cells.EntryAt;
            int second = first + strides[d];
            if ((entryAt[first] | entryAt[second] | entryAt[first + step] | entryAt[second + step]) < 0)
            {
                return 2 * own;
            }

            double a = body.Materials.At(first).PairShear(about);
            double b = body.Materials.At(second).PairShear(about);
            double c = body.Materials.At(second + step).PairShear(about);
            double e = body.Materials.At(first + step).PairShear(about);
            return 1 / (a + b) + 1 / (b + c) + 1 / (c + e) + 1 / (e + a);
        }
    }
}
