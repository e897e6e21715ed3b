using System.Runtime.InteropServices;
using Msmfe.Geometry;
using Msmfe.IO.Text;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace Msmfe.IO.Fields;

/// <summary>One dataset of an HDF5 file, read as hyperslabs of one plane each.</summary>
internal sealed class Hdf5File : IArrayFile
{
    private const string Mend = "Copy it again, or save it with gzip or no compression.";

    private readonly string _path;
    private readonly string _dataset;
    private readonly SampleType _type;

    // The first of the dataset's indices that stand for axes, and how many do.
    private readonly int _first;
    private readonly int _rank;

    private Hdf5File(string path, NativeFile file, string? wanted)
    {
        _path = path;
        _dataset = wanted is not null && Names(file, wanted) ? wanted : DatasetName.Choose(wanted, DatasetsOf(file));
        IH5Dataset dataset = file.Dataset(_dataset);
        _type = TypeOf(dataset.Type);
        Shape = Array.ConvertAll(dataset.Space.Dimensions, long.CreateSaturating);
        (_first, _rank) = ArrayShape.Essential(Shape).GetOffsetAndLength(Shape.Length);
        if (ChunkOf(dataset)?.Aggregate((double)_type.Bytes, (bytes, length) => bytes * length) > InputLimits.DecodedPieceBytes)
        {
            throw new FieldFault($"its chunks are past the limit of 1 GiB. Save it with smaller ones.");
        }
    }

    public long[] Shape { get; }

    public static Hdf5File Open(string path, string? dataset) => Using(path, file => new Hdf5File(path, file, dataset));

    public void Read(Index3 extent, CellBox box, double[] values) => Using(_path, file =>
    {
        var dataset = (NativeDataset)file.Dataset(_dataset);
        ulong thickness = ChunkOf(dataset)?[_first] ?? 1;
        var chunks = new ChunkLayer();
        Index3 size = box.Size;

        // A one-dimensional dataset gives whole rows.
        (int width, int skipped) = _rank == 1 ? (extent.X, box.Start.X) : (size.X, 0);
        for (int k = box.Start.Z; k < box.End.Z; k++)
        {
            (long[] start, long[] count) = _rank switch
            {
                1 => (new long[] { ((long)k * extent.Y + box.Start.Y) * width }, new long[] { (long)size.Y * width }),
                2 => ([box.Start.Y, box.Start.X], [size.Y, width]),
                _ => ([k, box.Start.Y, box.Start.X], [1, size.Y, width]),
            };
            chunks.MoveTo((ulong)start[0] / thickness);
            var slab = new HyperslabSelection(Shape.Length, Padded(start, 0), Padded(count, 1));
            Span<byte> plane = ReadSlab(dataset, new H5DatasetAccess(ChunkCache: chunks), slab);
            for (int j = 0; j < size.Y; j++)
            {
                Span<double> row = values.AsSpan(((k - box.Start.Z) * size.Y + j) * size.X, size.X);
                _type.Decode(plane[((j * width + skipped) * _type.Bytes)..], row);
            }
        }

        return values;
    });

    private static T Using<T>(string path, Func<NativeFile, T> read)
    {
        Hdf5Superblock.Check(path);
        try
        {
            using NativeFile file = H5File.OpenRead(path);
            return read(file);
        }
        catch (Exception fault) when (fault is not FieldFault)
        {
            string said = fault.GetBaseException().Message;
            throw said.StartsWith("Byte order", StringComparison.Ordinal)
                ? new FieldFault($"big-endian HDF5 datasets are not supported. Save it little-endian, or as .npy.")
                : new FieldFault($"it is damaged, or uses a part of HDF5 that is not supported: {Spelling.Quote(said)}. {Mend}");
        }
    }

    private static bool Names(NativeFile file, string path) => file.LinkExists(path) && file.Get(path) is IH5Dataset;

    /// <summary>Breadth first, and only so far, since links may form cycles.</summary>
    private static List<string> DatasetsOf(NativeFile file)
    {
        var found = new List<string>();
        var groups = new Queue<(string Path, IH5Group Group)>([("", file)]);
        for (int visited = 0; visited < 1000 && groups.TryDequeue(out (string Path, IH5Group Group) next); visited++)
        {
            foreach (IH5Object child in next.Group.Children().Take(1000))
            {
                if (child is IH5Dataset)
                {
                    found.Add($"{next.Path}/{child.Name}");
                }
                else if (child is IH5Group group)
                {
                    groups.Enqueue(($"{next.Path}/{child.Name}", group));
                }
            }
        }

        return found;
    }

    private static ulong[]? ChunkOf(IH5Dataset dataset) =>
        dataset.Layout.Class == H5DataLayoutClass.Chunked ? dataset.Layout.Chunks : null;

    private static SampleType TypeOf(IH5DataType type)
    {
        // NumPy's bool is stored as an enumeration.
        type = type.Class == H5DataTypeClass.Enumerated ? type.Enumeration.BaseType : type;
        SampleKind? kind = type.Class switch
        {
            H5DataTypeClass.FloatingPoint => SampleKind.Float,
            H5DataTypeClass.FixedPoint => type.FixedPoint.IsSigned ? SampleKind.Signed : SampleKind.Unsigned,
            H5DataTypeClass.BitField => SampleKind.Unsigned,
            _ => null,
        };
        return kind is not null && new SampleType(kind.Value, type.Size) is { IsSupported: true } sample ? sample
            : throw new FieldFault($"its values are of the class {type.Class}, with {type.Size} bytes. Save integers or floats.");
    }

    private ulong[] Padded(long[] essential, ulong other) =>
        [.. Enumerable.Range(-_first, Shape.Length).Select(i => i >= 0 && i < _rank ? (ulong)essential[i] : other)];

    private Span<byte> ReadSlab(NativeDataset dataset, H5DatasetAccess access, Selection slab) => _type.Bytes switch
    {
        1 => dataset.Read<byte[]>(access, slab),
        2 => MemoryMarshal.AsBytes(dataset.Read<ushort[]>(access, slab).AsSpan()),
        4 => MemoryMarshal.AsBytes(dataset.Read<uint[]>(access, slab).AsSpan()),
        _ => MemoryMarshal.AsBytes(dataset.Read<ulong[]>(access, slab).AsSpan()),
    };

    /// <summary>One layer of the box's chunks. The library's small cache would decompress a chunk again for each row.</summary>
    private sealed class ChunkLayer : IReadingChunkCache
    {
        private readonly Dictionary<ulong, Memory<byte>> _chunks = [];
        private ulong _layer;

        public void MoveTo(ulong layer)
        {
            if (layer != _layer)
            {
                _chunks.Clear();
                _layer = layer;
            }
        }

        public Memory<byte> GetChunk(ulong chunkIndex, Func<Memory<byte>> chunkReader) =>
            _chunks.TryGetValue(chunkIndex, out Memory<byte> chunk) ? chunk : _chunks[chunkIndex] = chunkReader();
    }
}
