using System.IO.Hashing;
using Msmfe.IO.Fields.Arrays;

namespace Msmfe.IO.Fields.Numpy;

/// <summary>Reads forward through another stream, which it owns, and keeps the CRC-32 of all that has passed.</summary>
internal sealed class ChecksumStream(Stream source) : ForwardStream
{
    private readonly BufferedStream _source = new(source, 1 << 14);
    private readonly Crc32 _crc = new();

    public uint Checksum => _crc.GetCurrentHashAsUInt32();

    public override int Read(Span<byte> buffer)
    {
        int count = _source.Read(buffer);
        _crc.Append(buffer[..count]);
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        _source.Dispose();
        base.Dispose(disposing);
    }
}
