using Msmfe.Core.Mesh;
using Msmfe.Core.Multigrid;

namespace Msmfe.Elasticity.RigidBodies;

/// <summary>
/// A symmetric 6×6 stiffness [A B; Bᵀ C] against a rigid motion (u, ω), where u is taken at some point of reference.
/// A is diagonal, as the grid's faces are. The off-diagonal elements of C are in the order yz, xz, xy.
/// </summary>
internal struct Spring : IEdgeData<Spring>
{
    public Vec3 DiagonalA;
    public Vec3 RowB0;
    public Vec3 RowB1;
    public Vec3 RowB2;
    public Vec3 DiagonalC;
    public Vec3 OffDiagonalC;

    /// <summary>The harmonic mean of the stiffnesses against turning, with the translation free. A must be positive.</summary>
    public readonly double Girth()
    {
        Vec3 b0 = 1 / DiagonalA.X * RowB0, b1 = 1 / DiagonalA.Y * RowB1, b2 = 1 / DiagonalA.Z * RowB2;
        Vec3 x = new Vec3(DiagonalC.X, OffDiagonalC.Z, OffDiagonalC.Y) - RowB1.X * b1 - RowB2.X * b2;
        Vec3 y = new Vec3(OffDiagonalC.Z, DiagonalC.Y, OffDiagonalC.X) - RowB0.Y * b0 - RowB2.Y * b2;
        Vec3 z = new Vec3(OffDiagonalC.Y, OffDiagonalC.X, DiagonalC.Z) - RowB0.Z * b0 - RowB1.Z * b1;
        Vec3 yz = y.Cross(z);
        double minors = yz.X + z.Cross(x).Y + x.Cross(y).Z;
        return minors > 0 ? Math.Max(0, 3 * x.Dot(yz) / minors) : 0;
    }

    /// <summary>Adds the springs of a face whose centre lies at <paramref name="r"/> from the point of reference.</summary>
    [MethodImpl(Inline)]
    public void AddFace(Vec3 translation, Vec3 rotation, Vec3 r)
    {
        (double x, double y, double z) = translation;
        DiagonalA += translation;
        RowB0 += new Vec3(0, x * r.Z, -x * r.Y);
        RowB1 += new Vec3(-y * r.Z, 0, y * r.X);
        RowB2 += new Vec3(z * r.Y, -z * r.X, 0);
        DiagonalC += rotation
            + new Vec3(y * r.Z * r.Z + z * r.Y * r.Y, x * r.Z * r.Z + z * r.X * r.X, x * r.Y * r.Y + y * r.X * r.X);
        OffDiagonalC -= new Vec3(x * r.Y * r.Z, y * r.X * r.Z, z * r.X * r.Y);
    }

    /// <summary>Adds a spring about the same point.</summary>
    [MethodImpl(Inline)]
    public void Add(in Spring k)
    {
        DiagonalA += k.DiagonalA;
        RowB0 += k.RowB0;
        RowB1 += k.RowB1;
        RowB2 += k.RowB2;
        DiagonalC += k.DiagonalC;
        OffDiagonalC += k.OffDiagonalC;
    }

    /// <summary>Adds Tᵀ K T for a spring whose own point lies at <paramref name="r"/>, where T (u, ω) = (u + ω × r, ω).</summary>
    public void Add(in Spring k, Vec3 r)
    {
        Vec3 b0 = k.RowB0 + k.DiagonalA.X * new Vec3(0, r.Z, -r.Y);
        Vec3 b1 = k.RowB1 + k.DiagonalA.Y * new Vec3(-r.Z, 0, r.X);
        Vec3 b2 = k.RowB2 + k.DiagonalA.Z * new Vec3(r.Y, -r.X, 0);

        // Row p of C gains r × (column p of the old B), and column q gains r × (column q of the new B).
        Vec3 row0 = r.Cross(new Vec3(k.RowB0.X, k.RowB1.X, k.RowB2.X)), column0 = r.Cross(new Vec3(b0.X, b1.X, b2.X));
        Vec3 row1 = r.Cross(new Vec3(k.RowB0.Y, k.RowB1.Y, k.RowB2.Y)), column1 = r.Cross(new Vec3(b0.Y, b1.Y, b2.Y));
        Vec3 row2 = r.Cross(new Vec3(k.RowB0.Z, k.RowB1.Z, k.RowB2.Z)), column2 = r.Cross(new Vec3(b0.Z, b1.Z, b2.Z));
        DiagonalA += k.DiagonalA;
        RowB0 += b0;
        RowB1 += b1;
        RowB2 += b2;
        DiagonalC += k.DiagonalC + new Vec3(row0.X + column0.X, row1.Y + column1.Y, row2.Z + column2.Z);
        OffDiagonalC += k.OffDiagonalC + new Vec3(row1.Z + column2.Y, row0.Z + column2.X, row0.Y + column1.X);
    }

    /// <summary>The force and the moment that a translation takes.</summary>
    [MethodImpl(Inline)]
    public readonly (Vec3 Force, Vec3 Moment) Against(Vec3 u) =>
        (new Vec3(DiagonalA.X * u.X, DiagonalA.Y * u.Y, DiagonalA.Z * u.Z), u.X * RowB0 + u.Y * RowB1 + u.Z * RowB2);

    public unsafe void Scale(double factor)
    {
        fixed (Spring* self = &this)
        {
            for (int n = 0; n < 18; n++)
            {
                ((double*)self)[n] *= factor;
            }
        }
    }

    /// <summary>Writes all 36 elements, row by row.</summary>
    public readonly unsafe void ToMatrix(Span<double> matrix)
    {
        // Each element's index among this struct's 18 doubles. That at 3, like all of B's diagonal, is always zero.
        ReadOnlySpan<byte> fields =
        [
            0, 3, 3, 3, 4, 5,
            3, 1, 3, 6, 7, 8,
            3, 3, 2, 9, 10, 11,
            3, 6, 9, 12, 17, 16,
            4, 7, 10, 17, 13, 15,
            5, 8, 11, 16, 15, 14,
        ];
        fixed (Spring* self = &this)
        {
            for (int n = 0; n < fields.Length; n++)
            {
                matrix[n] = ((double*)self)[fields[n]];
            }
        }
    }
}
