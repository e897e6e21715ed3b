using Msmfe.Core.Parallel;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Hdf5;

/// <summary>Values in boxes of one shape, each filtered on its own and found through an index.</summary>
internal sealed class Hdf5Chunks : IHdf5Storage
{
    // Bits of the layout's flags.
    private const int EdgesAreUnfiltered = 1;
    private const int SingleChunkIsFiltered = 2;

    private readonly Hdf5Header _header;
    private readonly Hdf5Reader _reader;
    private readonly Hdf5Filters _filters;
    private readonly long[] _chunkShape;
    private readonly long[] _chunkCounts;
    private readonly int _chunkBytes;
    private readonly long _flags;
    private readonly Func<long[], Hdf5Chunk> _find;

    // Null for a chunk that was never written.
    private readonly PlaneCache<long, byte[]?> _decoded = new();

    public Hdf5Chunks(Hdf5Header header, Hdf5Reader reader)
    {
        _header = header;
        _reader = reader;
        _filters = new Hdf5Filters(header.Filters);
        _chunkShape = header.ChunkShape;
        if (_chunkShape.Length != header.Shape.Length || _chunkShape.Contains(0))
        {
            throw Hdf5Reader.Damaged();
        }

        if (_chunkShape.Aggregate((double)header.Type.Bytes, (bytes, length) => bytes * length) > InputLimits.DecodedPieceBytes)
        {
            throw new FieldFault($"its chunks are past the limit of 1 GiB. Save it with smaller ones.");
        }

        _chunkBytes = (int)RowMajor.Count(_chunkShape) * header.Type.Bytes;
        _chunkCounts = ChunksIn(header.Shape);

        // Version 4 of the layout brought the flags, and the choice of indexes.
        bool isVersion4 = header.Layout.Kind == "ChunkedStoragePropertyDescription4";
        _flags = isVersion4 ? header.Layout["Flags"].Number : 0;
        _find = FinderOf(header.Layout["Address"].Number, isVersion4 ? header.Layout["IndexingInformation"] : default);
    }

    public void ReadRow(long[] start, int along, Span<double> values)
    {
        long[] chunk = new long[start.Length];
        long[] within = new long[start.Length];
        for (int index = 0; index < start.Length; index++)
        {
            (chunk[index], within[index]) = Math.DivRem(start[index], _chunkShape[index]);
        }

        SampleType type = _header.Type;
        int stride = (int)RowMajor.Stride(_chunkShape, along);
        while (!values.IsEmpty)
        {
            Span<double> run = values[..(int)Math.Min(values.Length, _chunkShape[along] - within[along])];
            if (_decoded.Get(RowMajor.Offset(chunk, _chunkCounts), chunk, Decode) is { } bytes)
            {
                int first = (int)RowMajor.Offset(within, _chunkShape);
                int together = stride == 1 ? run.Length : 1;
                for (int i = 0; i < run.Length; i += together)
                {
                    type.Decode(bytes.AsSpan((first + i * stride) * type.Bytes), run.Slice(i, together));
                }
            }
            else
            {
                run.Fill(_header.FillValue);
            }

            values = values[run.Length..];
            chunk[along]++;
            within[along] = 0;
        }
    }

    public void EndPlane() => _decoded.EndPlane();

    public void Dispose() => _decoded.Dispose();

    /// <summary>A function from a chunk's indices, counted in chunks, to its place in the file.</summary>
    private Func<long[], Hdf5Chunk> FinderOf(long address, Hdf5Message index) => index.Kind switch
    {
        _ when address == Hdf5Reader.Undefined => _ => Hdf5Chunk.Unwritten,
        "" => chunk => Hdf5BTree1.Find(_reader, address, [.. chunk.Zip(_chunkShape, (number, length) => number * length)]),
        "SingleChunkIndexingInformation" when (_flags & SingleChunkIsFiltered) != 0 =>
            _ => new Hdf5Chunk(address, index["FilteredChunkSize"].Number, index["ChunkFilters"].Number),
        "SingleChunkIndexingInformation" => _ => new Hdf5Chunk(address),
        "ImplicitIndexingInformation" => chunk => new Hdf5Chunk(address + NumberOf(chunk) * _chunkBytes),
        "FixedArrayIndexingInformation" => chunk => Hdf5ChunkArrays.FindInFixed(_reader, address, NumberOf(chunk)),
        "ExtensibleArrayIndexingInformation" => chunk => Hdf5ChunkArrays.FindInExtensible(_reader, address, NumberOf(chunk)),
        "BTree2IndexingInformation" => new Hdf5BTree2(_reader, address).Find,
        _ => throw new NotSupportedException(index.Kind),
    };

    /// <summary>Chunks are numbered within the greatest shape, not the present one. An unlimited index runs slowest.</summary>
    private long NumberOf(long[] chunk)
    {
        int slowest = Math.Max(0, Array.IndexOf(_header.GreatestShape, Hdf5Reader.Undefined));
        long[] Reordered(long[] values) => [values[slowest], .. values[..slowest], .. values[(slowest + 1)..]];
        return RowMajor.Offset(Reordered(chunk), Reordered(ChunksIn(_header.GreatestShape)));
    }

    private long[] ChunksIn(long[] shape) => [.. shape.Zip(_chunkShape, (length, each) => (length + each - 1) / each)];

    private byte[]? Decode(long[] chunk)
    {
        Hdf5Chunk stored = _find(chunk);
        if (stored.Address == Hdf5Reader.Undefined)
        {
            return null;
        }

        _reader.Position = stored.Address;
        bool isOnEdge = Enumerable.Range(0, chunk.Length).Any(i => (chunk[i] + 1) * _chunkShape[i] > _header.Shape[i]);
        return isOnEdge && (_flags & EdgesAreUnfiltered) != 0
            ? _reader.Bytes(_chunkBytes)
            : _filters.Undo(_reader.Bytes(stored.Bytes ?? _chunkBytes), stored.SkippedFilters, _chunkBytes);
    }
}
