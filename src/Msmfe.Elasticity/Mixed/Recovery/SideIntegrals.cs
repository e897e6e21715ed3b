using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Mixed.Recovery;

/// <summary>Force, moment and displacement on the grid's sides, and on every face that has a boundary condition.</summary>
internal sealed unsafe class SideIntegrals(MixedBody body, Loading loading, MixedResults cells)
{
    // Their couples are about the origin.
    private readonly FaceResult[] _sides = new FaceResult[6];
    private readonly FaceResult[] _faces = new FaceResult[body.Boundary.Faces.Length];

    /// <summary>
    /// This rank's part of the integral of the shear stress (xy, yz, xz) that the springs carry, and no cell's mean shows. A
    /// normal traction whose first moment along s is M adds M/2 to the symmetric part of ∮ t ⊗ x. Inner faces' moments cancel.
    /// </summary>
    public Vec3 ShearInSprings { get; private set; }

    /// <summary>Adds such quarter faces of the cells c, given their corners' stress and strain.</summary>
    /// <param name="springs">The moments of <see cref="VertexSprings{TLanes}"/>, or null.</param>
    public void AddCorner<TLanes>(VertexGroup group, int c, TLanes* stress, TLanes* strain, TLanes* springs)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        for (int lane = 0; lane < group.Count; lane++)
        {
            Index3 cell = VertexGroup.CellAt(group.Vertices[lane], c);
            if (group.Entries[8 * lane + c] < 0 || !body.Block.Owned.Contains(cell))
            {
                continue;
            }

            for (int d = 0; d < 3; d++)
            {
                Side side = Sides.Of(d, Quarters.Bit(c, d) == 0);
                int number = body.Boundary.NumberOf(cell, side);
                bool isOnSide = group.IsOnSide(lane, side);
                if (isOnSide || number >= 0)
                {
                    Vec3 couple = springs == null ? default : SpringCouple(side, Quarters.Face(c, d), springs, lane);
                    FaceResult quarter = Quarter(
                        new CellFace(cell, side), group.Vertices[lane], Column(stress + d, lane), Column(strain + d, lane),
                        couple);
                    Add(quarter, new CellFace(cell, side), isOnSide, number);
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
            double area = 0;
            (Vec3 force, Vec3 moment, Vec3 displacement) = _sides[(int)side];
            foreach ((Index3 cell, _, _) in body.Cells.SolidIn(body.Block.AlongSide(body.Block.Owned, side)))
            {
                area += body.Grid.FaceArea(cell, side.Axis());
                displacement += RigidPart(cell, side);
            }

            results[(int)side] = SideTotals.Of(new FaceResult(force, moment, displacement), area, body.World);
        }

        return results;
    }

    /// <summary>Collective. Needs the cells' rotations.</summary>
    public BoundaryResult[] ByEntry() => BoundaryTotals.Of(body, OnFace);

    /// <summary>Collective. The work of the prescribed tractions, and the energy in the springs that hold faces.</summary>
    public (double TractionWork, double SpringEnergy) Energies()
    {
        double[] sums = new double[2];
        for (int number = 0; number < _faces.Length; number++)
        {
            BoundaryFace face = body.Boundary.Faces[number];
            bool isIdle = face.Give == default && !loading.Boundary.IsLoaded(face.Cell, face.Side);
            if (isIdle || !body.Block.Owned.Contains(face.Cell))
            {
                continue;
            }

            int d = face.Side.Axis();
            double area = body.Grid.FaceArea(face.Cell, d);
            (Vec3 force, Vec3 couple, Vec3 displacement) = OnFace(number);
            Vec3 widths = body.Grid.Widths(face.Cell);
            for (int i = 0; i < 3; i++)
            {
                sums[0] += face.Holds(i) ? 0 : loading.Boundary.On(face.Cell, face.Side, i).Mean * displacement[i];
                sums[1] += face.Give[i] * force[i] * force[i] / (2 * area);

                // A couple about an axis in the face tilts it on the normal springs.
                sums[1] += i == d ? 0 : 6 * face.Give[d] * Math.Pow(couple[i] / widths[3 - d - i], 2) / area;
            }
        }

        body.World.AllReduce(sums, Reduction.Sum);
        return (sums[0], sums[1]);
    }

    // Of a tensor that is stored row by row.
    private static Vec3 Column<TLanes>(TLanes* first, int lane)
        where TLanes : unmanaged, ILanes<TLanes> =>
        new(((double*)first)[lane], ((double*)(first + 3))[lane], ((double*)(first + 6))[lane]);

    private static Vec3 Without(int components, Vec3 v) =>
        new((components & 1) == 0 ? v.X : 0, (components & 2) == 0 ? v.Y : 0, (components & 4) == 0 ? v.Z : 0);

    private FaceResult OnFace(int number)
    {
        BoundaryFace face = body.Boundary.Faces[number];
        return _faces[number] with { Displacement = _faces[number].Displacement + RigidPart(face.Cell, face.Side) };
    }

    // A moment on the tilt along s is one about e_s × e_d.
    private Vec3 SpringCouple<TLanes>(Side side, int face, TLanes* springs, int lane)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        int d = side.Axis();
        double Moment(int spring) => VertexCompliance<TLanes>.Lane(springs + spring, lane);
        Vec3 moment = Vec3.Along(d, Quarters.CarriesTwist(face) ? Moment(VertexSprings<TLanes>.TwistsAt + d) : 0)
            .With(Quarters.Previous(d), -Moment(2 * face)).With(Quarters.Next(d), Moment(2 * face + 1));
        return side.Sign() * body.Units.Force * body.Units.Length * moment;
    }

