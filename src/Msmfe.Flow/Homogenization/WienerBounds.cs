using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;

namespace Msmfe.Flow.Homogenization;

/// <summary>Along each axis, the conductivities of the sample's materials in series and in parallel.</summary>
/// <param name="Lower">The harmonic mean. It is zero if any cell is void or does not conduct along that axis.</param>
/// <param name="Upper">The arithmetic mean.</param>
internal sealed record WienerBounds(Vec3 Lower, Vec3 Upper)
{
    /// <summary>Collective.</summary>
    /// <param name="conductivity">By axis and then by entry, as multiples of <paramref name="unit"/>.</param>
    public static WienerBounds Of(Body body, double[][] conductivity, double unit)
    {
        Span<double> sums = stackalloc double[6];
        foreach ((Index3 cell, _, int entry) in body.Cells.Owned)
        {
            double volume = body.Sizes.Volume(cell);
            for (int axis = 0; axis < 3; axis++)
            {
                sums[axis] += conductivity[axis][entry] > 0 ? volume / conductivity[axis][entry] : double.PositiveInfinity;
                sums[3 + axis] += volume * conductivity[axis][entry];
            }
        }

        body.World.AllReduce(sums, Reduction.Sum);

        // The mean cell has a volume of 1.
        double box = body.Grid.Cells.Product;
        Vec3 lower = body.Cells.HasVoids ? default : unit * new Vec3(box / sums[0], box / sums[1], box / sums[2]);
        return new WienerBounds(lower, unit / box * new Vec3(sums[3], sums[4], sums[5]));
    }
}
