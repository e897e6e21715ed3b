using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Model;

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
    private readonly Body _body;
    private readonly BoundaryFaces _faces;

    // At 3·face + component; null if all values on this rank are zero.
    private Bilinear[]? _values;

    /// <summary>Does not communicate.</summary>
    /// <param name="faces">Null for those of the solid.</param>
    public BoundaryValues(Body body, LoadCase loadCase, BoundaryFaces? faces = null)
    {
        _body = body;
        _faces = faces ?? body.Boundary;
        for (int rule = 0; rule < loadCase.BoundaryValues.Count; rule++)
        {
            for (int i = 0; i < 3; i++)
            {
                if (_faces.ValueOnFaces(loadCase, rule, i) is { ConstantValue: not 0 } formula)
                {
                    bool atCentres = body.Problem.DataRules.DisplacementAtFaceCentres
                        && body.Problem.Boundaries[rule].Components[i]!.IsDisplacement;
                    Project(rule, i, formula, atCentres ? 0 : LocalPoints.Gauss);
                }
            }
        }
    }

    /// <summary>Whether any value on this rank may differ from zero.</summary>
    public bool HasData => _values is not null || FluidPressures is not null;

    /// <summary>By pore: the pressure on its walls. Null until a solve has found them.</summary>
    public double[]? FluidPressures { get; set; }

    /// <summary>Whether any of the face's values differs from zero.</summary>
    public bool IsLoaded(Index3 cell, Side side) =>
        _values is not null && _faces.NumberOf(cell, side) is >= 0 and int face
            ? _values[3 * face] != default || _values[3 * face + 1] != default || _values[3 * face + 2] != default
            : PressureOn(cell, side) != 0;

    /// <summary>The displacement where the component is held, and otherwise the traction σn.</summary>
    public Bilinear On(Index3 cell, Side side, int component) =>
        _values is not null && _faces.NumberOf(cell, side) is >= 0 and int face ? _values[3 * face + component]
        : FluidPressures is not null && component == side.Axis() ? new Bilinear(-side.Sign() * PressureOn(cell, side), 0, 0, 0)
        : default;

    // From the values at the four Gauss points, with s running faster.
    private static Bilinear Interpolate(ReadOnlySpan<double> samples)
    {
        double lowSum = samples[0] + samples[1];
        double lowRise = samples[1] - samples[0];
        double highSum = samples[2] + samples[3];
        double highRise = samples[3] - samples[2];
        return new Bilinear(
            (lowSum + highSum) / 4, (lowRise + highRise) / (4 * LocalPoints.Gauss), (highSum - lowSum) / (4 * LocalPoints.Gauss),
            (highRise - lowRise) * 0.75);
    }

    private double PressureOn(Index3 cell, Side side) =>
        FluidPressures is not null && _body.Pores!.Beyond(cell, side) is >= 0 and int pore ? FluidPressures[pore] : 0;

    private void Project(int rule, int component, Formula formula, double reach)
    {
        BoundaryFace[] all = _faces.Faces;
        PointBatch batch = _body.Fields.NewBatch();
        double[] samples = new double[PointBatch.Capacity];
        IEnumerable<int> governed = Enumerable.Range(0, all.Length).Where(face => all[face].Rules[component] == rule);
        foreach (int[] faces in governed.Chunk(PointBatch.Capacity / 4))
        {
            batch.Clear();
            for (int point = 0; point < 4 * faces.Length; point++)
            {
                (Index3 cell, Side side, _, _) = all[faces[point / 4]];
                int d = side.Axis();
                int s = (d + 1) % 3;
                int t = (d + 2) % 3;
                Vec3 local = Vec3.Along(d, side.Sign())
                    .With(s, (point & 1) == 0 ? -reach : reach).With(t, (point & 2) == 0 ? -reach : reach);
                _body.Fields.Add(batch, cell, local);
            }

            formula.Evaluate(batch, samples);
            _values ??= new Bilinear[3 * all.Length];
            for (int n = 0; n < faces.Length; n++)
            {
                _values[3 * faces[n] + component] = Interpolate(samples.AsSpan(4 * n, 4));
            }
        }
    }
}
