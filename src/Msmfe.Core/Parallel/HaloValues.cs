namespace Msmfe.Core.Parallel;

/// <summary>
/// Where the values of an exchange lie. For component c, entry e has <see cref="Width"/> adjacent ones from
/// <c>First[c * Stride + e * Spacing]</c> on.
/// </summary>
internal readonly unsafe struct HaloValues(void* first, int components, long stride, int spacing, int width)
{
    public void* First { get; } = first;

    public int Components { get; } = components;

    public long Stride { get; } = stride;

    public int Spacing { get; } = spacing;

    public int Width { get; } = width;

    /// <summary>Whether they travel between ranks as <see cref="ShortFloats"/>.</summary>
    public bool AreShort { get; init; }
}
