using System.Numerics;
using System.Runtime.InteropServices;

namespace Msmfe.Core.Algebra;

/// <summary>Arithmetic on arrays whose length is a whole number of SIMD vectors.</summary>
internal static class PaddedArrays
{
    /// <summary>This rank's share of an inner product.</summary>
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        Vector<double> sum = default;
        for (int n = 0; n < a.Length; n += Vector<double>.Count)
        {
            sum += new Vector<double>(a[n..]) * new Vector<double>(b[n..]);
        }

        return Vector.Sum(sum);
    }

    public static void Scale(Span<double> values, double factor)
    {
        foreach (ref Vector<double> some in MemoryMarshal.Cast<double, Vector<double>>(values))
        {
            some *= factor;
        }
    }

    /// <summary>target ← target + weight·source.</summary>
    public static void AddScaled(Span<double> target, double weight, ReadOnlySpan<double> source)
    {
        Span<Vector<double>> sums = MemoryMarshal.Cast<double, Vector<double>>(target);
        ReadOnlySpan<Vector<double>> terms = MemoryMarshal.Cast<double, Vector<double>>(source)[..sums.Length];
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] += weight * terms[i];
        }
    }
}
