using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// The 24 shear forces at a vertex of isotropic or aligned orthotropic cells. Their mass matrix is diagonal: force = κ·jump.
/// MSMFE-1's rotation θ about p frees the eight forces of that pair of their net moment: with their moment arms ℓ,
///     force = κ (jump − ℓ θ),   θ = Σ κ ℓ jump / Σ κ ℓ².
/// </summary>
/// <param name="first">By face, κ along its first tangent.</param>
/// <param name="second">The same along its second tangent.</param>
[method: MethodImpl(Inline)]
internal readonly unsafe struct ShearForces<TLanes>(TLanes* first, TLanes* second)
    where TLanes : unmanaged, ILanes<TLanes>
{
    public TLanes* First { get; } = first;

    public TLanes* Second { get; } = second;

    /// <summary>
    /// For orthotropic cells: <see cref="SpringFactors{TLanes}.ShearCompliances"/> about each axis p, at <c>[8p + c]</c>.
    /// </summary>
    public TLanes* OrthotropicCompliances
    {
        [MethodImpl(Inline)]
        get => Second + Quarters.Faces;
    }

    /// <summary>Writes 1/Σ κ ℓ² for the three rotations. Along a free edge one couples to nothing, and gets zero.</summary>
    public void FactorRotations(VertexCompliance<TLanes> vertex, TLanes* pivots)
    {
        for (int p = 0; p < 3; p++)
        {
            TLanes stiffness = default;
            for (int n = 0; n < 8; n++)
            {
                TLanes arm = vertex.MomentArms[8 * p + n];
                stiffness += (n < 4 ? First : Second)[Quarters.PairForce(p, n) % Quarters.Faces] * arm * arm;
            }

            pivots[p] = TLanes.Inverse(stiffness);
        }
    }

    /// <summary>MSMFE-0: turns the shear jumps into forces, in place.</summary>
    public void Solve(TLanes* values)
    {
        for (int face = 0; face < Quarters.Faces; face++)
        {
            values[face] *= First[face];
            values[Quarters.Faces + face] *= Second[face];
        }
    }

    /// <summary>MSMFE-1: the same. A moment arm is the distance between two centres, wherever a force acts.</summary>
    public void SolveWithRotations(TLanes* halfWidths, TLanes* pivots, TLanes* values)
    {
        TLanes x = halfWidths[0] + halfWidths[1], y = halfWidths[2] + halfWidths[3], z = halfWidths[4] + halfWidths[5];
        SolvePair(values, 4, 8, new MomentArms(y), new MomentArms(z), pivots[0]);
        SolvePair(values, 8, 0, new MomentArms(z), new MomentArms(x), pivots[1]);
        SolvePair(values, 0, 4, new MomentArms(x), new MomentArms(y), pivots[2]);
    }

    /// <summary>The same, with a moment arm for each face.</summary>
    public void SolveWithArmsByFace(TLanes* arms, TLanes* pivots, TLanes* values)
    {
        SolvePair(values, 4, 8, new MomentArms(arms + 4), new MomentArms(arms + 8), pivots[0]);
        SolvePair(values, 8, 0, new MomentArms(arms + 8), new MomentArms(arms), pivots[1]);
        SolvePair(values, 0, 4, new MomentArms(arms), new MomentArms(arms + 4), pivots[2]);
    }

    // The rotation turns the four faces from s onwards against their first tangent, and those from t along their second.
    [MethodImpl(Inline)]
    private void SolvePair(TLanes* values, int s, int t, MomentArms onS, MomentArms onT, TLanes pivot)
    {
        TLanes* a = values + s, b = values + Quarters.Faces + t, ka = First + s, kb = Second + t;
        TLanes ka0 = ka[0], ka1 = ka[1], ka2 = ka[2], ka3 = ka[3], kb0 = kb[0], kb1 = kb[1], kb2 = kb[2], kb3 = kb[3];
        TLanes a0 = ka0 * a[0], a1 = ka1 * a[1], a2 = ka2 * a[2], a3 = ka3 * a[3];
        TLanes b0 = kb0 * b[0], b1 = kb1 * b[1], b2 = kb2 * b[2], b3 = kb3 * b[3];
        TLanes turn = pivot * (onT.Moment(b0, b1, b2, b3) - onS.Moment(a0, a1, a2, a3)), back = default(TLanes) - turn;
        a[0] = TLanes.MulAdd(ka0, onS.L0 * turn, a0);
        a[1] = TLanes.MulAdd(ka1, onS.L1 * turn, a1);
        a[2] = TLanes.MulAdd(ka2, onS.L2 * turn, a2);
        a[3] = TLanes.MulAdd(ka3, onS.L3 * turn, a3);
        b[0] = TLanes.MulAdd(kb0, onT.L0 * back, b0);
        b[1] = TLanes.MulAdd(kb1, onT.L1 * back, b1);
        b[2] = TLanes.MulAdd(kb2, onT.L2 * back, b2);
        b[3] = TLanes.MulAdd(kb3, onT.L3 * back, b3);
    }

    /// <summary>Of the four quarter faces that are normal to one axis.</summary>
    private readonly struct MomentArms
    {
        public readonly TLanes L0;
        public readonly TLanes L1;
        public readonly TLanes L2;
        public readonly TLanes L3;

        [MethodImpl(Inline)]
        public MomentArms(TLanes all)
        {
            L0 = all;
            L1 = all;
            L2 = all;
            L3 = all;
        }

        [MethodImpl(Inline)]
        public MomentArms(TLanes* each)
        {
            L0 = each[0];
            L1 = each[1];
            L2 = each[2];
            L3 = each[3];
        }

        [MethodImpl(Inline)]
        public TLanes Moment(TLanes f0, TLanes f1, TLanes f2, TLanes f3) =>
            TLanes.MulAdd(L0, f0, L1 * f1) + TLanes.MulAdd(L2, f2, L3 * f3);
    }
}
