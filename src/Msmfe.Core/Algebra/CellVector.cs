using System.Numerics;
using System.Runtime.InteropServices;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Profiling;

namespace Msmfe.Core.Algebra;

/// <summary>
/// Some components for each solid cell of a body, one component after the other. Loads and residuals are zero on
/// ghosts, so that an inner product with one of them counts each cell once.
/// </summary>
internal readonly unsafe struct CellVector<T>
    where T : unmanaged
{
    public CellVector(Arena arena, CellNumbering cells, int components)
    {
        Stride = StrideFor(cells);
        Components = components;
        Values = arena.Take<T>(Length);
    }

    public CellVector(T* values, long stride, int components)
    {
        Values = values;
        Stride = stride;
        Components = components;
    }

    public T* Values { get; }

    public long Stride { get; }

    public int Components { get; }

    /// <summary>A multiple of 16, and the same for floats and doubles. The padding is zero.</summary>
    public long Length => Components * Stride;

    public ref T this[int component, int entry]
    {
        [MethodImpl(Inline)]
        get => ref Values[component * Stride + entry];
    }

    // Kernels read two SIMD vectors from any entry. A remainder of 176 in 512 spreads the components over the cache's sets.
    public static long StrideFor(CellNumbering cells) => cells.Count + 32L + ((176 - 32 - cells.Count) & 511);

    [MethodImpl(Inline)]
    public T* Component(int component) => Values + component * Stride;

    /// <summary>The first or second half of the memory of a vector of doubles, seen as floats in the same shape.</summary>
    public CellVector<float> HalfAsSingle(int half) => new((float*)Values + half * Length, Stride, Components);

    /// <summary>A view of some of the components.</summary>
    public CellVector<T> Part(int first, int components) => new(Component(first), Stride, components);

    public void Clear() => NativeMemory.Clear(Values, (nuint)(Length * sizeof(T)));

    public void CopyFrom(CellVector<T> source) =>
        Buffer.MemoryCopy(source.Values, Values, Length * sizeof(T), Length * sizeof(T));

    public void ClearGhosts(CellNumbering cells)
    {
        for (int c = 0; c < Components; c++)
        {
            foreach (int ghost in cells.Ghosts)
            {
                this[c, ghost] = default;
            }
        }
    }

    /// <summary>Collective.</summary>
    public void UpdateGhosts(CellNumbering cells, ProfileEntry traffic)
    {
        cells.Halo.Start(Values, Components, Stride, traffic);
        cells.Halo.Finish(Values, Components, Stride, traffic);
    }
}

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

    /// <summary>Copies out some cells' values times a unit, a cell's components adjacent. A negative entry gives zeros.</summary>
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
}
