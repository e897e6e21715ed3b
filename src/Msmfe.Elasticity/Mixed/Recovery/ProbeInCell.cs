using Msmfe.Core.Algebra;
using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Recovery;

/// <summary>The solution at a point of one solid cell, in the user's units, and what the cell's faces prescribe there.</summary>
internal sealed class ProbeInCell
{
    /// <summary>A point this close to a face, in cell widths, is on it.</summary>
    public const double OnFace = 1e-9;

    private readonly Body _body;
    private readonly Index3 _cell;
    private readonly int _entry;

    // From −1 to 1 across the cell.
    private readonly Vec3 _local;

    public ProbeInCell(Body body, Index3 cell, Vec3 point)
    {
        _body = body;
        _cell = cell;
        _entry = body.Cells.EntryOf(cell);
        Vec3 arm = point - body.Grid.Centre(cell);
        Vec3 widths = body.Grid.Widths(cell);
        _local = 2 * new Vec3(arm.X / widths.X, arm.Y / widths.Y, arm.Z / widths.Z);
    }

    /// <summary>
    /// The cell's displacement, carried to the point by its rotation and strain. Along each axis the strain goes over from the
    /// cell's mean to that of the face ahead, so that two cells agree at the centre of the face between them.
    /// </summary>
    public Vec3 Displacement(MixedResults cells)
    {
        Vec3 displacement = cells.Unknowns.VectorAt(_entry);
        for (int d = 0; d < 3; d++)
        {
            Vec3 below = cells.Corners.StrainTowards(_entry, Sides.Of(d, false));
            Vec3 above = cells.Corners.StrainTowards(_entry, Sides.Of(d, true));
            Vec3 gradient = 0.5 * (below + above + _local[d] * (above - below))
                + cells.Rotation.VectorAt(_entry).Cross(Vec3.Along(d, 1));
            displacement += _local[d] * _body.Sizes.HalfWidth(d, _cell[d]) * gradient;
        }

        return displacement;
    }

    /// <summary>The symmetric stress σ_ij: what tractions prescribe at the point, or trilinear between the corners.</summary>
    public double Stress(MixedResults cells, Loading loading, int i, int j)
    {
        double[] tractions = [.. Tractions(loading, i, j), .. i == j ? [] : Tractions(loading, j, i)];
        if (tractions.Length > 0)
        {
            return tractions.Average();
        }

        ReadOnlySpan<double> corners = cells.Corners.Stresses(_entry);
        double sum = 0;
        for (int c = 0; c < 8; c++)
        {
            double Hat(int d) => (1 + (2 * ((c >> d) & 1) - 1) * _local[d]) / 2;
            sum += Hat(0) * Hat(1) * Hat(2) * (corners[9 * c + 3 * i + j] + corners[9 * c + 3 * j + i]) / 2;
        }

        return _body.Units.Stress * sum;
    }

    /// <summary>One value for each face through the point on which the component is prescribed.</summary>
    public IEnumerable<double> HeldDisplacements(Loading loading, int i) =>
        Sides.All.Where(side => IsOnSurface(side) && IsFixed(side, i)).Select(side => Prescribed(loading, side, i));

    // The σ_id that each face normal to d through the point prescribes. Adding zero turns −0 into 0.
    private IEnumerable<double> Tractions(Loading loading, int i, int d) =>
        Sides.All.Where(side => side.Axis() == d && IsOnSurface(side) && !IsHeld(side, i))
            .Select(side => side.Sign() * Prescribed(loading, side, i) + 0.0);

    private bool IsOnSurface(Side side) =>
        side.Sign() * _local[side.Axis()] >= 1 - 2 * OnFace && _body.Cells.EntryOf(_cell.Step(side.Axis(), side.Sign())) < 0;

    private bool IsHeld(Side side, int i) => ((_body.Boundary.Held(_cell, side) >> i) & 1) == 1;

    private bool IsFixed(Side side, int i) => ((_body.Boundary.Fixed(_cell, side) >> i) & 1) == 1;

    // The formula is taken just inside the face, since it may jump on the face's edge.
    private double Prescribed(Loading loading, Side side, int i)
    {
        int rule = _body.Boundary.Rule(_cell, side, i);
        if (rule == BoundaryFace.NoRule || _body.Boundary.ValueOnFaces(loading.Case, rule, i) is not { } formula)
        {
            return 0;
        }

        static double Inside(double local) => Math.Clamp(local, OnFace / 100 - 1, 1 - OnFace / 100);
        PointBatch batch = _body.Fields.NewBatch();
        var inside = new Vec3(Inside(_local.X), Inside(_local.Y), Inside(_local.Z));
        _body.Fields.Add(batch, _cell, inside.With(side.Axis(), side.Sign()));
        double[] value = new double[PointBatch.Capacity];
        try
        {
            formula.Evaluate(batch, value);
            return value[0];
        }
        catch (MsmfeException)
        {
            // The formula is not finite at this very point, as sin(x)/x is not at 0. The solve only ever saw its projection.
            return loading.Boundary.On(_cell, side, i).At(_local[(side.Axis() + 1) % 3], _local[(side.Axis() + 2) % 3]);
        }
    }
}
