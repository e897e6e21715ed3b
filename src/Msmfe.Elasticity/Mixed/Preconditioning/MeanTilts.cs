using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Preconditioning;

/// <summary>
/// What <see cref="FaceSprings"/> gains where cells are not cubes. A pair of MSMFE-0's springs between flat cells is stiff
/// against its mean stretch, and beside a free surface against its difference too. With the rotations ω of the pair's two
/// columns, the shear jump J between them, and the jump [·] across the pair, each of those is
///     β₁ [ω₁] + β₂ [ω₂] + [φ] J + a jump in displacement, which the network has already.
/// Each term becomes a spring of its own. All three vanish amid equal cells, but not at surfaces, in graded grids or between
/// materials. Without them the smoother would be far too weak there.
/// </summary>
internal static class MeanTilts
{
    /// <summary>Not where all cells are nearly cubes.</summary>
    public static bool AreNeeded(MixedBody body)
    {
        double least = double.MaxValue;
        double greatest = 0;
        for (int d = 0; d < 3; d++)
        {
            foreach (double width in body.Grid[d].Widths)
            {
                least = Math.Min(least, width);
                greatest = Math.Max(greatest, width);
            }
        }

        return body.Method.HasSprings && greatest > body.Tuning.MostAspectWithoutMeanTilts * least;
    }

    public static FaceSprings AddTo(FaceSprings springs, MixedBody body, Index3 cell, Side face)
    {
        (Vec3 translation, Vec3 rotation) = springs;
        for (Side other = Side.XMinus; other <= Side.ZPlus; other++)
        {
            if (other.Axis() != face.Axis())
            {
                rotation += Vec3.Along(3 - face.Axis() - other.Axis(), Pair(body, cell, face, other).Turning);
                translation += Vec3.Along(other.Axis(), Shearing(body, cell, other, face));
            }
        }

        return new FaceSprings(translation, rotation);
    }

    /// <summary>The stiffness between turning a cell and turning the next one beyond its face <paramref name="end"/>.</summary>
    public static double Between(MixedBody body, Index3 cell, Side face, Side end) => Pair(body, cell, face, end).Coupling;

    private static int Bit(int bits, int index) => (bits >> index) & 1;

    // Not double.Lerp, which cannot be precompiled.
    [MethodImpl(Inline)]
    private static double Mix(double first, double second, double share) => (1 - share) * first + share * second;

    // Of the pair that straddles the face `between`. Either column may lack its spring.
    private static double Shearing(MixedBody body, Index3 cell, Side face, Side between)
    {
        double own = Pair(body, cell, face, between).Shearing;
        Index3 next = cell.Step(between.Axis(), between.Sign());
        return own > 0 || body.Cells.EntryOf(next) < 0
            ? own
            : Pair(body, next, face, Sides.Of(between.Axis(), !between.IsUpper())).Shearing;
    }

