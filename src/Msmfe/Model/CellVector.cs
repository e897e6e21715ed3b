using Msmfe.Runtime;

namespace Msmfe.Model;

/// <summary>
/// Some components for each solid cell of a body, one component after the other. Loads and residuals are zero on
/// ghosts, so that an inner product with one of them counts each cell once.
/// </summary>
internal readonly unsafe struct CellVector<T>
    where T : unmanaged
{
    public CellVector(Arena arena, Body body, int components)
    {
        // Kernels read a whole SIMD vector from any entry. The odd multiple of 16 keeps the components out of each other's cache sets.
        Stride = ((body.Count + 31L) / 16 | 1) * 16;
        Components = components;
        Values = arena.Take<T>(Length);
    }

    public T* Values { get; }

    public long Stride { get; }

    public int Components { get; }

    /// <summary>A multiple of 16, and the same for floats and doubles. The padding is zero.</summary>
    public long Length => Components * Stride;

    public ref T this[int component, int entry] => ref Values[component * Stride + entry];

    public void Clear() => System.Runtime.InteropServices.NativeMemory.Clear(Values, (nuint)(Length * sizeof(T)));

    public void CopyFrom(CellVector<T> source) => Buffer.MemoryCopy(source.Values, Values, Length * sizeof(T), Length * sizeof(T));

    public void ClearGhosts(Body body)
    {
        for (int c = 0; c < Components; c++)
        {
            foreach (int ghost in body.Ghosts)
            {
                this[c, ghost] = default;
            }
        }
    }

    /// <summary>Collective.</summary>
    public void UpdateGhosts(Body body, ProfileEntry traffic)
    {
        body.Halo.Start(Values, Components, Stride, traffic);
        body.Halo.Finish(Values, Components, Stride, traffic);
    }
}
