using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;
using PureHDF;
using PureHDF.VOL.Native;

namespace Msmfe.IO.Fields.Hdf5;

/// <summary>
/// A virtual dataset, whose values lie in others. The HDF5 library gives the fill value where a source is missing, which would
/// pass for empty space, so that is refused.
/// </summary>
internal sealed class Hdf5Virtual : IHdf5Storage
{
    private const int MostLevels = 4;

    private readonly Hdf5Header _header;
    private readonly int _depth;
    private readonly List<Mapping> _mappings = [];
    private readonly PlaneCache<(string Path, string Dataset), Hdf5Dataset> _sources = new();

    public Hdf5Virtual(Hdf5Header header, Hdf5Reader reader, int depth)
    {
        _header = header;
        _depth = depth < MostLevels ? depth : throw Unsupported();
        EnterHeapObject(reader, header.Layout["Address"].Number, header.Layout["Index"].Number);
        long version = reader.Number(1);
        for (long left = version == 0 ? reader.Length() : throw Unsupported(); left > 0; left--)
        {
            string file = reader.Text();
            string dataset = reader.Text();
            Hdf5Selection? from = Hdf5Selection.Read(reader);
            Hdf5Selection to = Hdf5Selection.Read(reader) ?? Hdf5Selection.All(header.Shape);
            string path = file == "." ? reader.Path : Hdf5Dataset.FindSource(file, reader.Path, "HDF5_VDS_PREFIX");
            _mappings.Add(new Mapping(path, dataset, from, to));
        }
    }

    public static FieldFault Unsupported() => new(
        $"it is a virtual dataset with an unlimited, irregular or deeply nested mapping. Copy its values into a plain dataset.");

    public void ReadRow(long[] start, int along, Span<double> values)
    {
        values.Fill(_header.FillValue);
        long[] positions = new long[start.Length];
        foreach (Mapping mapping in _mappings)
        {
            if (!TryLocateRow(mapping.To, start, along, positions))
            {
                continue;
            }

            int i = 0;
            while (i < values.Length)
            {
                if (mapping.To.PositionOf(along, start[along] + i) is not (long position, long consecutive))
                {
                    i++;
                    continue;
                }

                positions[along] = position;
                long most = RowMajor.Stride(mapping.To.Shape, along) == 1 ? Math.Min(consecutive, values.Length - i) : 1;
                i += ReadRun(mapping, RowMajor.Offset(positions, mapping.To.Shape), values.Slice(i, (int)most));
            }
        }
    }

    public void EndPlane()
    {
        _sources.EndPlane();
        foreach (Hdf5Dataset source in _sources.Values)
        {
            source.Storage.EndPlane();
        }
    }

    public void Dispose() => _sources.Dispose();

    /// <summary>Finds a row's position in a selection, on every index but its own. False if the row is not selected.</summary>
    private static bool TryLocateRow(Hdf5Selection selection, long[] start, int along, long[] positions)
    {
        for (int index = 0; index < start.Length; index++)
        {
            positions[index] = index == along ? 0 : selection.PositionOf(index, start[index])?.Position ?? -1;
            if (positions[index] < 0)
            {
                return false;
            }
        }

        return true;
    }

    private static void EnterHeapObject(Hdf5Reader reader, long heap, long wanted)
    {
        reader.Enter(heap, "GCOL"u8);
        reader.Skip(3 + reader.LengthBytes);
        while (true)
        {
            long number = reader.Number(2);
            reader.Skip(6);
            long bytes = reader.Length();
            if (number == wanted)
            {
                return;
            }

            // Object 0 is the free space at the end.
            reader.Skip(number != 0 && bytes >= 0 ? checked(bytes + 7) / 8 * 8 : throw Hdf5Reader.Damaged());
        }
    }

    /// <summary>Reads a mapping's elements from its n-th on, as far as they form a row of the source; returns how many.</summary>
    private int ReadRun(Mapping mapping, long n, Span<double> values)
    {
        Hdf5Dataset source = _sources.Get((mapping.Path, mapping.Dataset), mapping, Open);
        Hdf5Selection from = mapping.From ?? Hdf5Selection.All(source.Header.Shape);
        if (!from.FitsIn(source.Header.Shape) || RowMajor.Count(from.Shape) != RowMajor.Count(mapping.To.Shape))
        {
            throw new FieldFault($"its source {mapping} has another shape than it expects. Write the virtual dataset again.");
        }

        long[] positions = RowMajor.Element(n, from.Shape);
        int along = Math.Max(0, Array.FindLastIndex(from.Shape, length => length > 1));
        int count = (int)Math.Min(values.Length, from.ValueAt(along, positions[along]).Consecutive);
        long[] start = [.. positions.Select((position, index) => from.ValueAt(index, position).Value)];
        source.Storage.ReadRow(start, along, values[..count]);
        return count;
    }

    private Hdf5Dataset Open(Mapping mapping)
    {
        try
        {
            using NativeFile file = Hdf5Dataset.OpenFile(mapping.Path);
            var header = new Hdf5Header(file.LinkExists(mapping.Dataset) && file.Get(mapping.Dataset) is IH5Dataset dataset
                ? dataset
                : throw new FieldFault($"there is no such dataset. Restore it, or write the virtual dataset again."));
            return HoldsEveryValueOf(header.Type) ? new Hdf5Dataset(header, _depth + 1) : throw new FieldFault(
                $"its values are {header.Type.Name}, and would be cut to {_header.Type.Name}. Give both datasets one type.");
        }
        catch (FieldFault fault) when (_depth == 0)
        {
            throw new FieldFault($"its source {mapping}: {fault.Message}");
        }
    }

    private bool HoldsEveryValueOf(SampleType source)
    {
        SampleType own = _header.Type;
        bool keepsKind = own.Kind == SampleKind.Float || own.Kind == source.Kind || source.Kind == SampleKind.Unsigned;
        return own == source || own is { Kind: SampleKind.Float, Bytes: 8 } || (keepsKind && own.Bytes > source.Bytes);
    }

    /// <param name="From">Null for all of the source.</param>
    private sealed record Mapping(string Path, string Dataset, Hdf5Selection? From, Hdf5Selection To)
    {
        public override string ToString() => $"{Spelling.Quote(Dataset)} in {Spelling.Quote(System.IO.Path.GetFileName(Path))}";
    }
}