    // The pair along the edge where the cell's face meets its face `end`, as its stiffness times β₁², β₁β₂ and θ₁[φ]².
    private static (double Turning, double Coupling, double Shearing) Pair(MixedBody body, Index3 cell, Side face, Side end)
    {
        int d = face.Axis(), s = end.Axis(), about = 3 - d - s;
        Index3 beyond = cell.Step(d, face.Sign());
        Index3 next = cell.Step(s, end.Sign());
        double near = body.Sizes.HalfWidth(d, cell[d]);
        double far = body.Cells.EntryOf(beyond) < 0 ? near : body.Sizes.HalfWidth(d, beyond[d]);
        double width = body.Sizes.HalfWidth(s, cell[s]);
        double nextWidth = body.Sizes.HalfWidth(s, next[s]);
        double ratio = (near + far) / (2 * Math.Max(width, nextWidth));
        if (ratio >= 1)
        {
            return default;
        }

        double weight = Weight(body, cell, face, s);
        if (weight is not > 0)
        {
            return default;
        }

        // As in SpringFactors.
        double nextWeight = Weight(body, next, face, s);
        double spring = weight * width * width;
        double nextSpring = nextWeight * nextWidth * nextWidth;
        double inSeries = spring / (spring + nextSpring) * nextSpring;
        spring *= Count(body, cell, face, end);
        nextSpring *= Count(body, next, face, Sides.Of(s, !end.IsUpper()));
        double total = spring + nextSpring;
        if (total == 0)
        {
            return default;
        }

        double share = Mix(weight / (weight + nextWeight), spring / total, Math.Min(1, ratio / FlatCells.MeanFades));
        double scale = (1 - ratio * ratio) * 2 * body.Sizes.HalfWidth(about, cell[about]) / (3 * body.Units.Modulus);
        double nearShare = ShearFaces.NearShare(body, cell, beyond, end, about);
        double margin = body.Tuning.MeanTiltMargin;
        (double Turning, double Coupling, double Shearing) sums = default;
        Add(scale * total, share, 1 - share);

        // Only springs that have moved resist a difference of the two tilts.
        double excess = spring / total * nextSpring - inSeries;
        if (excess != 0)
        {
            Add(scale * excess, 1, -1);
        }

        return sums;

        // A stiffness against own·e₁ + other·e₂.
        void Add(double stiffness, double own, double other)
        {
            double nearArm = ShearArm(body, cell, end, about, own, other);
            double farArm = body.Cells.EntryOf(beyond) < 0 ? nearArm : ShearArm(body, beyond, end, about, own, other);
            double arm = Mix(nearArm, farArm, nearShare);
            double turning = own - width * arm;
            sums.Turning += margin * stiffness * turning * turning;
            sums.Coupling += margin * stiffness * turning * (other - nextWidth * arm);
            sums.Shearing += stiffness * (farArm - nearArm) * (farArm - nearArm) * nearShare;
        }
    }

    // The half width along s over the face's compliance; zero where the face has no spring.
    private static double Weight(Body body, Index3 cell, Side face, int s)
    {
        int d = face.Axis();
        Index3 beyond = cell.Step(d, face.Sign());
        return body.Cells.EntryOf(cell) < 0 || (body.Cells.EntryOf(beyond) < 0 && Bit(body.Boundary.Held(cell, face), d) == 0)
            ? 0
            : body.Sizes.HalfWidth(s, cell[s]) / (body.Sizes.HalfWidth(d, cell[d]) * body.MaterialOf(cell).Normal(d)
                + body.Sizes.HalfWidth(d, beyond[d]) * body.MaterialOf(beyond).Normal(d) + FaceSprings.Give(body, cell, face)[d]);
    }

    // How many of the face's springs lie at this end, once those on outer corners have moved.
    private static int Count(MixedBody body, Index3 cell, Side face, Side end)
    {
        Index3 beyond = cell.Step(face.Axis(), face.Sign());
        int outer = body.OuterCorners[body.Block.Padded.Offset(cell)]
            & (body.Cells.EntryOf(beyond) < 0 ? -1 : body.OuterCorners[body.Block.Padded.Offset(beyond)]);
        int tilt = OuterCorners.Tilt(face.Axis(), end.Axis());
        int upper = end.IsUpper() ? 1 : 0;
        return 1 + Bit(outer, OuterCorners.Bit(tilt, 1 - upper)) - Bit(outer, OuterCorners.Bit(tilt, upper));
    }

    // The moment arm φ: a combination of the tilts of a cell and the next, for a unit shear jump between them.
    private static double ShearArm(Body body, Index3 cell, Side end, int about, double own, double other)
    {
        int s = end.Axis();
        Index3 next = cell.Step(s, end.Sign());
        if (body.Cells.EntryOf(next) < 0)
        {
            // Springs lengthen the half cell by as much material as would yield equally.
            double springs = FaceSprings.Give(body, cell, end)[3 - s - about] / body.MaterialOf(cell).PairShear(about);
            return Bit(body.Boundary.Held(cell, end), 3 - s - about) * own / (body.Sizes.HalfWidth(s, cell[s]) + springs);
        }

        double first = body.MaterialOf(cell).PairShear(about);
        double second = body.MaterialOf(next).PairShear(about);
        double compliance = body.Sizes.HalfWidth(s, cell[s]) * first + body.Sizes.HalfWidth(s, next[s]) * second;
        return (own * first + other * second) / compliance;
    }
}
