using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Model;

/// <summary>
/// Temperature times expansion, or pore pressure times Biot's coefficient, as a mean and three slopes in each cell. They come
/// from Gauss points inside the cell, so that a step on a face is exact whichever side the face itself is counted to.
/// </summary>
internal sealed class SwellingLoad
{
    private static readonly double Gauss = 1 / Math.Sqrt(3);

    private readonly double[] _means;
    private readonly Vec3[]? _slopes;

    /// <summary>Does not communicate.</summary>
    public SwellingLoad(Body body, Formula load, Func<Material, Formula> coefficient)
    {
        _means = MaterialProperty.Sample(body, coefficient);
        bool usesSlopes = body.Problem.Traits is { HasSprings: true } or { HasNodes: true };
        _slopes = load.VariesWithinCell && usesSlopes ? new Vec3[body.Cells.Count] : null;
        int points = load.VariesWithinCell ? 8 : 1;
        PointBatch batch = body.Fields.NewBatch();
        double[] samples = new double[PointBatch.Capacity];
        foreach ((Index3 cell, _, _) in body.Cells.SolidIn(body.Block.Padded))
        {
            for (int point = 0; point < points; point++)
            {
                body.Fields.Add(batch, cell, points == 1 ? default : Gauss * Corner(point));
            }

            if (batch.Count == PointBatch.Capacity)
            {
                Flush();
            }
        }

        Flush();

        void Flush()
        {
            if (batch.Count > 0)
            {
                load.Evaluate(batch, samples);
            }

            for (int first = 0; first < batch.Count; first += points)
            {
                Project(body.Cells.EntryAt[batch.Cell[first]], samples.AsSpan(first, points));
            }

            batch.Clear();
        }
    }

    /// <summary>From values by entry that are constant in each cell.</summary>
    public SwellingLoad(double[] means) => _means = means;

    public bool HasSlopes => _slopes is not null;

    public double Mean(int entry) => _means[entry];

    /// <summary>The rise from the cell's centre to its upper face, along each axis.</summary>
    public Vec3 Rise(int entry) => _slopes?[entry] ?? default;

    /// <summary>One of a cell's eight corners, in its local coordinates.</summary>
    public static Vec3 Corner(int point) => new(2 * (point & 1) - 1, (point & 2) - 1, (point & 4) / 2 - 1);

    private void Project(int entry, ReadOnlySpan<double> samples)
    {
        double sum = 0;
        Vec3 moment = default;
        for (int point = 0; point < samples.Length; point++)
        {
            sum += samples[point];
            moment += (samples[point] - samples[0]) * Corner(point);
        }

        double coefficient = _means[entry];
        _means[entry] = coefficient * sum / samples.Length;
        _slopes?[entry] = coefficient / (8 * Gauss) * moment;
    }
}
