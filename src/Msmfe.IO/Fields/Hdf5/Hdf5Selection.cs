using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Hdf5;

/// <summary>Some elements of a dataset, in row-major order: every combination of the values chosen for each index.</summary>
internal sealed class Hdf5Selection
{
    private const int Hyperslab = 2;
    private const int Everything = 3;

    // For each index, the chosen values as ascending runs.
    private readonly List<Run>[] _runs;

    private Hdf5Selection(List<Run>[] runs)
    {
        _runs = runs;
        Shape = Array.ConvertAll(runs, chosen => chosen[^1].Before + chosen[^1].Length);
    }

    /// <summary>How many values of each index are chosen.</summary>
    public long[] Shape { get; }

    public static Hdf5Selection All(long[] shape) => new(Array.ConvertAll(shape, length => Joined([(0, length)])));

    /// <summary>Null for all of a dataset, whose shape the selection does not state.</summary>
    public static Hdf5Selection? Read(Hdf5Reader reader)
    {
        long kind = reader.Number(4);
        long version = reader.Number(4);
        if (kind == Everything)
        {
            reader.Skip(8);
            return null;
        }

        if (kind != Hyperslab || version is < 1 or > 3)
        {
            throw Hdf5Virtual.Unsupported();
        }

        bool isRegular = version > 1 && (reader.Number(1) & 1) != 0;
        int size = version switch { 1 => 4, 2 => 8, _ => (int)reader.Number(1) };
        reader.Skip(version switch { 1 => 8, 2 => 4, _ => 0 });
        int rank = reader.Number(4) is > 0 and <= 32 and long stated ? (int)stated : throw Hdf5Reader.Damaged();
        return isRegular ? ReadRegular(reader, rank, size) : ReadBlocks(reader, rank, size);
    }

    public bool FitsIn(long[] shape) =>
        shape.Length == _runs.Length && _runs.Zip(shape).All(pair => pair.First[^1].End <= pair.Second);

    /// <summary>A value's position among the chosen ones, and how many consecutive ones it starts; null if not chosen.</summary>
    public (long Position, long Consecutive)? PositionOf(int index, long value)
    {
        Run run = LastRunUpTo(index, value, run => run.First);
        return value >= run.First && value < run.End ? (run.Before + value - run.First, run.End - value) : null;
    }

    /// <summary>The chosen value at a position, and how many consecutive ones it starts.</summary>
    public (long Value, long Consecutive) ValueAt(int index, long position)
    {
        Run run = LastRunUpTo(index, position, run => run.Before);
        long value = run.First + position - run.Before;
        return (value, run.End - value);
    }

    private Run LastRunUpTo(int index, long wanted, Func<Run, long> key)
    {
        int low = 0;
        int high = _runs[index].Count - 1;
        while (low < high)
        {
            int middle = (low + high + 1) / 2;
            (low, high) = key(_runs[index][middle]) <= wanted ? (middle, high) : (low, middle - 1);
        }

        return _runs[index][low];
    }

    private static Hdf5Selection ReadRegular(Hdf5Reader reader, int rank, int size)
    {
        var runs = new List<Run>[rank];
        for (int index = 0; index < rank; index++)
        {
            long start = reader.Number(size);
            long stride = reader.Number(size);
            long count = reader.NumberOrUndefined(size);
            long length = reader.NumberOrUndefined(size);
            if (count is < 1 or > InputLimits.CellsAlongAxis || length < 1)
            {
                throw Hdf5Virtual.Unsupported();
            }

            runs[index] = Joined(Enumerable.Range(0, (int)count).Select(n => (start + n * stride, start + n * stride + length)));
        }

        return new Hdf5Selection(runs);
    }

    /// <summary>Each block is given by its first element and its last.</summary>
    private static Hdf5Selection ReadBlocks(Hdf5Reader reader, int rank, int size)
    {
        HashSet<(long First, long End)>[] spans = [.. Enumerable.Range(0, rank).Select(_ => new HashSet<(long, long)>())];
        long elements = 0;
        for (long left = reader.Number(size); left > 0; left--)
        {
            long[] first = [.. spans.Select(_ => reader.Number(size))];
            long[] lengths = [.. first.Select(start => reader.Number(size) + 1 - start)];
            elements += RowMajor.Count(lengths);
            for (int index = 0; index < rank; index++)
            {
                spans[index].Add((first[index], first[index] + lengths[index]));
            }
        }

        Hdf5Selection? selection = elements > 0 ? new Hdf5Selection(Array.ConvertAll(spans, Joined)) : null;
        return selection is not null && RowMajor.Count(selection.Shape) == elements ? selection : throw Hdf5Virtual.Unsupported();
    }

    private static List<Run> Joined(IEnumerable<(long First, long End)> spans)
    {
        var runs = new List<Run>();
        foreach ((long first, long end) in spans.Order())
        {
            if (runs.Count > 0 && first <= runs[^1].End)
            {
                runs[^1] = runs[^1] with { End = Math.Max(end, runs[^1].End) };
            }
            else
            {
                runs.Add(new Run(first, end, Before: runs.Count > 0 ? runs[^1].Before + runs[^1].Length : 0));
            }
        }

        return runs;
    }

    /// <param name="Before">The number of chosen values in earlier runs.</param>
    private readonly record struct Run(long First, long End, long Before)
    {
        public long Length => End - First;
    }
}
