using Msmfe.Core.Mesh;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Preconditioning;

/// <summary>
/// Tells whether aggregates should keep to <see cref="RegularBoxes"/>. Those suit a solid of equal, nearly cubic cells with few
/// extreme jumps in stiffness.
/// </summary>
internal static class Lattice
{
    /// <summary>Collective. Null if boxes do not suit.</summary>
    public static RegularBoxes? Of(Body body, MixedTuning tuning)
    {
        Vec3 size = 2 * new Vec3(body.Sizes.HalfWidth(0, 0), body.Sizes.HalfWidth(1, 0), body.Sizes.HalfWidth(2, 0));
        if (body.Cells.HasVoids || size.Max() > tuning.MostAspectInBoxes * size.Min() || !body.Grid.IsNearlyUniform)
        {
            return null;
        }

        double contrast = Contrast(body);
        long extremeFaces = contrast > tuning.ExtremeJump ? CountExtremeFaces(body, tuning.ExtremeJump) : 0;
        return body.World.Sum(extremeFaces) <= tuning.MostExtremeFaceShare * 3 * body.Cells.TotalCount
            ? new RegularBoxes(size, AreAllGood: !body.World.Any(contrast > tuning.MildContrast))
            : null;
    }

    /// <summary>The greatest shear modulus among this rank's materials, over the least.</summary>
    public static double Contrast(Body body)
    {
        double least = double.MaxValue;
        double greatest = 0;
        foreach (ref readonly CellMaterial kind in body.Materials.Kinds)
        {
            if (!kind.IsVoid)
            {
                least = Math.Min(least, kind.Shear);
                greatest = Math.Max(greatest, kind.Shear);
            }
        }

        return greatest / least;
    }

    private static long CountExtremeFaces(Body body, double extremeJump)
    {
        long faces = 0;
        foreach ((_, int place, _) in body.Cells.SolidIn(body.Block.Owned))
        {
            for (int d = 0; d < 3; d++)
            {
                double ratio = body.Materials.At(place + body.Block.Strides[d]).Shear / body.Materials.At(place).Shear;
                bool isExtreme = ratio > extremeJump || (ratio > 0 && ratio < 1 / extremeJump);
                faces += isExtreme ? 1 : 0;
            }
        }

        return faces;
    }
}
