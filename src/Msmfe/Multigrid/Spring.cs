using System.Runtime.CompilerServices;
using Msmfe.Geometry;
using Msmfe.Model;

namespace Msmfe.Multigrid;

/// <summary>
/// A symmetric 6×6 stiffness [A B; Bᵀ C] against a rigid motion (u, ω), where u is taken at some point of reference.
/// The off-diagonal entries of A and C are in the order yz, xz, xy.
/// </summary>
internal struct Spring
{
    public Vec3 DiagonalA;
    public Vec3 OffDiagonalA;
    public Vec3 RowB0;
    public Vec3 RowB1;
    public Vec3 RowB2;
    public Vec3 DiagonalC;
    public Vec3 OffDiagonalC;

    /// <summary>The mean stiffness against translation.</summary>
    public readonly double Weight => (DiagonalA.X + DiagonalA.Y + DiagonalA.Z) / 3;

    /// <summary>Adds the springs of a face whose centre lies at <paramref name="r"/> from the point of reference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in FaceSprings face, Vec3 r)
    {
        (double x, double y, double z) = face.Translation;
        DiagonalA += face.Translation;
        RowB0 += new Vec3(0, x * r.Z, -x * r.Y);
        RowB1 += new Vec3(-y * r.Z, 0, y * r.X);
        RowB2 += new Vec3(z * r.Y, -z * r.X, 0);
        DiagonalC += face.Rotation + new Vec3(y * r.Z * r.Z + z * r.Y * r.Y, x * r.Z * r.Z + z * r.X * r.X, x * r.Y * r.Y + y * r.X * r.X);
        OffDiagonalC -= new Vec3(x * r.Y * r.Z, y * r.X * r.Z, z * r.X * r.Y);
    }

    /// <summary>Adds Tᵀ K T for a spring whose own point lies at <paramref name="r"/>, where T (u, ω) = (u + ω × r, ω).</summary>
    public void Add(in Spring k, Vec3 r)
    {
        Vec3 b0 = k.RowB0 + r.Cross(new Vec3(k.DiagonalA.X, k.OffDiagonalA.Z, k.OffDiagonalA.Y));
        Vec3 b1 = k.RowB1 + r.Cross(new Vec3(k.OffDiagonalA.Z, k.DiagonalA.Y, k.OffDiagonalA.X));
        Vec3 b2 = k.RowB2 + r.Cross(new Vec3(k.OffDiagonalA.Y, k.OffDiagonalA.X, k.DiagonalA.Z));

        // Row p of C gains r × (column p of the old B), and column q gains r × (column q of the new B).
        Vec3 row0 = r.Cross(new Vec3(k.RowB0.X, k.RowB1.X, k.RowB2.X)), column0 = r.Cross(new Vec3(b0.X, b1.X, b2.X));
        Vec3 row1 = r.Cross(new Vec3(k.RowB0.Y, k.RowB1.Y, k.RowB2.Y)), column1 = r.Cross(new Vec3(b0.Y, b1.Y, b2.Y));
        Vec3 row2 = r.Cross(new Vec3(k.RowB0.Z, k.RowB1.Z, k.RowB2.Z)), column2 = r.Cross(new Vec3(b0.Z, b1.Z, b2.Z));
        DiagonalA += k.DiagonalA;
        OffDiagonalA += k.OffDiagonalA;
        RowB0 += b0;
        RowB1 += b1;
        RowB2 += b2;
        DiagonalC += k.DiagonalC + new Vec3(row0.X + column0.X, row1.Y + column1.Y, row2.Z + column2.Z);
        OffDiagonalC += k.OffDiagonalC + new Vec3(row1.Z + column2.Y, row0.Z + column2.X, row0.Y + column1.X);
    }

    public unsafe void Scale(double factor)
    {
        fixed (Spring* self = &this)
        {
            for (int n = 0; n < 21; n++)
            {
                ((double*)self)[n] *= factor;
            }
        }
    }

    /// <summary>Writes all 36 entries, row by row.</summary>
    public readonly unsafe void ToMatrix(Span<double> matrix)
    {
        ReadOnlySpan<byte> fields =
            [0, 5, 4, 6, 7, 8, 5, 1, 3, 9, 10, 11, 4, 3, 2, 12, 13, 14, 6, 9, 12, 15, 20, 19, 7, 10, 13, 20, 16, 18, 8, 11, 14, 19, 18, 17];
        fixed (Spring* self = &this)
        {
            for (int n = 0; n < fields.Length; n++)
            {
                matrix[n] = ((double*)self)[fields[n]];
            }
        }
    }
}
