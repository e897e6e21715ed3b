using System.Numerics;
using Msmfe.Core.Algebra;

namespace Msmfe.Core.Solvers;

/// <summary>
/// The vectors of one GMRES cycle: residuals v, their images w under the two blocks' preconditioners, and the steps z, whose
/// first block is that of w. First blocks are kept in single precision, which a cycle's few digits allow. Second blocks are
/// not, as the modes that the system leaves free magnify their rounding. Nothing here communicates.
/// </summary>
internal sealed unsafe class KrylovBasis(VectorLayout layout, VectorPool pool)
{
    // Entries of the new vector that stay in the first-level cache while the basis streams past.
    private const int Chunk = 1024;

    private readonly List<Column> _columns = [];

    public static long BytesPerColumn(long firstLength, long secondLength) =>
        2 * sizeof(float) * firstLength + 3 * sizeof(double) * secondLength;

    /// <summary>Where the caller writes the second block of z.</summary>
    public double[] SecondBlockOfStep(int column) => _columns[column].StepP;

    /// <summary>Stores v and w, times a scale. They become what was stored.</summary>
    public void Store(int column, double scale, BlockVector v, BlockVector w)
    {
        if (column == _columns.Count)
        {
            CellVector<float> Cells() => pool.Take<float>(layout);
            _columns.Add(new Column(Cells(), Cells(), new double[v.P.Length], new double[v.P.Length], new double[v.P.Length]));
        }

        Column stored = _columns[column];
        Round(scale, v.U, stored.ResidualU);
        Round(scale, w.U, stored.ImageU);
        for (int n = 0; n < v.P.Length; n++)
        {
            v.P[n] *= scale;
            w.P[n] *= scale;
            stored.ResidualP[n] = v.P[n];
            stored.ImageP[n] = w.P[n];
        }
    }

    /// <summary>This rank's share of w_i·q and of v_i·w, for the first columns i.</summary>
    public void Project(BlockVector q, BlockVector w, Span<double> onImages, Span<double> onResiduals)
    {
        for (int i = 0; i < onImages.Length; i++)
        {
            onImages[i] = PaddedArrays.Dot(_columns[i].ImageP, q.P);
            onResiduals[i] = PaddedArrays.Dot(_columns[i].ResidualP, w.P);
        }

        for (long start = 0; start < q.U.Length; start += Chunk)
        {
            long length = Math.Min(Chunk, q.U.Length - start);
            for (int i = 0; i < onImages.Length; i++)
            {
                onImages[i] += Dot(_columns[i].ImageU.Values + start, q.U.Values + start, length);
                onResiduals[i] += Dot(_columns[i].ResidualU.Values + start, w.U.Values + start, length);
            }
        }
    }

    /// <summary>q ← q − Σ weight_i v_i.</summary>
    public void SubtractResiduals(ReadOnlySpan<double> weights, BlockVector q) => Combine(weights, steps: false, q);

    /// <summary>x ← x + Σ weight_i z_i.</summary>
    public void AddSteps(ReadOnlySpan<double> weights, BlockVector x) => Combine(weights, steps: true, x);

    private static void Round(double scale, CellVector<double> exact, CellVector<float> rounded)
    {
        for (long n = 0; n < exact.Length; n += Vector<float>.Count)
        {
            double* first = exact.Values + n, second = first + Vector<double>.Count;
            Vector<float> values = Vector.Narrow(scale * Vector.Load(first), scale * Vector.Load(second));
            values.Store(rounded.Values + n);
            Vector.WidenLower(values).Store(first);
            Vector.WidenUpper(values).Store(second);
        }
    }

    private static double Dot(float* stored, double* values, long length)
    {
        Vector<double> lower = default, upper = default;
        for (long n = 0; n < length; n += Vector<float>.Count)
        {
            Vector<float> pair = Vector.Load(stored + n);
            lower += Vector.WidenLower(pair) * Vector.Load(values + n);
            upper += Vector.WidenUpper(pair) * Vector.Load(values + n + Vector<double>.Count);
        }

        return Vector.Sum(lower + upper);
    }

    private static void AddScaled(double* target, double weight, float* stored, long length)
    {
        for (long n = 0; n < length; n += Vector<float>.Count)
        {
            double* first = target + n, second = first + Vector<double>.Count;
            Vector<float> pair = Vector.Load(stored + n);
            (Vector.Load(first) + weight * Vector.WidenLower(pair)).Store(first);
            (Vector.Load(second) + weight * Vector.WidenUpper(pair)).Store(second);
        }
    }

    private void Combine(ReadOnlySpan<double> weights, bool steps, BlockVector target)
    {
        double sign = steps ? 1 : -1;
        for (int i = 0; i < weights.Length; i++)
        {
            PaddedArrays.AddScaled(target.P, sign * weights[i], steps ? _columns[i].StepP : _columns[i].ResidualP);
        }

        for (long start = 0; start < target.U.Length; start += Chunk)
        {
            for (int i = 0; i < weights.Length; i++)
            {
                float* stored = steps ? _columns[i].ImageU.Values : _columns[i].ResidualU.Values;
                AddScaled(target.U.Values + start, sign * weights[i], stored + start, Math.Min(Chunk, target.U.Length - start));
            }
        }
    }

    /// <summary>The blocks U and P, as in <see cref="BlockVector"/>, of one v, its w and its z.</summary>
    private sealed record Column(
        CellVector<float> ResidualU, CellVector<float> ImageU, double[] ResidualP, double[] ImageP, double[] StepP);
}
