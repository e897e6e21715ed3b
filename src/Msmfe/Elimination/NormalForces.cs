using Msmfe.Simd;

namespace Msmfe.Elimination;

/// <summary>
/// The twelve normal forces at a vertex of isotropic cells. Their mass matrix is diagonal but for one rank-one term for
/// each cell, so that on the face between the cells a and b
///     σ = k (area·jump + p_a + p_b),   with   p_c = w_c tr σ_c.
/// The cells and faces form a cube's graph, in which no two of the cells 0, 3, 5 and 6 meet. Those are eliminated first,
/// and leave a 4×4 system for the cells 1, 2, 4 and 7. The factors are 26 numbers, where the inverse would be 78.
/// </summary>
internal static unsafe class NormalForces<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public const int Size = 26;

    // After the twelve k: the inverse pivots of the even cells, those of the odd cells, and the odd cells' multipliers.
    private const int EvenPivots = 12;
    private const int OddPivots = 16;
    private const int Multipliers = 20;

    private static ReadOnlySpan<byte> EvenCells => [0, 3, 5, 6];

    /// <summary>Writes the factors, in double precision.</summary>
    public static void Factor(VertexCompliance<TLanes> vertex, TLanes* factors)
    {
        TLanes* k = factors;
        for (int face = 0; face < Quarters.Faces; face++)
        {
            k[face] = vertex.Free[face] * InverseMass(vertex, face);
        }

        // The odd cells' matrix is diag(1/w) − coupling. The odd cell c has the row c / 2.
        TLanes* coupling = stackalloc TLanes[16];
        for (int even = 0; even < 4; even++)
        {
            int cell = EvenCells[even];
            TLanes pivot = factors[EvenPivots + even] =
                InversePivot(vertex, cell, k[Quarters.Face(cell, 0)] + k[Quarters.Face(cell, 1)] + k[Quarters.Face(cell, 2)]);
            for (int d = 0; d < 3; d++)
            {
                int row = (cell ^ (1 << d)) >> 1;
                TLanes spring = k[Quarters.Face(cell, d)];
                coupling[5 * row] += spring;
                for (int e = 0; e < 3; e++)
                {
                    coupling[4 * row + ((cell ^ (1 << e)) >> 1)] += spring * pivot * k[Quarters.Face(cell, e)];
                }
            }
        }

        for (int a = 0, next = Multipliers; a < 4; a++)
        {
            TLanes pivot = factors[OddPivots + a] = InversePivot(vertex, EvenCells[a] ^ 1, coupling[5 * a]);
            for (int b = a + 1; b < 4; b++)
            {
                TLanes multiplier = factors[next++] = coupling[4 * a + b] * pivot;
                for (int c = b; c < 4; c++)
                {
                    coupling[4 * b + c] += multiplier * coupling[4 * a + c];
                }
            }
        }
    }

    /// <summary>One over the diagonal mass of a stress on a quarter face, less the rank-one terms.</summary>
    public static TLanes InverseMass(VertexCompliance<TLanes> vertex, int face)
    {
        int lower = Quarters.LowerCell(face), upper = Quarters.UpperCell(face);
        return TLanes.Inverse(vertex.Volumes[lower] * vertex.Shear[lower] + vertex.Volumes[upper] * vertex.Shear[upper]);
    }

    /// <summary>Turns the twelve normal jumps into forces, in place.</summary>
    public static void Solve(TLanes* halfWidths, TLanes* factors, TLanes* values)
    {
        TLanes* h = halfWidths, k = factors, m = factors + Multipliers;

        // The stresses if Poisson's ratio were zero.
        TLanes s0 = h[2] * h[4] * k[0] * values[0], s1 = h[3] * h[4] * k[1] * values[1];
        TLanes s2 = h[2] * h[5] * k[2] * values[2], s3 = h[3] * h[5] * k[3] * values[3];
        TLanes s4 = h[4] * h[0] * k[4] * values[4], s5 = h[5] * h[0] * k[5] * values[5];
        TLanes s6 = h[4] * h[1] * k[6] * values[6], s7 = h[5] * h[1] * k[7] * values[7];
        TLanes s8 = h[0] * h[2] * k[8] * values[8], s9 = h[1] * h[2] * k[9] * values[9];
        TLanes s10 = h[0] * h[3] * k[10] * values[10], s11 = h[1] * h[3] * k[11] * values[11];

        // Parking a value in memory makes the compiler load the factors afresh, where it would keep them and spill.
        values[0] = s0;

        // Forward: the even cells, and then the odd ones.
        TLanes g0 = factors[EvenPivots], g3 = factors[EvenPivots + 1], g5 = factors[EvenPivots + 2], g6 = factors[EvenPivots + 3];
        TLanes p0 = g0 * (s0 + s4 + s8), p3 = g3 * (s1 + s6 + s11), p5 = g5 * (s2 + s7 + s9), p6 = g6 * (s3 + s5 + s10);
        TLanes r1 = TLanes.MulAdd(k[0], p0, s0) + TLanes.MulAdd(k[6], p3, s6) + TLanes.MulAdd(k[9], p5, s9);
        TLanes r2 = TLanes.MulAdd(k[1], p3, s1) + TLanes.MulAdd(k[4], p0, s4) + TLanes.MulAdd(k[10], p6, s10);
        TLanes r4 = TLanes.MulAdd(k[2], p5, s2) + TLanes.MulAdd(k[5], p6, s5) + TLanes.MulAdd(k[8], p0, s8);
        TLanes r7 = TLanes.MulAdd(k[3], p6, s3) + TLanes.MulAdd(k[7], p5, s7) + TLanes.MulAdd(k[11], p3, s11);
        r2 = TLanes.MulAdd(m[0], r1, r2);
        r4 = TLanes.MulAdd(m[3], r2, TLanes.MulAdd(m[1], r1, r4));
        r7 = TLanes.MulAdd(m[5], r4, TLanes.MulAdd(m[4], r2, TLanes.MulAdd(m[2], r1, r7)));

        values[1] = s1;

        // Back: the odd cells, and then the even ones.
        TLanes p7 = factors[OddPivots + 3] * r7;
        TLanes p4 = TLanes.MulAdd(m[5], p7, factors[OddPivots + 2] * r4);
        TLanes p2 = TLanes.MulAdd(m[3], p4, TLanes.MulAdd(m[4], p7, factors[OddPivots + 1] * r2));
        TLanes p1 = TLanes.MulAdd(m[0], p2, TLanes.MulAdd(m[1], p4, TLanes.MulAdd(m[2], p7, factors[OddPivots] * r1)));
        p0 = TLanes.MulAdd(g0, TLanes.MulAdd(k[0], p1, TLanes.MulAdd(k[4], p2, k[8] * p4)), p0);
        p3 = TLanes.MulAdd(g3, TLanes.MulAdd(k[6], p1, TLanes.MulAdd(k[1], p2, k[11] * p7)), p3);
        p5 = TLanes.MulAdd(g5, TLanes.MulAdd(k[9], p1, TLanes.MulAdd(k[2], p4, k[7] * p7)), p5);
        p6 = TLanes.MulAdd(g6, TLanes.MulAdd(k[10], p2, TLanes.MulAdd(k[5], p4, k[3] * p7)), p6);

        TLanes x0 = h[0], x1 = h[1], y0 = h[2], y1 = h[3], z0 = h[4], z1 = h[5];
        values[0] = y0 * z0 * TLanes.MulAdd(k[0], p0 + p1, values[0]);
        values[1] = y1 * z0 * TLanes.MulAdd(k[1], p2 + p3, values[1]);
        values[2] = y0 * z1 * TLanes.MulAdd(k[2], p4 + p5, s2);
        values[3] = y1 * z1 * TLanes.MulAdd(k[3], p6 + p7, s3);
        values[4] = z0 * x0 * TLanes.MulAdd(k[4], p0 + p2, s4);
        values[5] = z1 * x0 * TLanes.MulAdd(k[5], p4 + p6, s5);
        values[6] = z0 * x1 * TLanes.MulAdd(k[6], p1 + p3, s6);
        values[7] = z1 * x1 * TLanes.MulAdd(k[7], p5 + p7, s7);
        values[8] = x0 * y0 * TLanes.MulAdd(k[8], p0 + p4, s8);
        values[9] = x1 * y0 * TLanes.MulAdd(k[9], p1 + p5, s9);
        values[10] = x0 * y1 * TLanes.MulAdd(k[10], p2 + p6, s10);
        values[11] = x1 * y1 * TLanes.MulAdd(k[11], p3 + p7, s11);
    }

    // 1/(1/w − coupling), written so that w = 0, which is ν = 0 or a void, needs no special case.
    private static TLanes InversePivot(VertexCompliance<TLanes> vertex, int cell, TLanes coupling)
    {
        TLanes w = TLanes.All(1.0 / 3) * vertex.Volumes[cell] * (vertex.Shear[cell] - vertex.Bulk[cell]);
        return w * TLanes.Inverse(TLanes.All(1) - w * coupling);
    }
}
