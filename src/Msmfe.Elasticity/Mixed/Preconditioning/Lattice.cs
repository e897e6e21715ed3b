using Msmfe.Core.Mesh;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Preconditioning;

/// <summary>
/// Tells whether aggregates should keep to <see cref="RegularBoxes"/>. Those suit a solid of equal, nearly cubic cells with few
/// extreme jumps in stiffness.
/// </summary>
internal static class Lattice
{
    private const double FlattestCell = 1.5;
    private const double MildContrast = 6;
    private const double ExtremeJump = 300;
    private const double MostExtremeFaces = 0.02;

    /// <summary>Collective. Null if boxes do not suit.</summary>
    public static RegularBoxes? Of(Body body)
    {
        Vec3 size = 2 * new Vec3(body.Sizes.HalfWidth(0, 0), body.Sizes.HalfWidth(1, 0), body.Sizes.HalfWidth(2, 0));
        bool suits = !body.Cells.HasVoids
            && Math.Max(size.X, Math.Max(size.Y, size.Z)) <= FlattestCell * Math.Min(size.X, Math.Min(size.Y, size.Z));
        for (int d = 0; d < 3; d++)
        {
            foreach (double width in body.Grid[d].Widths)
            {
                suits &= Math.Abs(width / body.Grid[d].Widths[0] - 1) < 1e-6;
            }
        }

        return suits && body.World.Sum(CountExtremeFaces(body)) <= MostExtremeFaces * 3 * body.Cells.TotalCount
            ? new RegularBoxes(size, AreAllGood: !body.World.Any(Contrast(body) > MildContrast))
            : null;
    }

    private static double Contrast(Body body)
    {
        double least = double.MaxValue;
        double greatest = 0;
        foreach (ref readonly CellMaterial kind in body.Materials.Kinds)
        {
            (least, greatest) = kind.IsVoid ? (least, greatest) : (Math.Min(least, kind.Shear), Math.Max(greatest, kind.Shear));
        }

        return greatest / least;
    }

    private static long CountExtremeFaces(Body body)
    {
        long faces = 0;
        foreach ((_, int place, _) in body.Cells.SolidIn(Contrast(body) > ExtremeJump ? body.Block.Owned : default))
        {
            for (int d = 0; d < 3; d++)
            {
                double ratio = body.Materials.At(place + body.Block.Strides[d]).Shear / body.Materials.At(place).Shear;
                faces += ratio is > ExtremeJump or > 0 and < 1 / ExtremeJump ? 1 : 0;
            }
        }

        return faces;
    }
}
