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
                body.Fields.Add(batch, cell, points == 1 ? default : LocalPoints.Gauss * LocalPoints.Corner(point));
            }

            if (batch.IsFull)
            {
                Flush();
            }
        }

        Flush();

        void Flush()
        {
            load.Evaluate(batch, samples);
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

    private void Project(int entry, ReadOnlySpan<double> samples)
    {
        double sum = 0;
        Vec3 moment = default;
        for (int point = 0; point < samples.Length; point++)
        {
            sum += samples[point];
            moment += (samples[point] - samples[0]) * LocalPoints.Corner(point);
        }

        double coefficient = _means[entry];
        _means[entry] = coefficient * sum / samples.Length;
        _slopes?[entry] = coefficient / (8 * LocalPoints.Gauss) * moment;
    }
}
