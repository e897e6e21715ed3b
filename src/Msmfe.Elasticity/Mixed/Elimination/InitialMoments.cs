using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// The first moments of the initial stress on the faces at a batch of vertices. MSMFE-0's springs carry only the change from σ₀.
/// So −σ₀n acts on them as a traction does, on each cell's faces: it cancels between two cells where σ₀n is continuous, and on
/// the surface against a traction that matches it.
/// </summary>
internal sealed unsafe class InitialMoments<TLanes>(Body body, InitialStress stress, LoadedVertices<TLanes> vertices, Arena arena)
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int TwistsAt = VertexSprings<TLanes>.TwistsAt;

    // On the cell c about p, at [8p + c].
    private readonly TLanes* _twists = arena.TakeUnset<TLanes>(24);

    /// <summary>The springs' moments, plus those of σ₀ in the components that supports hold.</summary>
    public TLanes* OnSupports { get; } = arena.TakeUnset<TLanes>(VertexSprings<TLanes>.Count);

    private static Vec3 Whole => new(1, 1, 1);

    private VertexGroup Group => vertices.Group;

    /// <summary>Subtracts the loads from the moments on the corners' tilts.</summary>
    /// <param name="springs">The springs' moments.</param>
    public void Load(TLanes* springs, TLanes* onTilts)
    {
        Lanes.Clear(_twists, 24);
        new Span<TLanes>(springs, VertexSprings<TLanes>.Count).CopyTo(new Span<TLanes>(OnSupports, VertexSprings<TLanes>.Count));
        for (int lane = 0; lane < Group.Count; lane++)
        {
            for (int face = 0; face < Quarters.Faces; face++)
            {
                if (Group.IsSurface(lane, face, out Index3 cell, out Side side))
                {
                    LoadSurface(lane, face, side, body.Boundary.Held(cell, side), onTilts);
                }
                else if (Group.Entries[8 * lane + Quarters.LowerCell(face)] >= 0)
                {
                    LoadInterface(lane, face, onTilts);
                }
            }
        }
    }

    /// <summary>Follows <see cref="Load"/>. Subtracts the loads that twist the cells from a batch's moments.</summary>
    public void AddTwists(TLanes* forces) => Lanes.AddMultiple(TLanes.All(1), _twists, forces + Quarters.Forces, 24);

    private static ref double Lane(TLanes* vector, int lane) => ref VertexCompliance<TLanes>.Lane(vector, lane);

    // A rigid support keeps all of σ₀'s moment, and a free face lets all of it go. A spring keeps what it does not yield to.
    private void LoadSurface(int lane, int face, Side side, int held, TLanes* onTilts)
    {
        int d = side.Axis();
        int c = side.IsUpper() ? Quarters.LowerCell(face) : Quarters.UpperCell(face);
        (double bending, double twisting) = Compliances(lane, c, d);
        double Give(int i) => Lane(vertices.Compliance.Give + Quarters.Force(face, i), lane);
        double Kept(int i) => Quarters.Bit(held, i) * (i == d
            ? bending / (bending + Give(d))
            : twisting / (twisting + (Give(Quarters.Next(d)) + Give(Quarters.Previous(d))) / 2));

        var kept = new Vec3(Kept(0), Kept(1), Kept(2));
        Apply(lane, face, c, -side.Sign() * MomentsOf(lane, face, c, Whole - kept), onTilts);
        Vec3 reaction = MomentsOf(lane, face, c, kept);
        Lane(OnSupports + 2 * face, lane) += reaction.X;
        Lane(OnSupports + 2 * face + 1, lane) += reaction.Y;
        Lane(OnSupports + TwistsAt + d, lane) += reaction.Z;
    }

    // A couple on a face is shared as by two short beams, from the face to the cells' centres. The stiffer takes more.
    private void LoadInterface(int lane, int face, TLanes* onTilts)
    {
        int lower = Quarters.LowerCell(face);
        int upper = Quarters.UpperCell(face);
        Vec3 jump = MomentsOf(lane, face, upper, Whole) - MomentsOf(lane, face, lower, Whole);
        if (jump == default)
        {
            return;
        }

        (double bendBelow, double twistBelow) = Compliances(lane, lower, face >> 2);
        (double bendAbove, double twistAbove) = Compliances(lane, upper, face >> 2);
        double bend = bendAbove / (bendBelow + bendAbove);
        var onLower = new Vec3(bend * jump.X, bend * jump.Y, twistAbove / (twistBelow + twistAbove) * jump.Z);
        Apply(lane, face, lower, onLower, onTilts);
        Apply(lane, face, upper, jump - onLower, onTilts);
    }

    private (double Bending, double Twisting) Compliances(int lane, int c, int d)
    {
        ref readonly CellMaterial material = ref body.Materials.Kinds[Group.Signatures[lane].Kinds[c]];
        double depth = body.Units.Modulus * HalfWidth(lane, c, d);
        return (depth * material.Normal(d),
            depth * (material.PairShear(Quarters.Next(d)) + material.PairShear(Quarters.Previous(d))));
    }

    private double HalfWidth(int lane, int c, int axis) =>
        Lane(vertices.Compliance.HalfWidths + 2 * axis + Quarters.Bit(c, axis), lane);

    // Of a share of each component of σ₀e_d in the cell c: this quarter's moments on the two tilts, and the whole face's about d
    // if this quarter carries it. A rise of one from the face's centre to its edge gives a quarter of area a the moment a h_s/6.
    private Vec3 MomentsOf(int lane, int face, int c, Vec3 shares)
    {
        int d = face >> 2;
        int s = Quarters.Next(d);
        int t = Quarters.Previous(d);
        int entry = Group.Entries[8 * lane + c];
        Side side = Sides.Of(d, Quarters.Bit(c, d) == 0);
        double third = Lane(vertices.Compliance.Areas + face, lane) / (3 * body.Units.Stress);
        double Moment(int i, int along) => shares[i] * third * HalfWidth(lane, c, along) * stress.Rise(entry, side, i, along);
        return new Vec3(Moment(d, s), Moment(d, t), Quarters.CarriesTwist(face) ? 4 * (Moment(t, s) - Moment(s, t)) : 0);
    }

    private void Apply(int lane, int face, int c, Vec3 load, TLanes* onTilts)
    {
        int d = face >> 2;
        Lane(onTilts + 6 * c + 2 * d, lane) -= load.X;
        Lane(onTilts + 6 * c + 2 * d + 1, lane) -= load.Y;
        Lane(_twists + 8 * d + c, lane) -= load.Z;
    }
}
