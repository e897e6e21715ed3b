using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// The twelve normal forces at a vertex whose cells are orthotropic along the grid's axes, through the lower triangle of their
/// inverse mass matrix. Such cells couple no normal stress to a shear, so the other forces are <see cref="ShearForces{TLanes}"/>.
/// </summary>
internal static unsafe class OrthotropicForces<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public const int Size = N * (N + 1) / 2;

    private const int N = Quarters.Faces;

    /// <summary>Writes the factors, in double precision, over zeros.</summary>
    public static void Factor(VertexCompliance<TLanes> vertex, TLanes* stiffness)
    {
        for (int c = 0; c < 8; c++)
        {
            TLanes* compliance = vertex.OrthotropicPart(c);
            TLanes perVolume = TLanes.Inverse(vertex.Volumes[c]);
            TLanes softening = TLanes.All(1.0 / 3) * vertex.Pressures.Gains[c];
            for (int d = 0; d < 3; d++)
            {
                for (int e = 0; e <= d; e++)
                {
                    stiffness[At(Quarters.Face(c, d), Quarters.Face(c, e))] +=
                        perVolume * vertex.HalfWidth(c, d) * vertex.HalfWidth(c, e) * (compliance[6 * d + e] + softening);
                }
            }
        }

        for (int a = 0; a < N; a++)
        {
            stiffness[At(a, a)] += vertex.Give[a] * vertex.InverseAreas[a];
            for (int b = 0; b <= a; b++)
            {
                stiffness[At(a, b)] *= vertex.Free[a] * vertex.Free[b];
            }
        }

        TLanes* column = stackalloc TLanes[N];
        Invert(stiffness, column);
    }

    /// <summary>Turns the jumps into forces, in place.</summary>
    [SkipLocalsInit]
    public static void Solve(TLanes* stiffness, TLanes* values)
    {
        TLanes* jumps = stackalloc TLanes[N + 1];
        StackRoom.Align(ref jumps);
        for (int a = 0; a < N; a++)
        {
            jumps[a] = values[a];
        }

        // Three rows at a time share the traffic on the earlier forces.
        for (int a = 0; a < N; a += 3)
        {
            TLanes* row0 = stiffness + At(a, 0), row1 = row0 + a + 1, row2 = row1 + a + 2;
            TLanes x0 = jumps[a], x1 = jumps[a + 1], x2 = jumps[a + 2];
            TLanes y0 = TLanes.MulAdd(row0[a], x0, TLanes.MulAdd(row1[a], x1, row2[a] * x2));
            TLanes y1 = TLanes.MulAdd(row1[a], x0, TLanes.MulAdd(row1[a + 1], x1, row2[a + 1] * x2));
            TLanes y2 = TLanes.MulAdd(row2[a], x0, TLanes.MulAdd(row2[a + 1], x1, row2[a + 2] * x2));
            for (int b = 0; b < a; b++)
            {
                TLanes k0 = row0[b], k1 = row1[b], k2 = row2[b], x = jumps[b];
                y0 = TLanes.MulAdd(k0, x, y0);
                y1 = TLanes.MulAdd(k1, x, y1);
                y2 = TLanes.MulAdd(k2, x, y2);
                values[b] = TLanes.MulAdd(k0, x0, TLanes.MulAdd(k1, x1, TLanes.MulAdd(k2, x2, values[b])));
            }

            values[a] = y0;
            values[a + 1] = y1;
            values[a + 2] = y2;
        }
    }

    [MethodImpl(Inline)]
    private static int At(int a, int b) => a >= b ? a * (a + 1) / 2 + b : b * (b + 1) / 2 + a;

    // Gauss–Jordan sweeps keep the symmetry and leave −M⁻¹. The zero rows of prescribed forces stay zero.
    private static void Invert(TLanes* matrix, TLanes* column)
    {
        for (int pivot = 0; pivot < N; pivot++)
        {
            for (int a = 0; a < N; a++)
            {
                column[a] = matrix[At(a, pivot)];
            }

            TLanes inverse = TLanes.Inverse(column[pivot]);
            SubtractOuterProduct(matrix, column, inverse);
            for (int a = 0; a < N; a++)
            {
                matrix[At(a, pivot)] = a == pivot ? default(TLanes) - inverse : column[a] * inverse;
            }
        }

        for (int n = 0; n < Size; n++)
        {
            matrix[n] = default(TLanes) - matrix[n];
        }
    }

    private static void SubtractOuterProduct(TLanes* matrix, TLanes* vector, TLanes scale)
    {
        for (int a = 0; a < N; a++)
        {
            TLanes factor = default(TLanes) - scale * vector[a];
            for (int b = 0; b <= a; b++)
            {
                matrix[b] = TLanes.MulAdd(factor, vector[b], matrix[b]);
            }

            matrix += a + 1;
        }
    }
}
