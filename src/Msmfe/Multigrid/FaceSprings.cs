using Msmfe.Geometry;
using Msmfe.Model;

namespace Msmfe.Multigrid;

/// <summary>
/// The preconditioner's picture of a face: its stiffness against the jump in rigid motion between its two cells, or between a
/// cell and its support, in the solver's units. The face is normal to d, and s and t follow d cyclically.
/// </summary>
/// <param name="Translation">By Cartesian component. In shear it is MSMFE-0's own; along d it neglects Poisson's effect.</param>
/// <param name="Rotation">By component of the axial vector. It stands for the springs on the face's tilt and twist.</param>
internal readonly record struct FaceSprings(Vec3 Translation, Vec3 Rotation)
{
    public static double[] P = [.. (Environment.GetEnvironmentVariable("P") ?? "1,1,1,1").Split(',').Select(double.Parse)];

    /// <summary>Of a solid cell's face that has a solid cell or a support beyond it.</summary>
    public static FaceSprings Of(Body body, Index3 cell, Side side)
    {
        int d = side.Axis(), s = (d + 1) % 3, t = (d + 2) % 3;
        Index3 beyond = cell.Step(d, side.Sign());
        bool isSupport = body.EntryOf(beyond) < 0;
        int joined = isSupport ? body.Boundary.Held(cell, side) : 7;
        double near = body.HalfWidth(d, cell[d]), far = body.HalfWidth(d, beyond[d]);
        ref readonly CellMaterial first = ref body.MaterialOf(cell), second = ref body.MaterialOf(beyond);
        double stretch = near * first.Uncoupled(d) + far * second.Uncoupled(d);
        double shearS = near * first.PairShear(t) + far * second.PairShear(t);
        double shearT = near * first.PairShear(s) + far * second.PairShear(s);
        double widthS = 2 * body.HalfWidth(s, cell[s]), widthT = 2 * body.HalfWidth(t, cell[t]);
        double area = widthS * widthT / body.Units.Modulus, depth = Math.Min(widthS, widthT);
        double bending = P[0] * Bit(joined, d) * area / (12 * (near * first.Normal(d) + far * second.Normal(d)));
        if (!body.HasSprings) { depth = Math.Min(depth, isSupport ? 2 * near : near + far); if (isSupport) { bending = 0; depth = 0; } }
        return new FaceSprings(
            Cyclic(d, Bit(joined, d) * area / stretch, Bit(joined, s) * area / shearS + Shear(body, cell, side, s), Bit(joined, t) * area / shearT + Shear(body, cell, side, t)),
            Cyclic(
                d, Bit(joined, s) * Bit(joined, t) * area * depth * depth / (6 * (shearS + shearT)),
                bending * widthT * widthT * Cap(body, cell, side, t) + Turn(body, cell, side, t),
                bending * widthS * widthS * Cap(body, cell, side, s) + Turn(body, cell, side, s)));
    }

    /// <summary>Whether the face's springs depend on more than its own two cells.</summary>
    public static bool ReadsNeighbours(Body body, Index3 cell, Side side) => body.HasSprings;

    [MethodImpl(Inline)]
    private static int Bit(int bits, int axis) => (bits >> axis) & 1;

    [MethodImpl(Inline)]
    private static Vec3 Cyclic(int d, double alongD, double alongS, double alongT) =>
        d == 0 ? new(alongD, alongS, alongT) : d == 1 ? new(alongT, alongD, alongS) : new(alongS, alongT, alongD);

    // ρ: the distance between the centres across the face, over the face's width along s.
    private static double Ratio(Body body, Index3 cell, Side side, int s)
    {
        int d = side.Axis();
        double near = body.HalfWidth(d, cell[d]), far = body.HalfWidth(d, cell[d] + side.Sign());
        return (near + (far > 0 ? far : near)) / (2 * body.HalfWidth(s, cell[s]));
    }

    private static double Cap(Body body, Index3 cell, Side side, int s) => Math.Pow(Math.Min(1, Ratio(body, cell, side, s)), 2);

    private static double Turn(Body body, Index3 cell, Side side, int s) =>
        P[1] * (MeanTilt(body, cell, side, Sides.Of(s, false)).Turn + MeanTilt(body, cell, side, Sides.Of(s, true)).Turn);

    private static double Shear(Body body, Index3 cell, Side end, int d)
    {
        double Of(Side side)
        {
            double own = MeanTilt(body, cell, side, end).Shear;
            Index3 next = cell.Step(end.Axis(), end.Sign());
            return own > 0 || body.EntryOf(next) < 0 ? own : MeanTilt(body, next, side, Sides.Of(end.Axis(), !end.IsUpper())).Shear;
        }

        return P[3] * (Of(Sides.Of(d, false)) + Of(Sides.Of(d, true)));
    }

    private static (double Turn, double Shear) MeanTilt(Body body, Index3 cell, Side side, Side end)
    {
        int d = side.Axis(), s = end.Axis(), p = 3 - d - s, tilt = OuterCorners.Tilt(d, s);
        double ratio = Ratio(body, cell, side, s);
        Index3 beyond = cell.Step(d, side.Sign());
        bool isSupport = body.EntryOf(beyond) < 0;
        if (ratio >= 1 || !body.HasSprings || (isSupport && Bit(body.Boundary.Held(cell, side), d) == 0))
        {
            return default;
        }

        ReadOnlySpan<Index3> cells = isSupport ? [cell] : [cell, beyond];
        double h1 = body.HalfWidth(s, cell[s]), h2 = body.HalfWidth(s, cell[s] + end.Sign());
        double compliance = 0, nextCompliance = 0;
        int outer = -1, nextOuter = -1;
        bool hasPartner = !isSupport || Bit(body.Boundary.Held(cell.Step(s, end.Sign()), side), d) == 1;
        foreach (Index3 own in cells)
        {
            Index3 next = own.Step(s, end.Sign());
            outer &= body.OuterCorners[body.Block.Padded.Offset(own)];
            nextOuter &= body.OuterCorners[body.Block.Padded.Offset(next)];
            hasPartner &= body.EntryOf(next) >= 0;
            compliance += body.HalfWidth(d, own[d]) * body.MaterialOf(own).Normal(d);
            nextCompliance += body.HalfWidth(d, own[d]) * body.MaterialOf(next).Normal(d);
        }

        int upper = end.IsUpper() ? 1 : 0;
        int moved = Bit(outer, OuterCorners.Bit(tilt, 1 - upper)) - Bit(outer, OuterCorners.Bit(tilt, upper));
        double g1 = h1 / compliance, g2 = hasPartner ? h2 / nextCompliance : 0, theta = g1 / (g1 + g2);
        double total = (1 - ratio * ratio) * 2 * body.HalfWidth(p, cell[p]) / 3 / body.Units.Modulus
            * (g1 * h1 * h1 * (1 + moved) + g2 * h2 * h2 * (1 + Bit(nextOuter, OuterCorners.Bit(tilt, upper))));
        Span<double> phi = [0, 0];
        for (int n = 0; n < cells.Length; n++)
        {
            Index3 own = cells[n], next = own.Step(s, end.Sign());
            double s1 = body.MaterialOf(own).PairShear(p), s2 = body.MaterialOf(next).PairShear(p);
            phi[n] = body.EntryOf(next) < 0 ? Bit(body.Boundary.Held(own, end), d) * theta / h1 : (theta * s1 + (1 - theta) * s2) / (h1 * s1 + h2 * s2);
        }

        phi[1] = isSupport ? phi[0] : phi[1];
        double beta = theta - h1 * (phi[0] + phi[1]) / 2;
        return (total * beta * beta, total * Math.Pow(phi[1] - phi[0], 2) / 2);
    }
}
