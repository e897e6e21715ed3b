using Msmfe.Geometry;

namespace Msmfe.IO.Fields;

/// <summary>One block of some arrays, as an Eclipse file's keywords build them. NaN marks a cell with no value yet.</summary>
internal sealed class GrdeclArrays(IEnumerable<string> names, Index3 extent, CellBox block)
{
    private readonly Dictionary<string, double[]> _arrays =
        names.ToDictionary(name => name, _ => Enumerable.Repeat(double.NaN, (int)block.Count).ToArray());

    public CellBox Whole { get; } = new(default, extent);

    public bool IsEmpty => _arrays.Count == 0;

    public double[] this[string name] => _arrays[name];

    public bool Keeps(string name) => _arrays.ContainsKey(name);

    /// <summary>Sets <paramref name="count"/> cells of a box, from its cell number <paramref name="first"/> on.</summary>
    public void Fill(double[] array, CellBox box, long first, long count, double value)
    {
        Index3 size = box.Size;
        long layer = (long)size.X * size.Y;
        long end = Math.Min(first + count, (block.End.Z - box.Start.Z) * layer);
        for (long at = Math.Max(first, (block.Start.Z - box.Start.Z) * layer); at < end;)
        {
            (long row, long along) = Math.DivRem(at, size.X);
            (long k, long j) = Math.DivRem(row, size.Y);
            int run = (int)Math.Min(end - at, size.X - along);
            Index3 cell = box.Start + new Index3((int)along, (int)j, (int)k);
            int from = Math.Max(cell.X, block.Start.X), to = Math.Min(cell.X + run, block.End.X);
            if (from < to && block.Contains(cell with { X = from }))
            {
                array.AsSpan(block.Offset(cell with { X = from }), to - from).Fill(value);
            }

            at += run;
        }
    }

    /// <summary>In a box, sets the target to a function of the source.</summary>
    public void Edit(string source, string target, CellBox box, Func<double, double> change)
    {
        (double[] from, double[] to) = (_arrays[source], _arrays[target]);
        var shared = new CellBox(
            Index3.Of(axis => Math.Max(box.Start[axis], block.Start[axis])),
            Index3.Of(axis => Math.Min(box.End[axis], block.End[axis])));
        foreach (Index3 cell in shared.Cells())
        {
            to[block.Offset(cell)] = change(from[block.Offset(cell)]);
        }
    }
}
