using System.Numerics;

namespace Msmfe.Core.Multigrid;

/// <summary>What a sweep over the cells reads, and what it does with D⁻¹ times that. An index runs over all components.</summary>
internal interface ISweep
{
    Vector<float> Read(long index);

    void Take(long index, Vector<float> scaled);

    /// <summary>A hint that an index will be read and taken soon. It may lie outside the vectors.</summary>
    void Prefetch(long index)
    {
    }

    /// <summary>After the sweep: one of the values that it read.</summary>
    float ReadAgain(long index);

    /// <summary>After the sweep: does as if one of the scaled values had been larger by this much.</summary>
    void TakeMore(long index, float scaled);
}
