using Msmfe.Core.Mesh;

namespace Msmfe.IO.Fields.Eclipse;

/// <summary>Some blocks of some arrays, as an Eclipse file's keywords build them. NaN marks a cell with no value yet.</summary>
internal sealed class GrdeclArrays(IEnumerable<string> names, Index3 extent, params CellBox[] blocks)
{
    private readonly Dictionary<string, double[][]> _arrays = names.ToDictionary(
        name => name, _ => Array.ConvertAll(blocks, block => Enumerable.Repeat(double.NaN, (int)block.Count).ToArray()));

    private readonly HashSet<string> _begun = [];

    public CellBox Whole { get; } = new(default, extent);

    public bool IsEmpty => _arrays.Count == 0;

    /// <summary>The values of each block.</summary>
    public double[][] this[string name] => _arrays[name];

    public bool Keeps(string name) => _arrays.ContainsKey(name);

    /// <summary>Precedes each change of an array. Before the first, it gives the cells their default, if there is one.</summary>
    public double[][] Begin(string name)
    {
        if (_begun.Add(name) && GrdeclDefaults.IsOne(name))
        {
            Array.ForEach(_arrays[name], values => Array.Fill(values, 1));
        }

        return _arrays[name];
    }

    /// <summary>Sets <paramref name="count"/> cells of a box, from its cell number <paramref name="first"/> on.</summary>
    public void Fill(double[][] array, CellBox box, long first, long count, double value)
    {
        for (int n = 0; n < blocks.Length; n++)
        {
            Fill(array[n], blocks[n], box, first, count, value, onlyGaps: false);
        }
    }

    /// <summary>Repeats what <c>Fill</c> does to the top layer in the cells below the box that have no value yet.</summary>
    public void CopyDown(double[][] array, CellBox box, long first, long count, double value)
    {
        count = Math.Min(count, (long)box.Size.X * box.Size.Y - first);
        if (box.Start.Z != 0 || count <= 0)
        {
            return;
        }

        for (int n = 0; n < blocks.Length; n++)
        {
            for (int k = Math.Max(box.End.Z, blocks[n].Start.Z); k < blocks[n].End.Z; k++)
            {
                Fill(array[n], blocks[n], box.Step(2, k), first, count, value, onlyGaps: true);
            }
        }
    }

    /// <summary>In a box, sets the target to a function of the source.</summary>
    public void Edit(string source, string target, CellBox box, Func<double, double> change)
    {
        foreach ((CellBox block, double[] from, double[] to) in blocks.Zip(_arrays[source], Begin(target)))
        {
            var shared = new CellBox(
                Index3.Of(axis => Math.Max(box.Start[axis], block.Start[axis])),
                Index3.Of(axis => Math.Min(box.End[axis], block.End[axis])));
            foreach (Index3 cell in shared.Cells())
            {
                to[block.Offset(cell)] = change(from[block.Offset(cell)]);
            }
        }
    }

    private static void Fill(double[] values, CellBox block, CellBox box, long first, long count, double value, bool onlyGaps)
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
            int from = Math.Max(cell.X, block.Start.X);
            int to = Math.Min(cell.X + run, block.End.X);
            if (from < to && block.Contains(cell with { X = from }))
            {
                foreach (ref double held in values.AsSpan(block.Offset(cell with { X = from }), to - from))
                {
                    held = onlyGaps && !double.IsNaN(held) ? held : value;
                }
            }

            at += run;
        }
    }
}
