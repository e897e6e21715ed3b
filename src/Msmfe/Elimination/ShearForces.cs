using Msmfe.Simd;

namespace Msmfe.Elimination;

/// <summary>
/// The 24 shear forces at a vertex of isotropic cells. Their mass matrix is diagonal: force = κ·jump. MSMFE-1's rotation
/// about p frees the eight forces of that pair of their net moment, which subtracts r (r·jump).
/// </summary>
internal static unsafe class ShearForces<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int Count = 24;

    public static int Size(bool vertexRotation) => vertexRotation ? 2 * Count : Count;

    public static void Factor(VertexCompliance<TLanes> vertex, bool vertexRotation, TLanes* factors)
    {
        for (int face = 0; face < Quarters.Faces; face++)
        {
            TLanes spring = vertex.Areas[face] * vertex.Areas[face] * NormalForces<TLanes>.InverseMass(vertex, face);
            factors[face] = vertex.Free[Quarters.Faces + face] * spring;
            factors[Quarters.Faces + face] = vertex.Free[2 * Quarters.Faces + face] * spring;
        }

        for (int p = 0; p < 3 && vertexRotation; p++)
        {
            TLanes* r = factors + Count + 8 * p;
            TLanes stiffness = default;
            for (int n = 0; n < 8; n++)
            {
                r[n] = factors[Quarters.PairForce(p, n) - Quarters.Faces] * vertex.Levers[8 * p + n];
                stiffness += r[n] * vertex.Levers[8 * p + n];
            }

            // Along a free edge the rotation couples to nothing, and drops out.
            TLanes scale = TLanes.Sqrt(TLanes.Inverse(stiffness));
            for (int n = 0; n < 8; n++)
            {
                r[n] *= scale;
            }
        }
    }

    /// <summary>MSMFE-0: turns the shear jumps into forces, in place.</summary>
    public static void Solve(TLanes* factors, TLanes* values)
    {
        for (TLanes* end = values + Count; values < end; values += 4, factors += 4)
        {
            values[0] *= factors[0];
            values[1] *= factors[1];
            values[2] *= factors[2];
            values[3] *= factors[3];
        }
    }

    /// <summary>MSMFE-1: turns the shear jumps into forces, in place.</summary>
    public static void SolveWithRotation(TLanes* factors, TLanes* values)
    {
        SolvePair(factors, values, 4, 20, factors + Count);
        SolvePair(factors, values, 8, 12, factors + Count + 8);
        SolvePair(factors, values, 0, 16, factors + Count + 16);
    }

    [MethodImpl(Inline)]
    private static void SolvePair(TLanes* springs, TLanes* values, int first, int second, TLanes* r)
    {
        TLanes* a = values + first, b = values + second, ka = springs + first, kb = springs + second;
        TLanes a0 = a[0], a1 = a[1], a2 = a[2], a3 = a[3], b0 = b[0], b1 = b[1], b2 = b[2], b3 = b[3];
        TLanes r0 = r[0], r1 = r[1], r2 = r[2], r3 = r[3], r4 = r[4], r5 = r[5], r6 = r[6], r7 = r[7];
        TLanes turn = default(TLanes) - TLanes.MulAdd(r0, a0, TLanes.MulAdd(r1, a1, TLanes.MulAdd(r2, a2, r3 * a3)))
            - TLanes.MulAdd(r4, b0, TLanes.MulAdd(r5, b1, TLanes.MulAdd(r6, b2, r7 * b3)));
        a[0] = TLanes.MulAdd(r0, turn, ka[0] * a0);
        a[1] = TLanes.MulAdd(r1, turn, ka[1] * a1);
        a[2] = TLanes.MulAdd(r2, turn, ka[2] * a2);
        a[3] = TLanes.MulAdd(r3, turn, ka[3] * a3);
        b[0] = TLanes.MulAdd(r4, turn, kb[0] * b0);
        b[1] = TLanes.MulAdd(r5, turn, kb[1] * b1);
        b[2] = TLanes.MulAdd(r6, turn, kb[2] * b2);
        b[3] = TLanes.MulAdd(r7, turn, kb[3] * b3);
    }
}
