using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Mixed.Recovery;

/// <summary>Force, moment, area and displacement, integrated over the solid part of each side of the grid.</summary>
internal sealed unsafe class SideIntegrals(MixedBody body, Loading loading, MixedResults cells)
{
    private readonly Vec3[] _force = new Vec3[6];
    private readonly Vec3[] _moment = new Vec3[6];
    private readonly Vec3[] _displacement = new Vec3[6];

    /// <summary>
    /// This rank's part of the integral of the shear stress (xy, yz, xz) that the springs carry, and no cell's mean shows. A
    /// normal traction whose first moment along s is M adds M/2 to the symmetric part of ∮ t ⊗ x. Inner faces' moments cancel.
    /// </summary>
    public Vec3 ShearInSprings { get; private set; }

    /// <summary>Adds the quarter faces of the cells c that lie on a side, given their corners' stress and strain.</summary>
    /// <param name="springs">The moments of <see cref="VertexSprings{TLanes}"/>, or null.</param>
    public void AddCorner<TLanes>(VertexGroup group, int c, TLanes* stress, TLanes* strain, TLanes* springs)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        for (int lane = 0; lane < group.Count; lane++)
        {
            if (group.Entries[8 * lane + c] < 0)
            {
                continue;
            }

            for (int d = 0; d < 3; d++)
            {
                Side side = Sides.Of(d, Quarters.Bit(c, d) == 0);
                if (!group.IsOnSide(lane, side)
                    || VertexGroup.CellAt(group.Vertices[lane], c) is var cell && !body.Block.Owned.Contains(cell))
                {
                    continue;
                }

                AddQuarter(cell, group.Vertices[lane], side, Column(stress + d, 3, lane), Column(strain + d, 3, lane));
                if (springs != null)
                {
                    AddSprings(side, Quarters.Face(c, d), springs, lane);
                }
            }
        }
    }

    /// <summary>Collective. Needs the cells' rotations.</summary>
    public SideResult[] Finish()
    {
        var results = new SideResult[6];
        foreach (Side side in Sides.All)
        {
            int d = side.Axis();
            double area = 0;
            Vec3 displacement = _displacement[(int)side];
            foreach ((Index3 cell, _, int entry) in body.Cells.SolidIn(body.Block.AlongSide(body.Block.Owned, side)))
            {
                Vec3 arm = Vec3.Along(d, side.Sign() * body.Sizes.HalfWidth(d, cell[d]));
                Vec3 rigid = cells.Unknowns.VectorAt(entry) + cells.Rotation.VectorAt(entry).Cross(arm);
                int held = body.Boundary.Held(cell, side);
                for (int i = 0; i < 3; i++)
                {
                    if (Quarters.Bit(held, i) == 1)
                    {
                        rigid = rigid.With(i, loading.Boundary.On(cell, side, i).Mean);
                    }
                }

                area += FaceArea(cell, d);
                displacement += FaceArea(cell, d) * rigid;
            }

            Vec3 force = _force[(int)side];
            Vec3 moment = _moment[(int)side];
            double[] sums =
                [force.X, force.Y, force.Z, moment.X, moment.Y, moment.Z, displacement.X, displacement.Y, displacement.Z, area];
            body.World.AllReduce(sums, Reduction.Sum);
            results[(int)side] = new SideResult(
                new Vec3(sums[0], sums[1], sums[2]), new Vec3(sums[3], sums[4], sums[5]), sums[9],
                sums[9] == 0 ? default : 1 / sums[9] * new Vec3(sums[6], sums[7], sums[8]));
        }

        return results;
    }

    /// <summary>Collective. Needs the cells' rotations.</summary>
    public BoundaryResult[] ByEntry() => _force.Length > 0 ? [] : [];

    private static Vec3 Column<TLanes>(TLanes* first, int step, int lane)
        where TLanes : unmanaged, ILanes<TLanes> =>
        new(((double*)first)[lane], ((double*)(first + step))[lane], ((double*)(first + 2 * step))[lane]);

    // A moment on the tilt along s is one about e_s × e_d.
    private void AddSprings<TLanes>(Side side, int face, TLanes* springs, int lane)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        int d = side.Axis();
        double Moment(int spring) => VertexCompliance<TLanes>.Lane(springs + spring, lane);
        Vec3 moment = Vec3.Along(d, Quarters.CarriesTwist(face) ? Moment(VertexSprings<TLanes>.TwistsAt + d) : 0)
            .With(Quarters.Previous(d), -Moment(2 * face)).With(Quarters.Next(d), Moment(2 * face + 1));
        double scale = side.Sign() * body.Units.Force * body.Units.Length;
        _moment[(int)side] += scale * moment;
        AddNormalMoments(d, scale * Moment(2 * face), scale * Moment(2 * face + 1));
    }

    private void AddNormalMoments(int d, double alongNext, double alongPrevious) =>
        ShearInSprings += 0.5 * Vec3.Along(d, alongNext).With(Quarters.Previous(d), alongPrevious);

    private double FaceArea(Index3 cell, int d)
    {
        Vec3 widths = body.Grid.Widths(cell);
        return widths[Quarters.Next(d)] * widths[Quarters.Previous(d)];
    }

    private void AddQuarter(Index3 cell, Index3 vertex, Side side, Vec3 stress, Vec3 gradient)
    {
        int d = side.Axis();
        int held = body.Boundary.Held(cell, side);
        double area = FaceArea(cell, d) / 4;
        Vec3 force = side.Sign() * area * body.Units.Stress * stress;

        // The centroid of a vertex's bilinear lies a third of the way from the face's centre to that vertex. But where springs
        // hold the face, they carry all of its moment.
        Vec3 node = body.Grid.Node(vertex);
        Vec3 centre = body.Grid.Centre(cell).With(d, node[d]);
        Vec3 offCentre = body.Method.HasSprings ? Unheld(force) : force;
        _force[(int)side] += force;
        _moment[(int)side] += centre.Cross(force) + 1.0 / 3 * (node - centre).Cross(offCentre);
        if (body.Method.HasSprings)
        {
            Vec3 moments = Unheld(force)[d] / 3 * (node - centre);
            AddNormalMoments(d, moments[Quarters.Next(d)], moments[Quarters.Previous(d)]);
        }

        // Where it is not prescribed, the face's displacement is the cell's, carried out by the strain at the corners.
        _displacement[(int)side] += area * side.Sign() * body.Sizes.HalfWidth(d, cell[d]) * Unheld(gradient);

        Vec3 Unheld(Vec3 v) => new((held & 1) == 0 ? v.X : 0, (held & 2) == 0 ? v.Y : 0, (held & 4) == 0 ? v.Z : 0);
    }
}