    private FaceResult Quarter(CellFace face, Index3 vertex, Vec3 stress, Vec3 gradient, Vec3 springCouple)
    {
        (Index3 cell, Side side) = face;
        int d = side.Axis();
        double area = body.Grid.FaceArea(cell, d) / 4;
        Vec3 force = side.Sign() * area * body.Units.Stress * stress;

        // The centroid of a vertex's bilinear lies a third of the way from the face's centre to that vertex. But where the
        // method's springs hold the face, they carry all of its moment.
        Vec3 offCentre = body.Method.HasSprings ? Without(body.Boundary.Held(cell, side), force) : force;
        Vec3 couple = springCouple + 1.0 / 3 * (body.Grid.Node(vertex) - body.Grid.FaceCentre(cell, side)).Cross(offCentre);

        // Where it is not prescribed, the face's displacement is the cell's, carried out by the strain at the corners.
        double reach = side.Sign() * body.Sizes.HalfWidth(d, cell[d]);
        return new FaceResult(force, couple, area * reach * Without(body.Boundary.Fixed(cell, side), gradient));
    }

    private void Add(FaceResult quarter, CellFace face, bool isOnSide, int number)
    {
        if (isOnSide)
        {
            Vec3 aboutOrigin = quarter.Couple + body.Grid.FaceCentre(face.Cell, face.Side).Cross(quarter.Force);
            _sides[(int)face.Side] += quarter with { Couple = aboutOrigin };
        }

        if (number >= 0)
        {
            _faces[number] += quarter;
        }

        if (body.Method.HasSprings)
        {
            // The normal traction's first moments along the two axes that follow d.
            int d = face.Side.Axis();
            ShearInSprings += 0.5 * Vec3.Along(d, -quarter.Couple[Quarters.Previous(d)])
                .With(Quarters.Previous(d), quarter.Couple[Quarters.Next(d)]);
        }
    }

    // The integral over a face of its cell's rigid motion, or of the displacement that is prescribed there.
    private Vec3 RigidPart(Index3 cell, Side side)
    {
        int d = side.Axis();
        int entry = body.Cells.EntryOf(cell);
        Vec3 arm = Vec3.Along(d, side.Sign() * body.Sizes.HalfWidth(d, cell[d]));
        Vec3 mean = cells.Unknowns.VectorAt(entry) + cells.Rotation.VectorAt(entry).Cross(arm);
        int prescribed = body.Boundary.Fixed(cell, side);
        for (int i = 0; i < 3; i++)
        {
            if (Quarters.Bit(prescribed, i) == 1)
            {
                mean = mean.With(i, loading.Boundary.On(cell, side, i).Mean);
            }
        }

        return body.Grid.FaceArea(cell, d) * mean;
    }
}
