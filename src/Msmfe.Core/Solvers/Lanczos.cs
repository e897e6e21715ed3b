using System.Numerics;
using Msmfe.Core.Parallel;

namespace Msmfe.Core.Solvers;

/// <summary>Estimates the largest eigenvalue of D⁻¹A, from below.</summary>
internal static unsafe class Lanczos
{
    // A smaller β means that the vectors so far span an invariant subspace, and the next would be mostly rounding.
    private const double LeastBeta = 1e-3;

    // Sums run in single precision over this many floats, and then go on in double precision.
    private const int FloatsInPartialSum = 4096;

    /// <summary>Collective. Spoils the three work vectors, which must start out finite.</summary>
    public static double LargestEigenvalue(
        ISmoothedSystem system, ICommunicator world, float* v, float* current, float* next, Tuning tuning)
    {
        // With the v orthonormal in D, and q = D v:  β₊ q₊ = α q − β q₋ − A v, which is the recurrence of −A.
        // The vectors hold βv and βq, which saves a pass to normalize them.
        long length = system.Length;
        int mostSteps = tuning.LanczosSteps;
        Span<double> alphas = stackalloc double[mostSteps];
        Span<double> betas = stackalloc double[mostSteps];
        system.WriteNoise(current);
        int steps = 0;
        for (; steps < mostSteps; steps++)
        {
            system.Scale(current, v); // βv = D⁻¹ βq
            double beta = Math.Sqrt(world.Sum(Dot(current, v, length))); // β² = βq·βv
            betas[steps] = beta;
            if (!(beta > LeastBeta))
            {
                break;
            }

            var recur = new Vector<float>(steps == 0 ? 0 : (float)(-beta * beta / betas[steps - 1]));
            for (long n = 0; n < length; n += Vector<float>.Count)
            {
                (recur * Vector.Load(next + n)).Store(next + n); // next ← −β² q₋
            }

            system.SubtractProduct(v, next); // next ← next − A βv
            alphas[steps] = -world.Sum(Dot(next, v, length)) / (beta * beta); // α = v·A v
            var alpha = new Vector<float>((float)alphas[steps]);
            var normalize = new Vector<float>((float)(1 / beta));
            for (long n = 0; n < length && steps < mostSteps - 1; n += Vector<float>.Count)
            {
                (normalize * (Vector.Load(next + n) + alpha * Vector.Load(current + n))).Store(next + n); // next ← β₊ q₊
            }

            float* previous = current;
            current = next;
            next = previous;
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
            for (long end = Math.Min(n + FloatsInPartialSum, length); n < end; n += Vector<float>.Count)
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
            double middle = Math.Sqrt(low * high);
            double pivot = 1;
            for (int n = 0; n < diagonal.Length && pivot > 0; n++)
            {
                pivot = middle - diagonal[n] - (n == 0 ? 0 : offDiagonal[n] * offDiagonal[n] / pivot);
            }

            if (pivot > 0)
            {
                high = middle;
            }
            else
            {
                low = middle;
            }
        }

        return high;
    }
}
