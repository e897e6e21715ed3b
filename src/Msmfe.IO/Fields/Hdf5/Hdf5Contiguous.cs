using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;
using PureHDF;

namespace Msmfe.IO.Fields.Hdf5;

/// <summary>Values without gaps: in the dataset's header ("compact"), elsewhere in its file, or in a list of raw files.</summary>
internal sealed class Hdf5Contiguous : IHdf5Storage
{
    private readonly Hdf5Header _header;
    private readonly Hdf5Reader _reader;
    private readonly byte[]? _compact;
    private readonly long _address;
    private readonly List<ExternalPart> _parts = [];
    private readonly PlaneCache<string, FileStream> _files = new();

    public Hdf5Contiguous(Hdf5Header header, Hdf5Reader reader)
    {
        _header = header;
        _reader = reader;
        _address = header.Layout["Address"].Number;
        if (header.Class == H5DataLayoutClass.Compact)
        {
            _compact = header.Layout[header.Layout.Kind == "DataLayoutMessage12" ? "CompactData" : "Data"].As<byte[]>();
        }
        else if (header.ExternalFiles.Exists)
        {
            FindExternalParts();
        }
    }

    public void ReadRow(long[] start, int along, Span<double> values)
    {
        if (_compact is null && _parts.Count == 0 && _address == Hdf5Reader.Undefined)
        {
            values.Fill(_header.FillValue);
            return;
        }

        SampleType type = _header.Type;
        long first = RowMajor.Offset(start, _header.Shape) * type.Bytes;
        long stride = RowMajor.Stride(_header.Shape, along);
        int together = stride == 1 ? values.Length : 1;
        for (int i = 0; i < values.Length; i += together)
        {
            type.Decode(Bytes(first + i * stride * type.Bytes, together * type.Bytes), values.Slice(i, together));
        }
    }

    public void EndPlane() => _files.EndPlane();

    public void Dispose() => _files.Dispose();

    private Span<byte> Bytes(long first, int count)
    {
        if (_compact is not null)
        {
            return _compact.AsSpan(checked((int)first), count);
        }

        if (_parts.Count == 0)
        {
            _reader.Position = _address + first;
            return _reader.Bytes(count);
        }

        byte[] bytes = new byte[count];
        foreach (ExternalPart part in _parts)
        {
            long from = Math.Max(first, part.First);
            long to = Math.Min(first + count, part.End);
            if (from < to)
            {
                FileStream file = _files.Get(part.Path, part.Path, File.OpenRead);
                file.Position = part.OffsetInFile + from - part.First;
                file.ReadExactly(bytes, (int)(from - first), (int)(to - from));
            }
        }

        return bytes;
    }

    private void FindExternalParts()
    {
        _reader.Enter(_header.ExternalFiles["HeapAddress"].Number, "HEAP"u8);
        _reader.Skip(3 + 2 * _reader.LengthBytes);
        long names = _reader.Address();
        long total = RowMajor.Count(_header.Shape) * _header.Type.Bytes;
        long found = 0;
        foreach (Hdf5Message slot in _header.ExternalFiles["SlotDefinitions"].Items.TakeWhile(_ => found < total))
        {
            _reader.Position = names + slot["NameHeapOffset"].Number;
            string path = Hdf5Dataset.FindSource(_reader.Text(), _reader.Path, "HDF5_EXTFILE_PREFIX");
            long size = Math.Min(total - found, slot["Size"].Number is >= 0 and long limit ? limit : total);
            if (slot["Offset"].Number + size > new FileInfo(path).Length)
            {
                throw new FieldFault($"it takes values from {Spelling.Quote(path)}, which is too short. Copy that file again.");
            }

            _parts.Add(new ExternalPart(path, slot["Offset"].Number, found, found + size));
            found += size;
        }

        if (found < total)
        {
            throw Hdf5Reader.Damaged();
        }
    }

    /// <summary>The dataset's bytes from <paramref name="First"/> up to <paramref name="End"/> lie in this file.</summary>
    private readonly record struct ExternalPart(string Path, long OffsetInFile, long First, long End);
}
