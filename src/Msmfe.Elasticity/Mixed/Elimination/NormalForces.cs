using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// The twelve normal forces at a vertex of isotropic cells. Their mass matrix is diagonal but for one rank-one term for
/// each cell, so that on the face between the cells a and b, whose half widths across it are h_a and h_b,
///     force = κ (jump + h_a q_a + h_b q_b),   with   q_c = w_c Σ h_c force   over the cell's three faces.
/// The cells and faces form a cube's graph, in which no two of the cells 0, 3, 5 and 6 meet. Those are eliminated first,
/// and leave a 4×4 system for the cells 1, 2, 4 and 7. The factors are 26 numbers, where the inverse would be 78.
/// </summary>
internal static unsafe class NormalForces<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public const int Size = 26;

    // After the twelve κ: the inverse pivots of the even cells, those of the odd cells, and the odd cells' multipliers.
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
            k[face] = vertex.Spring(face);
        }

        // The odd cells' matrix is diag(1/w) − coupling. The odd cell c has the row c / 2.
        TLanes* coupling = stackalloc TLanes[16], links = stackalloc TLanes[3];
        for (int even = 0; even < 4; even++)
        {
            int cell = EvenCells[even];
            TLanes diagonal = default;
            for (int d = 0; d < 3; d++)
            {
                int odd = cell ^ (1 << d);
                TLanes spring = k[Quarters.Face(cell, d)], near = vertex.HalfWidth(cell, d), far = vertex.HalfWidth(odd, d);
                diagonal += spring * near * near;
                coupling[5 * (odd >> 1)] += spring * far * far;
                links[d] = spring * near * far;
            }

            TLanes pivot = InversePivot(vertex, cell, diagonal);
            factors[EvenPivots + even] = pivot;
            for (int d = 0; d < 3; d++)
            {
                for (int e = 0; e < 3; e++)
                {
                    coupling[4 * ((cell ^ (1 << d)) >> 1) + ((cell ^ (1 << e)) >> 1)] += links[d] * pivot * links[e];
                }
            }
        }

        // An LDLᵀ factorization of the odd cells' 4×4 matrix.
        int next = Multipliers;
        for (int a = 0; a < 4; a++)
        {
            TLanes pivot = InversePivot(vertex, EvenCells[a] ^ 1, coupling[5 * a]);
            factors[OddPivots + a] = pivot;
            for (int b = a + 1; b < 4; b++)
            {
                TLanes multiplier = coupling[4 * a + b] * pivot;
                factors[next++] = multiplier;
                for (int c = b; c < 4; c++)
                {
                    coupling[4 * b + c] += multiplier * coupling[4 * a + c];
                }
            }
        }
    }

    /// <summary>Turns the twelve normal jumps into forces, in place.</summary>
    public static void Solve(TLanes* halfWidths, TLanes* factors, TLanes* values)
    {
        TLanes* k = factors, m = factors + Multipliers, g = factors + EvenPivots, v = values;
        TLanes x0 = halfWidths[0], x1 = halfWidths[1], y0 = halfWidths[2], y1 = halfWidths[3];
        TLanes z0 = halfWidths[4], z1 = halfWidths[5];

        // Forward: each even cell relieves its three faces, whose forces then load the odd cells.
        var c0 = new EvenCell(k, 0, 4, 8, x0, y0, z0, g[0], v[0], v[4], v[8]);
        var c3 = new EvenCell(k, 1, 6, 11, x1, y1, z0, g[1], v[1], v[6], v[11]);
        var c5 = new EvenCell(k, 2, 7, 9, x1, y0, z1, g[2], v[2], v[7], v[9]);
        var c6 = new EvenCell(k, 3, 5, 10, x0, y1, z1, g[3], v[3], v[5], v[10]);
        TLanes r1 = Sum(x1, c0.X, y0, c3.Y, z0, c5.Z), r2 = Sum(x0, c3.X, y1, c0.Y, z0, c6.Z);
        TLanes r4 = Sum(x0, c5.X, y0, c6.Y, z1, c0.Z), r7 = Sum(x1, c6.X, y1, c5.Y, z1, c3.Z);
        r2 = TLanes.MulAdd(m[0], r1, r2);
        r4 = TLanes.MulAdd(m[3], r2, TLanes.MulAdd(m[1], r1, r4));
        r7 = TLanes.MulAdd(m[5], r4, TLanes.MulAdd(m[4], r2, TLanes.MulAdd(m[2], r1, r7)));

        // Back: the odd cells' q add to the jumps, and the even cells answer again.
        TLanes q7 = factors[OddPivots + 3] * r7;
        TLanes q4 = TLanes.MulAdd(m[5], q7, factors[OddPivots + 2] * r4);
        TLanes q2 = TLanes.MulAdd(m[3], q4, TLanes.MulAdd(m[4], q7, factors[OddPivots + 1] * r2));
        TLanes q1 = TLanes.MulAdd(m[0], q2, TLanes.MulAdd(m[1], q4, TLanes.MulAdd(m[2], q7, factors[OddPivots] * r1)));
        Finish(k, v, 0, 4, 8, x0, y0, z0, g[0], x1, q1, y1, q2, z1, q4);
        Finish(k, v, 1, 6, 11, x1, y1, z0, g[1], x0, q2, y0, q1, z1, q7);
        Finish(k, v, 2, 7, 9, x1, y0, z1, g[2], x0, q4, y1, q7, z0, q1);
        Finish(k, v, 3, 5, 10, x0, y1, z1, g[3], x1, q7, y0, q4, z0, q2);
    }

    [MethodImpl(Inline)]
    private static TLanes Sum(TLanes a, TLanes x, TLanes b, TLanes y, TLanes c, TLanes z) =>
        TLanes.MulAdd(a, x, TLanes.MulAdd(b, y, c * z));

    [MethodImpl(Inline)]
    private static void Finish(
        TLanes* k, TLanes* v, int x, int y, int z, TLanes hx, TLanes hy, TLanes hz, TLanes pivot,
        TLanes farX, TLanes qx, TLanes farY, TLanes qy, TLanes farZ, TLanes qz)
    {
        var cell = new EvenCell(k, x, y, z, hx, hy, hz, pivot,
            TLanes.MulAdd(farX, qx, v[x]), TLanes.MulAdd(farY, qy, v[y]), TLanes.MulAdd(farZ, qz, v[z]));
        v[x] = cell.X;
        v[y] = cell.Y;
        v[z] = cell.Z;
    }

    // 1/(1/w − coupling), written so that w = 0, which is ν = 0 or a void, needs no special case.
    private static TLanes InversePivot(VertexCompliance<TLanes> vertex, int cell, TLanes coupling)
    {
        TLanes softening = vertex.Shear[cell] - vertex.Bulk[cell];
        return softening * TLanes.Inverse(TLanes.All(3) * vertex.Volumes[cell] - softening * coupling);
    }

    /// <summary>The forces on the faces x, y and z of an even cell, for jumps that hold all but its own q.</summary>
    private readonly struct EvenCell
    {
        public readonly TLanes X;
        public readonly TLanes Y;
        public readonly TLanes Z;

        [MethodImpl(Inline)]
        public EvenCell(
            TLanes* k, int x, int y, int z, TLanes hx, TLanes hy, TLanes hz, TLanes pivot, TLanes jx, TLanes jy, TLanes jz)
        {
            TLanes kx = k[x], ky = k[y], kz = k[z], q = pivot * Sum(hx, kx * jx, hy, ky * jy, hz, kz * jz);
            X = kx * TLanes.MulAdd(hx, q, jx);
            Y = ky * TLanes.MulAdd(hy, q, jy);
            Z = kz * TLanes.MulAdd(hz, q, jz);
        }
    }
}
