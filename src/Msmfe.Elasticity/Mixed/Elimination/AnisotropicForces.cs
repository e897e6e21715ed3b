using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>All 36 forces at a vertex with an anisotropic cell, through the lower triangle of the inverse mass matrix.</summary>
internal static unsafe class AnisotropicForces<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public const int Size = N * (N + 1) / 2;

    private const int N = Quarters.Forces;

    public static void Factor(VertexCompliance<TLanes> vertex, bool vertexRotation, TLanes* stiffness)
    {
        TLanes* unit = stackalloc TLanes[N], column = stackalloc TLanes[N];
        for (int a = 0; a < N; a++)
        {
            new Span<TLanes>(column, N).Clear();
            unit[a] = vertex.Free[a];
            vertex.AddCornerProduct(Quarters.LowerCell(a % Quarters.Faces), unit, 1, column);
            vertex.AddCornerProduct(Quarters.UpperCell(a % Quarters.Faces), unit, 1, column);
            unit[a] = default;
            for (int b = 0; b <= a; b++)
            {
                stiffness[At(a, b)] = vertex.Free[b] * column[b];
            }
        }

        Invert(stiffness, column);
        if (vertexRotation)
        {
            for (int p = 0; p < 3; p++)
            {
                EliminateRotation(vertex.MomentArms + 8 * p, p, stiffness, column);
            }
        }
    }

    /// <summary>Turns the jumps into forces, in place.</summary>
    public static void Solve(TLanes* stiffness, TLanes* values)
    {
        TLanes* jumps = stackalloc TLanes[N];
        Buffer.MemoryCopy(values, jumps, N * sizeof(TLanes), N * sizeof(TLanes));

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

    private static int At(int a, int b) => a >= b ? a * (a + 1) / 2 + b : b * (b + 1) / 2 + a;

    // K ← K − Kc (Kc)ᵀ / cᵀKc, for the jumps c of a unit rotation about p. The forces then have no moment about p.
    private static void EliminateRotation(TLanes* momentArms, int p, TLanes* stiffness, TLanes* column)
    {
        new Span<TLanes>(column, N).Clear();
        for (int n = 0; n < 8; n++)
        {
            column[Quarters.PairForce(p, n)] = momentArms[n];
        }

        Solve(stiffness, column);
        TLanes moment = default;
        for (int n = 0; n < 8; n++)
        {
            moment += column[Quarters.PairForce(p, n)] * momentArms[n];
        }

        SubtractOuterProduct(stiffness, column, TLanes.Inverse(moment));
    }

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
