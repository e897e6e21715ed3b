using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Preconditioning;

/// <summary>
/// The preconditioner's picture of a face: its stiffness against the jump in rigid motion between its two cells, or between a
/// cell and its support, in the solver's units. The face is normal to d, and s and t follow d cyclically.
/// </summary>
/// <param name="Translation">By Cartesian component. Along d it neglects Poisson's effect.</param>
/// <param name="Rotation">By component of the axial vector. It stands for the springs on the face's tilt and twist.</param>
internal readonly record struct FaceSprings(Vec3 Translation, Vec3 Rotation)
{
    /// <summary>Of a solid cell's face that has a solid cell or a support beyond it. It reads no other cell.</summary>
    public static FaceSprings Of(MixedBody body, Index3 cell, Side side)
    {
        int d = side.Axis(), s = (d + 1) % 3, t = (d + 2) % 3;
        Index3 beyond = cell.Step(d, side.Sign());
        bool isSupport = body.Cells.EntryOf(beyond) < 0;
        int joined = isSupport ? body.Boundary.Held(cell, side) : Quarters.AllComponents;
        double near = body.Sizes.HalfWidth(d, cell[d]);
        double far = body.Sizes.HalfWidth(d, beyond[d]);
        ref readonly CellMaterial first = ref body.MaterialOf(cell);
        ref readonly CellMaterial second = ref body.MaterialOf(beyond);
        Vec3 give = isSupport ? Give(body, cell, side) : default;
        double stretch = near * first.Uncoupled(d) + far * second.Uncoupled(d) + give[d];
        double shearS = near * first.PairShear(t) + far * second.PairShear(t) + give[s];
        double shearT = near * first.PairShear(s) + far * second.PairShear(s) + give[t];
        double widthS = 2 * body.Sizes.HalfWidth(s, cell[s]);
        double widthT = 2 * body.Sizes.HalfWidth(t, cell[t]);
        double area = widthS * widthT / body.Units.Modulus;
        // Each stiffness is the area over the two half cells' compliances in series, or zero where nothing joins them.
        Vec3 translation = Cyclic(d, Bit(joined, d) / stretch, Bit(joined, s) / shearS, Bit(joined, t) / shearT);
        if (isSupport && !body.Method.HasSprings)
        {
            return new FaceSprings(area * translation, default);
        }

        // A beam's EI/δ, for a depth of at most the distance δ between the centres: flat cells hardly resist turning.
        double distance = isSupport ? 2 * near : near + far;
        double depthS = Math.Min(widthS, distance);
        double depthT = Math.Min(widthT, distance);
        double bending = Bit(joined, d) / (12 * (near * first.Normal(d) + far * second.Normal(d) + give[d]));
        double depth = body.Method.HasSprings ? Math.Min(widthS, widthT) : Math.Min(depthS, depthT);
        double twist = Bit(joined, s) * Bit(joined, t) * depth * depth / (6 * (shearS + shearT));
        return new FaceSprings(area * translation, area * Cyclic(d, twist, bending * depthT * depthT, bending * depthS * depthS));
    }

    /// <summary>What a support's springs yield, in the unit of a half width times a cell's compliance.</summary>
    public static Vec3 Give(Body body, Index3 cell, Side side) => 1 / body.Units.Length * body.Boundary.Give(cell, side);

    [MethodImpl(Inline)]
    private static int Bit(int bits, int axis) => (bits >> axis) & 1;

    [MethodImpl(Inline)]
    private static Vec3 Cyclic(int d, double alongD, double alongS, double alongT) =>
        d == 0 ? new(alongD, alongS, alongT) : d == 1 ? new(alongT, alongD, alongS) : new(alongS, alongT, alongD);
}
