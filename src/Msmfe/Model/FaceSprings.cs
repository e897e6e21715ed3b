using Msmfe.Geometry;

namespace Msmfe.Model;

/// <summary>
/// The stiffness of a face against the jump in rigid motion between its two cells, or between a cell and its support,
/// in the solver's units. The face is normal to d, and s and t follow d cyclically.
/// </summary>
/// <param name="Translation">By Cartesian component. In shear it is MSMFE-0's own; along d it neglects Poisson's effect.</param>
/// <param name="Rotation">The springs of the stabilized coupling, by component of the axial vector.</param>
internal readonly record struct FaceSprings(Vec3 Translation, Vec3 Rotation)
{
    /// <summary>Of the face between two solid cells, the second being the upper one along d.</summary>
    public static FaceSprings Between(Body body, Index3 lower, int d)
    {
        Index3 upper = lower.Step(d, 1);
        ref readonly CellMaterial first = ref body.MaterialOf(lower);
        ref readonly CellMaterial second = ref body.MaterialOf(upper);
        double below = body.HalfWidth(d, lower[d]), above = body.HalfWidth(d, upper[d]);
        double stretch = below * first.Uncoupled(d) + above * second.Uncoupled(d);
        Vec3 firstCompliance = Compliance(first, d), secondCompliance = Compliance(second, d);
        double firstShear = firstCompliance.Y + firstCompliance.Z, secondShear = secondCompliance.Y + secondCompliance.Z;

        // The rotation truly jumps where the shear modulus does, so there the springs must give way.
        double weight = Math.Min(firstShear, secondShear) / Math.Max(firstShear, secondShear);
        int thin = body.ThinAxes[body.EntryOf(lower)] | body.ThinAxes[body.EntryOf(upper)];
        return Of(body, lower, d, below * firstCompliance + above * secondCompliance, stretch, below + above, thin, weight);
    }

    /// <summary>Of a face on a side of the grid. Only a member one cell thick has its rotation tied to the support's.</summary>
    public static FaceSprings ToSupport(Body body, Index3 cell, Side side)
    {
        int d = side.Axis(), s = (d + 1) % 3, t = (d + 2) % 3;
        int held = body.Boundary.Held(cell, side), thin = body.ThinAxes[body.EntryOf(cell)];
        double half = body.HalfWidth(d, cell[d]);
        ref readonly CellMaterial material = ref body.MaterialOf(cell);
        FaceSprings full = Of(body, cell, d, half * Compliance(material, d), half * material.Uncoupled(d), 2 * half, thin, 1);
        int twist = Bit(held, s) * Bit(held, t) * (Bit(thin, s) | Bit(thin, t));
        Vec3 tied = Cyclic(d, twist, Bit(held, d) * Bit(thin, t), Bit(held, d) * Bit(thin, s));
        return new FaceSprings(
            new Vec3(Bit(held, 0) * full.Translation.X, Bit(held, 1) * full.Translation.Y, Bit(held, 2) * full.Translation.Z),
            new Vec3(tied.X * full.Rotation.X, tied.Y * full.Rotation.Y, tied.Z * full.Rotation.Z));
    }

    [MethodImpl(Inline)]
    private static int Bit(int bits, int axis) => (bits >> axis) & 1;

    [MethodImpl(Inline)]
    private static Vec3 Cyclic(int d, double alongD, double alongS, double alongT) =>
        d == 0 ? new(alongD, alongS, alongT) : d == 1 ? new(alongT, alongD, alongS) : new(alongS, alongT, alongD);

    // Against tractions along d, s and t.
    [MethodImpl(Inline)]
    private static Vec3 Compliance(in CellMaterial material, int d) =>
        new(material.Normal(d), material.PairShear((d + 2) % 3), material.PairShear((d + 1) % 3));

    private static FaceSprings Of(
        Body body, Index3 cell, int d, Vec3 compliance, double stretch, double distance, int thin, double weight)
    {
        int s = (d + 1) % 3, t = (d + 2) % 3;
        double widthS = 2 * body.HalfWidth(s, cell[s]), widthT = 2 * body.HalfWidth(t, cell[t]);
        double area = widthS * widthT / body.Units.Modulus, normal = area / compliance.X;

        // Capping the depth at the distance between centres keeps flat cells from locking. A thin member needs all of it.
        double depthS = Bit(thin, s) == 1 ? widthS : Math.Min(widthS, distance);
        double depthT = Bit(thin, t) == 1 ? widthT : Math.Min(widthT, distance);
        double depth = Math.Min(depthS, depthT);
        double twist = area * depth * depth / (6 * (compliance.Y + compliance.Z));
        return new FaceSprings(
            Cyclic(d, area / stretch, area / compliance.Y, area / compliance.Z),
            weight * Cyclic(d, twist, normal * depthT * depthT / 12, normal * depthS * depthS / 12));
    }
}
