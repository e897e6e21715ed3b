using System.Numerics;
using Msmfe.Core.Mesh;

namespace Msmfe.Core.Algebra;

/// <summary>Operations on vectors of doubles. None of them communicates.</summary>
internal static unsafe class CellVectors
{
    [MethodImpl(Inline)]
    public static Vec3 VectorAt(this CellVector<double> vector, int entry, int first = 0) =>
        new(vector[first, entry], vector[first + 1, entry], vector[first + 2, entry]);

    /// <summary>This rank's share of an inner product.</summary>
    public static double Dot(this CellVector<double> a, CellVector<double> b)
    {
        Vector<double> sum = default;
        for (long n = 0; n < a.Length; n += Vector<double>.Count)
        {
            sum += Vector.Load(a.Values + n) * Vector.Load(b.Values + n);
        }

        return Vector.Sum(sum);
    }

    public static double LargestMagnitude(this CellVector<double> vector)
    {
        Vector<double> largest = default;
        for (long n = 0; n < vector.Length; n += Vector<double>.Count)
        {
            Vector<double> magnitude = Vector.Abs(Vector.Load(vector.Values + n));
            largest = Vector.ConditionalSelect(Vector.GreaterThan(magnitude, largest), magnitude, largest);
        }

        double result = 0;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            result = Math.Max(result, largest[lane]);
        }

        return result;
    }

    /// <summary>Copies out some cells' values times a unit, cell after cell. A negative entry gives zeros.</summary>
    public static void ReadCells(this CellVector<double> vector, ReadOnlySpan<int> entries, double unit, Span<double> values)
    {
        for (int c = 0; c < vector.Components; c++)
        {
            double* component = vector.Component(c);
            for (int n = 0; n < entries.Length; n++)
            {
                values[n * vector.Components + c] = entries[n] < 0 ? 0 : unit * component[entries[n]];
            }
        }
    }

    /// <summary>y ← y + factor·x.</summary>
    public static void AddMultiple(this CellVector<double> y, double factor, CellVector<double> x)
    {
        long n = 0;
        for (; n <= y.Length - Vector<double>.Count; n += Vector<double>.Count)
        {
            (Vector.Load(y.Values + n) + factor * Vector.Load(x.Values + n)).Store(y.Values + n);
        }

        for (; n < y.Length; n++)
        {
            y.Values[n] += factor * x.Values[n];
        }
    }

    /// <summary>target ← factor·source, in single precision.</summary>
    public static void Narrow(this CellVector<double> source, double factor, CellVector<float> target)
    {
        for (long n = 0, length = source.Length; n < length; n += Vector<float>.Count)
        {
            double* from = source.Values + n;
            Vector.Narrow(factor * Vector.Load(from), factor * Vector.Load(from + Vector<double>.Count)).Store(target.Values + n);
        }
    }

    /// <summary>target ← factor·source, in double precision.</summary>
    public static void Widen(this CellVector<float> source, double factor, CellVector<double> target)
    {
        for (long n = 0, length = source.Length; n < length; n += Vector<float>.Count)
        {
            Vector<float> values = Vector.Load(source.Values + n);
            (factor * Vector.WidenLower(values)).Store(target.Values + n);
            (factor * Vector.WidenUpper(values)).Store(target.Values + n + Vector<double>.Count);
        }
    }
}
