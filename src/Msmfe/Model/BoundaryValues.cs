using Msmfe.Formulas;
using Msmfe.Geometry;
using Msmfe.Problems;

namespace Msmfe.Model;

/// <summary>A function on a face normal to d, in local coordinates from -1 to 1 along the axes s and t that follow d.</summary>
internal readonly record struct Bilinear(double Mean, double SlopeS, double SlopeT, double Twist)
{
    public double At(double s, double t) => Mean + SlopeS * s + (SlopeT + Twist * s) * t;
}

/// <summary>
/// The prescribed displacements and tractions of one load case, in the user's units, as their L² projections onto
/// each face's bilinears. With 2×2 Gauss points that is interpolation at those points.
/// </summary>
internal sealed class BoundaryValues
{
    private static readonly double Gauss = 1 / Math.Sqrt(3);

    private readonly Body _body;
    private readonly Bilinear[]?[] _values = new Bilinear[6][];

    /// <summary>Does not communicate.</summary>
    public BoundaryValues(Body body, Problem loadCase)
    {
        _body = body;
        for (int index = 0; index < loadCase.Boundaries.Count; index++)
        {
            BoundaryRule rule = loadCase.Boundaries[index];
            for (int i = 0; i < 3; i++)
            {
                if (rule.Components[i] is { Value.ConstantValue: not 0 } condition)
                {
                    bool atCentres = condition.IsDisplacement && loadCase.DataRules.DisplacementAtFaceCentres;
                    Project(rule.Side, index, i, condition.Value, atCentres ? 0 : Gauss);
                }
            }
        }
    }

    /// <summary>Whether any value on this rank's part of the side may differ from zero.</summary>
    public bool HasData(Side side) => _values[(int)side] is not null;

    /// <summary>
    /// The displacement where the component is held, and otherwise the traction σn. The cell must be on the side.
    /// </summary>
    public Bilinear On(Index3 cell, Side side, int component) =>
        _values[(int)side] is { } values ? values[3 * _body.Boundary.CellsOn(side).Offset(cell) + component] : default;

    private void Project(Side side, int rule, int component, Formula formula, double reach)
    {
        int d = side.Axis(), s = (d + 1) % 3, t = (d + 2) % 3;
        CellBox box = _body.Boundary.CellsOn(side);
        PointBatch batch = _body.Fields.NewBatch();
        double[] samples = new double[PointBatch.Capacity];
        IEnumerable<Index3> governed =
            box.Cells().Where(cell => _body.EntryOf(cell) >= 0 && _body.Boundary.Rule(cell, side, component) == rule);
        foreach (Index3[] cells in governed.Chunk(PointBatch.Capacity / 4))
        {
            batch.Clear();
            for (int point = 0; point < 4 * cells.Length; point++)
            {
                Vec3 local = Vec3.Along(d, side.Sign())
                    .With(s, (point & 1) == 0 ? -reach : reach).With(t, (point & 2) == 0 ? -reach : reach);
                _body.Fields.Add(batch, cells[point / 4], local);
            }

            formula.Evaluate(batch, samples);
            Bilinear[] values = _values[(int)side] ??= new Bilinear[3 * box.Count];
            for (int n = 0; n < cells.Length; n++)
            {
                double lowSum = samples[4 * n] + samples[4 * n + 1], lowRise = samples[4 * n + 1] - samples[4 * n];
                double highSum = samples[4 * n + 2] + samples[4 * n + 3], highRise = samples[4 * n + 3] - samples[4 * n + 2];
                values[3 * box.Offset(cells[n]) + component] = new Bilinear(
                    (lowSum + highSum) / 4, (lowRise + highRise) / (4 * Gauss), (highSum - lowSum) / (4 * Gauss),
                    (highRise - lowRise) * 0.75);
            }
        }
    }
}
