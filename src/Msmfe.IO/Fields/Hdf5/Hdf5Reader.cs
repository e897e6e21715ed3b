using System.Text;
using Msmfe.IO.Fields.Arrays;

namespace Msmfe.IO.Fields.Hdf5;

/// <summary>Reads the items of an HDF5 file's structures one after the other. All its numbers are little-endian.</summary>
/// <param name="origin">Where addresses start: after the user's block, if there is one.</param>
internal sealed class Hdf5Reader(string path, long origin, int addressBytes, int lengthBytes) : IDisposable
{
    /// <summary>The address of what was never written, and the size of what has no limit.</summary>
    public const long Undefined = -1;

    private readonly FileStream _stream = File.OpenRead(path);

    public string Path => path;

    public int AddressBytes => addressBytes;

    public int LengthBytes => lengthBytes;

    public long Position
    {
        get => _stream.Position - origin;
        set => _stream.Position = value >= 0 ? origin + value : throw Damaged();
    }

    public static FieldFault Damaged() => new($"this HDF5 file is damaged. Copy or save it again.");

    /// <summary>Moves past the signature and the version of the structure at an address.</summary>
    public void Enter(long address, ReadOnlySpan<byte> signature)
    {
        Position = address;
        if (!Bytes(signature.Length + 1).AsSpan().StartsWith(signature))
        {
            throw Damaged();
        }
    }

    public void Skip(long bytes) => Position += bytes;

    public long Number(int size)
    {
        Span<byte> bytes = stackalloc byte[sizeof(long)];
        bytes.Clear();
        _stream.ReadExactly(bytes[..size]);
        return System.Buffers.Binary.BinaryPrimitives.ReadInt64LittleEndian(bytes);
    }

    public long NumberOrUndefined(int size)
    {
        long number = Number(size);
        return size < sizeof(long) && number == (1L << (8 * size)) - 1 ? Undefined : number;
    }

    public long Address() => NumberOrUndefined(addressBytes);

    public long Length() => Number(lengthBytes);

    /// <summary>Text that ends in a zero byte.</summary>
    public string Text()
    {
        var bytes = new List<byte>();
        for (long next = Number(1); next != 0; next = Number(1))
        {
            bytes.Add((byte)next);
        }

        return Encoding.UTF8.GetString([.. bytes]);
    }

    public byte[] Bytes(long count)
    {
        byte[] bytes = count <= _stream.Length ? new byte[count] : throw FieldFault.Truncated();
        _stream.ReadExactly(bytes);
        return bytes;
    }

    public void Dispose() => _stream.Dispose();
}
