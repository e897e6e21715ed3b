using System.Numerics;
using Msmfe.Geometry;
using Msmfe.Model;
using Msmfe.Operators;
using Msmfe.Parallel;
using Msmfe.Runtime;

namespace Msmfe.Multigrid;

/// <summary>Estimates the largest eigenvalue of D⁻¹A from below, the same on any partition.</summary>
internal static unsafe class Lanczos
{
    private const int Steps = 8;

    /// <summary>Collective. Spoils the three work vectors.</summary>
    public static double LargestEigenvalue(
        Body body, ICellOperator<float> a, CellBlocks blocks, CellVector<float> v, CellVector<float> current, CellVector<float> next)
    {
        // With the v orthonormal in D and q = D v:  β₊ q₊ = A v − α q − β q₋. The vectors are stored times their β.
        var uncounted = new ProfileEntry("halo");
        WriteNoise(body, blocks.InverseDiagonal, next);
        current.Clear();
        Span<double> alphas = stackalloc double[Steps], betas = stackalloc double[Steps];
        int steps = 0;
        for (double shift = 0; steps < Steps; steps++)
        {
            var orthogonalize = new Orthogonalize(next.Values, current.Values, v.Values, (float)shift);
            blocks.Sweep(ref orthogonalize);
            double beta = betas[steps] = Math.Sqrt(body.World.Sum(orthogonalize.Sum));
            if (!(beta > 1e-3))
            {
                break;
            }

            // "current" holds β₋ q₋, and becomes −β q₋ + A v.
            Vector<float> keep = new(steps == 0 ? 0 : (float)(-beta / betas[steps - 1]));
            for (float* entry = current.Values; entry < current.Values + current.Length; entry += Vector<float>.Count)
            {
                (keep * Vector.Load(entry)).Store(entry);
            }

            (current, next) = (next, current);
            a.AddProduct(1 / beta, v, next, uncounted);
            alphas[steps] = Dot(body, next, v) / beta;
            shift = alphas[steps] / beta;
        }

        return LargestOfTridiagonal(alphas[..steps], betas);
    }

    private static void WriteNoise(Body body, CellVector<float> inverseDiagonal, CellVector<float> noise)
    {
        noise.Clear();
        foreach ((Index3 cell, _, int entry) in body.SolidIn(body.Block.Owned))
        {
            ulong bits = (ulong)(cell.X + 1 + ((long)cell.Y << 21) + ((long)cell.Z << 42)) * 0x9E3779B97F4A7C15;
            bits = (bits ^ (bits >> 31)) * 0xBF58476D1CE4E5B9;
            for (int c = 0; c < noise.Components; c++, bits <<= 8)
            {
                noise[c, entry] = (int)(bits >> 56) - 127.5f;
            }
        }

        for (long n = 0; n < noise.Length; n += Vector<float>.Count)
        {
            Vector<float> inverse = Vector.Load(inverseDiagonal.Values + n);
            Vector.AndNot(Vector.Load(noise.Values + n) / Vector.SquareRoot(inverse), Vector.Equals<float>(inverse, default)).Store(noise.Values + n);
        }
    }

    private static double Dot(Body body, CellVector<float> a, CellVector<float> b)
    {
        double sum = 0;
        for (long n = 0; n < a.Length;)
        {
            Vector<float> part = default;
            for (long end = Math.Min(n + 4096, a.Length); n < end; n += Vector<float>.Count)
            {
                part += Vector.Load(a.Values + n) * Vector.Load(b.Values + n);
            }

            sum += Vector.Sum(part);
        }

        return body.World.Sum(sum);
    }

    // By bisection: x lies above all the eigenvalues if x I − T has only positive pivots.
    private static double LargestOfTridiagonal(ReadOnlySpan<double> diagonal, ReadOnlySpan<double> offDiagonal)
    {
        (double low, double high) = (0.1, 1e12);
        while (high > 1.001 * low)
        {
            double middle = Math.Sqrt(low * high), pivot = 1;
            for (int n = 0; n < diagonal.Length && pivot > 0; n++)
            {
                pivot = middle - diagonal[n] - (n == 0 ? 0 : offDiagonal[n] * offDiagonal[n] / pivot);
            }

            (low, high) = pivot > 0 ? (low, middle) : (middle, high);
        }

        return high;
    }

    /// <summary>next ← next − shift·current and v ← D⁻¹ next, summing next·v.</summary>
    private struct Orthogonalize(float* next, float* current, float* v, float shift) : ISweep
    {
        private Vector<double> _sum;

        public readonly double Sum => Vector.Sum(_sum);

        [MethodImpl(Inline)]
        public readonly Vector<float> Read(long index)
        {
            Vector<float> value = Vector.Load(next + index) - shift * Vector.Load(current + index);
            value.Store(next + index);
            return value;
        }

        [MethodImpl(Inline)]
        public void Take(long index, Vector<float> scaled)
        {
            scaled.Store(v + index);
            Vector<float> product = scaled * Vector.Load(next + index);
            _sum += Vector.WidenLower(product) + Vector.WidenUpper(product);
        }
    }
}
