using System.Runtime.InteropServices;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Profiling;

namespace Msmfe.Core.Algebra;

/// <summary>
/// Some components for each solid cell or node, one component after the other. Right-hand sides and residuals are zero on
/// ghosts, so that an inner product with one of them counts each entry once.
/// </summary>
internal readonly unsafe struct CellVector<T>
    where T : unmanaged
{
    public CellVector(Arena arena, Numbering cells, int components)
    {
        Stride = StrideFor(cells);
        Components = components;
        Values = arena.TakeInFull<T>(Length);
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
    public static long StrideFor(Numbering cells) => cells.Count + 32L + ((176 - 32 - cells.Count) & 511);

    [MethodImpl(Inline)]
    public T* Component(int component) => Values + component * Stride;

    /// <summary>The first or second half of the memory of a vector of doubles, seen as floats in the same shape.</summary>
    public CellVector<float> HalfAsSingle(int half) => new((float*)Values + half * Length, Stride, Components);

    /// <summary>A view of some of the components.</summary>
    public CellVector<T> Part(int first, int components) => new(Component(first), Stride, components);

    public void Clear() => NativeMemory.Clear(Values, (nuint)(Length * sizeof(T)));

    /// <inheritdoc cref="Arena.Forget"/>
    public void Forget() => Arena.Forget(Values, Length * sizeof(T));

    /// <summary>Makes it cheaper to use a forgotten vector again. Each byte stays as it is, or is zero.</summary>
    public void Recall() => SparePages.Fill(Values, Length * sizeof(T));

    public void CopyFrom(CellVector<T> source) =>
        Buffer.MemoryCopy(source.Values, Values, Length * sizeof(T), Length * sizeof(T));

    public void ClearGhosts(Numbering cells)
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
    public void UpdateGhosts(Numbering cells, ProfileEntry traffic)
    {
        cells.Halo.Start(Values, Components, Stride, traffic);
        cells.Halo.Finish();
    }
}
