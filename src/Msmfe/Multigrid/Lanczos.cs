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
        Body body, ICellOperator<float> a, CellVector<float> inverseDiagonal, CellVector<float> v, CellVector<float> dv, CellVector<float> next)
    {
        // With v orthonormal in D: β' D v' = A v − α D v − β D v₋. The vectors "next" and "dv" swap their parts each step.
        var uncounted = new ProfileEntry("halo");
        WriteNoise(body, inverseDiagonal, next);
        dv.Clear();
        Span<double> alphas = stackalloc double[Steps], betas = stackalloc double[Steps];
        int steps = 0;
        for (double beta = Math.Sqrt(Dot(body, next, next, inverseDiagonal)); steps < Steps && beta > 1e-3; steps++)
        {
            betas[steps] = steps == 0 ? 0 : beta;
            Vector<float> scale = new((float)(1 / beta)), previous = new((float)-betas[steps]);
            for (long n = 0; n < v.Length; n += Vector<float>.Count)
            {
                Vector<float> current = scale * Vector.Load(next.Values + n);
                current.Store(next.Values + n);
                (current * Vector.Load(inverseDiagonal.Values + n)).Store(v.Values + n);
                (previous * Vector.Load(dv.Values + n)).Store(dv.Values + n);
            }

            (dv, next) = (next, dv);
            a.AddProduct(1, v, next, uncounted);
            double alpha = alphas[steps] = Dot(body, next, dv, inverseDiagonal);
            for (long n = 0; n < v.Length; n += Vector<float>.Count)
            {
                (Vector.Load(next.Values + n) - (float)alpha * Vector.Load(dv.Values + n)).Store(next.Values + n);
            }

            beta = Math.Sqrt(Dot(body, next, next, inverseDiagonal));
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

    private static double Dot(Body body, CellVector<float> a, CellVector<float> b, CellVector<float> weights)
    {
        double sum = 0;
        for (long n = 0; n < a.Length;)
        {
            Vector<float> part = default;
            for (long end = Math.Min(n + 4096, a.Length); n < end; n += Vector<float>.Count)
            {
                part += Vector.Load(a.Values + n) * Vector.Load(weights.Values + n) * Vector.Load(b.Values + n);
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
                pivot = middle - diagonal[n] - offDiagonal[n] * offDiagonal[n] / pivot;
            }

            (low, high) = pivot > 0 ? (low, middle) : (middle, high);
        }

        return high;
    }
}
