using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Results;

/// <summary>
/// The mean strain of the whole box. Voids have no strain to average, but by the divergence theorem the mean gradient along an
/// axis is also the difference between its two sides' mean displacements over their distance.
/// </summary>
internal static class BoxStrain
{
    /// <summary>Collective.</summary>
    public static double[] Of(
        CellResults cells, Loading loading, IReadOnlyList<SideResult> sides, IReadOnlyList<MaterialTotals> materials)
    {
        Body body = cells.Body;
        SymmetricTensor integral = default;
        double volume = 0;
        foreach (MaterialTotals material in materials.Where(material => !material.IsVoid))
        {
            integral += material.Volume * material.MeanStrain;
            volume += material.Volume;
        }

        // The solid's own mean stands wherever the sides cannot tell.
        double[] strain = (1 / volume * integral).ToArray();
        double[] imposed = (body.Units.Strain * cells.ImposedStrain).ToArray();
        Vec3?[] gradient = [.. Enumerable.Range(0, 3).Select(d => Gradient(cells, loading, sides, d))];
        for (int n = 0; n < 6; n++)
        {
            int i = n % 3;
            int j = (n + n / 3) % 3;
            if (gradient[i] is { } alongI && gradient[j] is { } alongJ)
            {
                strain[n] = imposed[n] + (alongI[j] + alongJ[i]) / 2;
            }
        }

        return strain;
    }

    private static Vec3? Gradient(CellResults cells, Loading loading, IReadOnlyList<SideResult> sides, int d)
    {
        Grid grid = cells.Grid;
        SideResult lower = sides[(int)Sides.Of(d, false)];
        SideResult upper = sides[(int)Sides.Of(d, true)];
        if (grid[d].IsPeriodic)
        {
            return default(Vec3);
        }

        if (!cells.Body.Cells.HasVoids || lower.Area == 0 || upper.Area == 0)
        {
            return null;
        }

        Vec3 above = upper.MeanDisplacement + ToMiddle(cells, loading, Sides.Of(d, true));
        Vec3 below = lower.MeanDisplacement + ToMiddle(cells, loading, Sides.Of(d, false));
        return 1 / grid[d].Length * (above - below);
    }

    // From the displacement at the centroid of a side's solid part to that at the side's middle, by its faces' mean gradient.
    // So a uniform strain is exact, and so is the strain between two platens, wherever the solid meets them.
    private static Vec3 ToMiddle(CellResults cells, Loading loading, Side side)
    {
        Body body = cells.Body;
        Vec3 shift = default;
        for (int turn = 1; turn < 3; turn++)
        {
            int s = (side.Axis() + turn) % 3;
            GridAxis axis = body.Grid[s];

            // The integrals of the gradient's three components, of the way to the middle, and of one.
            double[] sums = new double[5];
            foreach ((Index3 cell, int place, int entry) in body.Cells.SolidIn(body.Block.AlongSide(body.Block.Owned, side)))
            {
                double area = body.Sizes.Volume(cell) / body.Sizes.HalfWidth(side.Axis(), cell[side.Axis()]);
                Vec3 step = Vec3.Along(s, body.Units.Strain);
                Vec3 gradient = cells.Rotation.VectorAt(entry).Cross(step)
                    + (cells.StrainAt(place, entry) - cells.ImposedStrain).Times(step);
                int held = body.Boundary.Held(cell, side);
                for (int i = 0; i < 3; i++)
                {
                    if (((held >> i) & 1) == 1)
                    {
                        Bilinear value = loading.Boundary.On(cell, side, i);
                        gradient = gradient.With(i, 2 * (turn == 1 ? value.SlopeS : value.SlopeT) / axis.Widths[cell[s]]);
                    }

                    sums[i] += area * gradient[i];
                }

                sums[3] += area * (axis.Nodes[0] + axis.Length / 2 - axis.Centre(cell[s]));
                sums[4] += area;
            }

            body.World.AllReduce(sums, Reduction.Sum);
            shift += (axis.IsPeriodic ? 0 : sums[3] / sums[4] / sums[4]) * new Vec3(sums[0], sums[1], sums[2]);
        }

        return shift;
    }
}
