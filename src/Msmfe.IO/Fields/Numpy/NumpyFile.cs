using System.IO.Compression;
using Msmfe.Core.Mesh;
using Msmfe.IO.Fields.Arrays;

namespace Msmfe.IO.Fields.Numpy;

/// <summary>A .npy file, or one array of a .npz archive, which is decompressed as a stream.</summary>
internal sealed class NumpyFile : IArrayFile
{
    private readonly string _path;
    private readonly string? _member;
    private readonly NumpyHeader _header;
    private readonly long _length;
    private readonly Component _component;

    private NumpyFile(string path, string? member, NumpyHeader header, long length, int? component)
    {
        _path = path;
        _member = member;
        _header = header;
        _length = length;
        _component = Component.OfLastIndex(component, header.Shape, isPlanar: header.IsFortran);
        Shape = component is null || header.Shape.Length == 1 ? header.Shape : header.Shape[..^1];
    }

    public long[] Shape { get; }

    public bool FirstIndexFastest => _header.IsFortran;

    public PlaneReader? Planes => _member is { } member ? (extent, box) => Unpack(member, extent, box) : null;

    public static NumpyFile OpenNpy(string path, int? component)
    {
        using FileStream stream = File.OpenRead(path);
        return new NumpyFile(path, null, NumpyHeader.Read(stream), stream.Length, component);
    }

    public static NumpyFile OpenNpz(string path, string? dataset, int? component) => Unzipping(() =>
    {
        using ZipArchive archive = ZipFile.OpenRead(path);
        string[] arrays = [.. archive.Entries.Select(entry => entry.FullName)
            .Where(name => name.EndsWith(".npy", StringComparison.Ordinal)).Select(name => name[..^4])];
        string? wanted = dataset is not null && dataset.EndsWith(".npy", StringComparison.Ordinal) ? dataset[..^4] : dataset;
        ZipArchiveEntry entry = archive.GetEntry(DatasetName.Choose(wanted, arrays) + ".npy")!;

        // Deflate packs at most 1,032 bytes into one.
        if (entry.Length / 1100 > new FileInfo(path).Length)
        {
            throw FieldFault.Truncated();
        }

        using Stream stream = entry.Open();
        return new NumpyFile(path, entry.FullName, NumpyHeader.Read(stream), entry.Length, component);
    });

    public void Check(Index3 extent)
    {
        long needed = _header.Length + extent.Product * _header.Type.Bytes * _component.Count;
        if (_length != needed)
        {
            throw _length < needed ? FieldFault.Truncated() : new FieldFault(
                $"it has {_length - needed:N0} bytes more than its header accounts for. Save one array alone with numpy.save.");
        }
    }

    public void Read(Index3 extent, CellBox box, double[] values)
    {
        if (_member is null)
        {
            using FileStream file = Payload.At(_path, _header.Length);
            PackedSamples.Read(file, _header.Type, extent, box, values, _component);
            return;
        }

        PackedSamples.Join(Unpack(_member, extent, box), values);
    }

    // Each plane overwrites the one before.
    private IEnumerable<double[]> Unpack(string member, Index3 extent, CellBox box)
    {
        using ZipArchive archive = Unzipping(() => ZipFile.OpenRead(_path));
        ZipArchiveEntry entry = Unzipping(() => archive.GetEntry(member) ?? throw new InvalidDataException());
        using var stream = new ChecksumStream(Unzipping(entry.Open));
        Unzipping(() => NumpyHeader.Read(stream));
        var reader = new PackedSamples(stream, _header.Type, extent, box, _component);
        double[] plane = new double[box.Size.X * box.Size.Y];
        for (int k = box.Start.Z; k < box.End.Z; k++)
        {
            bool isLast = k == box.End.Z - 1 && box.End == extent;
            yield return Unzipping(() =>
            {
                reader.ReadPlane(plane);
                if (isLast && _component.IsPlanar)
                {
                    stream.CopyTo(Stream.Null);
                }

                // ZipArchive does not verify the checksum. Whoever reads the last value has seen every byte, and so can.
                return !isLast || stream.Checksum == entry.Crc32 ? plane : throw new InvalidDataException();
            });
        }
    }

    private static T Unzipping<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is InvalidDataException or ArgumentException or NotSupportedException)
        {
            throw new FieldFault(
                $"it is damaged, or is not an .npz archive. Copy it again, or write it with numpy.savez_compressed.");
        }
    }
}
