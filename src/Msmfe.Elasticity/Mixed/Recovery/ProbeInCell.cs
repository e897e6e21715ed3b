using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Mixed.Recovery;

/// <summary>The solution at a point of one solid cell, in the user's units, and what the cell's faces prescribe there.</summary>
internal sealed class ProbeInCell
{
    /// <summary>A point this close to a face, in cell widths, is on it.</summary>
    public const double OnFace = 1e-9;

    private readonly Body _body;
    private readonly Index3 _cell;

    private readonly Vec3 _local;

    public ProbeInCell(Body body, Index3 cell, Vec3 point)
    {
        _body = body;
        _cell = cell;
        Vec3 arm = point - body.Grid.Centre(cell);
        Vec3 widths = body.Grid.Widths(cell);
        _local = 2 * new Vec3(arm.X / widths.X, arm.Y / widths.Y, arm.Z / widths.Z);
    }

    public Index3 Cell => _cell;

    /// <summary>From −1 to 1 across the cell.</summary>
    public Vec3 Local => _local;

    public Vec3 Displacement(IProbedCells cells) => cells.DisplacementAt(_cell, _local);

    /// <summary>The symmetric stress σ_ij: what tractions prescribe at the point, or else the cell's own.</summary>
    public double Stress(IProbedCells cells, Loading loading, int i, int j)
    {
        double[] tractions = [.. Tractions(loading, i, j), .. i == j ? [] : Tractions(loading, j, i)];
        return tractions.Length > 0 ? tractions.Average() : cells.StressAt(_cell, _local, i, j);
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
