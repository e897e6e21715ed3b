using System.Numerics;
using Msmfe.Core.Parallel;

namespace Msmfe.Core.Solvers;

/// <summary>A level's operator A and its smoother's block diagonal D, on flat vectors.</summary>
internal unsafe interface ISmoothedSystem
{
    /// <summary>A multiple of 8. Forces are zero in those of these entries that the rank does not own.</summary>
    long Length { get; }

    /// <summary>Writes noise of about the size of D^½.</summary>
    void WriteNoise(float* forces);

    /// <summary>motions ← D⁻¹ forces.</summary>
    void Scale(float* forces, float* motions);

    /// <summary>Collective. y ← y − A x.</summary>
    void SubtractProduct(float* x, float* y);
}

/// <summary>Estimates the largest eigenvalue of D⁻¹A, from below.</summary>
internal static unsafe class Lanczos
{
    private const int Steps = 7;

    /// <summary>Collective. Spoils the three work vectors, which must start out finite.</summary>
    public static double LargestEigenvalue(ISmoothedSystem system, ICommunicator world, float* v, float* current, float* next)
    {
        // With the v orthonormal in D, and q = D v:  β₊ q₊ = α q − β q₋ − A v, which is the recurrence of −A.
        long length = system.Length;
        Span<double> alphas = stackalloc double[Steps], betas = stackalloc double[Steps];
        system.WriteNoise(next);
        int steps = 0;
        for (; steps < Steps; steps++)
        {
            system.Scale(next, v);
            double beta = betas[steps] = Math.Sqrt(world.Sum(Dot(next, v, length)));
            if (!(beta > 1e-3))
            {
                break;
            }

            Vector<float> normalize = new((float)(1 / beta)), recur = new(steps == 0 ? 0 : (float)-beta);
            for (long n = 0; n < length; n += Vector<float>.Count)
            {
                Vector<float> previous = Vector.Load(current + n);
                (normalize * Vector.Load(v + n)).Store(v + n);
                (normalize * Vector.Load(next + n)).Store(current + n);
                (recur * previous).Store(next + n);
            }

            system.SubtractProduct(v, next);
            var alpha = new Vector<float>((float)(alphas[steps] = -world.Sum(Dot(next, v, length))));
            for (long n = 0; n < length; n += Vector<float>.Count)
            {
                (Vector.Load(next + n) + alpha * Vector.Load(current + n)).Store(next + n);
            }
        }

        return LargestOfTridiagonal(alphas[..steps], betas);
    }

    /// <summary>A number from -1 to 1 that looks unrelated to those of other seeds.</summary>
    [MethodImpl(Inline)]
    public static float Noise(long seed)
    {
        ulong bits = (ulong)(seed + 1) * 0x9E3779B97F4A7C15;
        return (int)(((bits ^ (bits >> 31)) * 0xBF58476D1CE4E5B9) >> 32) * (1f / int.MaxValue);
    }

    private static double Dot(float* a, float* b, long length)
    {
        double sum = 0;
        for (long n = 0; n < length;)
        {
            Vector<float> part = default;
            for (long end = Math.Min(n + 4096, length); n < end; n += Vector<float>.Count)
            {
                part += Vector.Load(a + n) * Vector.Load(b + n);
            }

            sum += Vector.Sum(part);
        }

        return sum;
    }

    // By bisection: x lies above all the eigenvalues if x I − T has only positive pivots.
    private static double LargestOfTridiagonal(ReadOnlySpan<double> diagonal, ReadOnlySpan<double> offDiagonal)
    {
        double low = 0.1;
        double high = 1e12;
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
}
