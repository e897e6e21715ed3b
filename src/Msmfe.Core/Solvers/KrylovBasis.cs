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
    public double[] SecondBlockOfStep(int column) => _columns[column].SecondOfStep;

    /// <summary>Stores v and w, times a scale. They become what was stored.</summary>
    public void Store(int column, double scale, BlockVector v, BlockVector w)
    {
        if (column == _columns.Count)
        {
            _columns.Add(new Column(layout, v.P.Length, pool));
        }

        Column stored = _columns[column];
        Round(scale, v.U, stored.Residual.U);
        Round(scale, w.U, stored.Image.U);
        PaddedArrays.Scale(v.P, scale);
        PaddedArrays.Scale(w.P, scale);
        v.P.CopyTo(stored.Residual.P);
        w.P.CopyTo(stored.Image.P);
    }

    /// <summary>This rank's share of w_i·q and of v_i·w, for the first columns i.</summary>
    public void Project(BlockVector q, BlockVector w, Span<double> onImages, Span<double> onResiduals)
    {
        for (int i = 0; i < onImages.Length; i++)
        {
            onImages[i] = PaddedArrays.Dot(_columns[i].Image.P, q.P);
            onResiduals[i] = PaddedArrays.Dot(_columns[i].Residual.P, w.P);
        }

        for (long start = 0; start < q.U.Length; start += Chunk)
        {
            long length = Math.Min(Chunk, q.U.Length - start);
            for (int i = 0; i < onImages.Length; i++)
            {
                onImages[i] += Dot(_columns[i].Image.U.Values + start, q.U.Values + start, length);
                onResiduals[i] += Dot(_columns[i].Residual.U.Values + start, w.U.Values + start, length);
            }
        }
    }

    /// <summary>q ← q − Σ weight_i v_i.</summary>
    public void SubtractResiduals(ReadOnlySpan<double> weights, BlockVector q) =>
        Combine(weights, -1, column => column.Residual, 1, q);

    /// <summary>x ← x + Σ weight_i z_i.</summary>
    public void AddSteps(ReadOnlySpan<double> weights, BlockVector x) =>
        Combine(weights, 1, column => column.Step, 1, x);

    /// <summary>v ← own·v + Σ weight_i v_i, and the same for w.</summary>
    public void Blend(ReadOnlySpan<double> weights, double own, BlockVector v, BlockVector w)
    {
        Combine(weights, 1, column => column.Residual, own, v);
        Combine(weights, 1, column => column.Image, own, w);
    }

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

    private static void AddScaled(double own, double* target, double weight, float* stored, long length)
    {
        for (long n = 0; n < length; n += Vector<float>.Count)
        {
            double* first = target + n, second = first + Vector<double>.Count;
            Vector<float> pair = Vector.Load(stored + n);
            (own * Vector.Load(first) + weight * Vector.WidenLower(pair)).Store(first);
            (own * Vector.Load(second) + weight * Vector.WidenUpper(pair)).Store(second);
        }
    }

    // target ← own·target + sign·Σ weight_i part_i.
    private void Combine(ReadOnlySpan<double> weights, double sign, Func<Column, Stored> part, double own, BlockVector target)
    {
        if (own != 1)
        {
            PaddedArrays.Scale(target.P, own);
        }

        for (int i = 0; i < weights.Length; i++)
        {
            PaddedArrays.AddScaled(target.P, sign * weights[i], part(_columns[i]).P);
        }

        for (long start = 0; start < target.U.Length; start += Chunk)
        {
            long length = Math.Min(Chunk, target.U.Length - start);
            for (int i = 0; i < weights.Length; i++)
            {
                float* stored = part(_columns[i]).U.Values + start;
                AddScaled(i == 0 ? own : 1, target.U.Values + start, sign * weights[i], stored, length);
            }
        }
    }

    /// <summary>The blocks U and P, as in <see cref="BlockVector"/>, of a stored vector.</summary>
    private readonly ref struct Stored(CellVector<float> u, Span<double> p)
    {
        public CellVector<float> U { get; } = u;

        public Span<double> P { get; } = p;
    }

    /// <summary>One v, its w and its z.</summary>
    private sealed class Column(VectorLayout layout, int secondLength, VectorPool pool)
    {
        private readonly CellVector<float> _residual = pool.Take<float>(layout);
        private readonly CellVector<float> _image = pool.Take<float>(layout);
        private readonly double* _seconds = pool.TakeValues(2 * secondLength);

        public double[] SecondOfStep { get; } = pool.TakeArray(secondLength);

        public Stored Residual => new(_residual, new Span<double>(_seconds, secondLength));

        public Stored Image => new(_image, new Span<double>(_seconds + secondLength, secondLength));

        public Stored Step => new(_image, SecondOfStep);
    }
}
