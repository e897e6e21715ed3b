using System.Runtime.InteropServices;
using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Results;

/// <summary>
/// A vertex's displacement is the mean over its solid cells of their own, each carried to it by the cell's rotation and strain.
/// </summary>
internal static class PointDisplacement
{
    /// <summary>As <see cref="IPointResults.ReadPointRow"/>. The cells' ghosts must be up to date.</summary>
    public static void ReadRow(CellResults cells, int j, int k, Span<double> displacements)
    {
        Body body = cells.Body;
        Span<Vec3> points = MemoryMarshal.Cast<double, Vec3>(displacements);
        int start = cells.Block.Start.X - 1;
        int first = body.Block.Padded.Offset(new Index3(start, j - 1, k - 1));
        Span<int> rows = stackalloc int[4];
        Span<Vec3> arms = stackalloc Vec3[4];
        for (int n = 0; n < 4; n++)
        {
            int y = n & 1;
            int z = n >> 1;
            rows[n] = first + y * body.Block.Strides.Y + z * body.Block.Strides.Z;
            arms[n] = new Vec3(
                0, (1 - 2 * y) * body.Sizes.HalfWidth(1, j - 1 + y), (1 - 2 * z) * body.Sizes.HalfWidth(2, k - 1 + z));
        }

        // The four cells at one x lie between two vertices, and serve both.
        int[] entryAt = body.Cells.EntryAt;
        Vec3 fromBefore = default;
        int cellsBefore = 0;
        for (int i = 0; i <= points.Length; i++)
        {
            Vec3 middle = default;
            Vec3 rise = default;
            int solid = 0;
            for (int n = 0; n < 4; n++)
            {
                int entry = entryAt[rows[n] + i];
                if (entry >= 0)
                {
                    SymmetricTensor strain = cells.StrainAt(rows[n] + i, entry);
                    Vec3 rotation = cells.Rotation.VectorAt(entry);
                    middle += cells.Displacement.VectorAt(entry) + rotation.Cross(arms[n]) + strain.Times(arms[n]);
                    rise += strain.Column(0) + new Vec3(0, rotation.Z, -rotation.Y);
                    solid++;
                }
            }

            rise = body.Sizes.HalfWidth(0, start + i) * rise;
            if (i > 0)
            {
                points[i - 1] = cellsBefore + solid == 0 ? default : 1.0 / (cellsBefore + solid) * (fromBefore + (middle - rise));
            }

            fromBefore = middle + rise;
            cellsBefore = solid;
        }
    }
}
