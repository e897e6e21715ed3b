using Msmfe.Core.Mesh;

namespace Msmfe.Tests.Theory;

/// <summary>Numbers things in the order in which they are first asked for.</summary>
internal sealed class Numbering<TKey>
    where TKey : notnull
{
    private readonly Dictionary<TKey, int> _numbers = [];

    public int Count => _numbers.Count;

    public int this[TKey key] => _numbers.TryAdd(key, Count) ? Count - 1 : _numbers[key];
}

/// <summary>Where degrees of freedom sit in a grid.</summary>
internal static class Places
{
    public static Index3 Vertex(this Grid grid, Index3 cell, int corner) => Index3.Of(axis =>
        (cell[axis] + (corner >> axis & 1)) % (grid.Cells[axis] + (grid[axis].IsPeriodic ? 0 : 1)));

    /// <summary>What the two cells beside a face agree on for their ERT0 basis function n: a corner of that face.</summary>
    public static (Index3 Vertex, int Quarter) QuarterFace(this Grid grid, Index3 cell, int n) =>
        (grid.Vertex(cell, n / 3), 3 * (n / 3 & ~(1 << n % 3)) + n % 3);
}
