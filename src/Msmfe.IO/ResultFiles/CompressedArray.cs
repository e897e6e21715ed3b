using System.Runtime.InteropServices;
using K4os.Compression.LZ4;

namespace Msmfe.IO.ResultFiles;

/// <summary>
/// Writes one array of a VTK file's appended data. It is cut into blocks, each compressed alone. They follow a header of 64-bit
/// numbers: how many there are, their size, that of the last if it is shorter or else 0, and each one's compressed size.
/// </summary>
internal sealed class CompressedArray
{
    public const string Compressor = "vtkLZ4DataCompressor";

    /// <summary>In LZ4, each further 255 bytes of a repetition take one more byte.</summary>
    public const int GreatestRatio = 255;

    // Small enough to stay in the cache.
    private const int BlockBytes = 1 << 16;

    private static readonly byte[] EmptyBlock = CompressZeros();

    private readonly Stream _file;
    private readonly long _start;
    private readonly long[] _header;
    private readonly byte[] _block = new byte[BlockBytes];
    private readonly byte[] _compressed = new byte[LZ4Codec.MaximumOutputSize(BlockBytes)];
    private int _filled;
    private int _nextSize = 3;

    /// <param name="file">Must be able to seek, since the header is known last.</param>
    /// <param name="bytes">The length of the whole array.</param>
    public CompressedArray(Stream file, long bytes)
    {
        long blocks = (bytes + BlockBytes - 1) / BlockBytes;
        _file = file;
        _start = file.Position;
        _header = [blocks, BlockBytes, bytes % BlockBytes, .. new long[blocks]];
        file.Write(MemoryMarshal.AsBytes(_header.AsSpan()));
    }

    public void Append(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            int taken = Math.Min(bytes.Length, BlockBytes - _filled);
            bytes[..taken].CopyTo(_block.AsSpan(_filled));
            bytes = bytes[taken..];
            _filled += taken;
            if (_filled == BlockBytes)
            {
                WriteBlock();
            }
        }
    }

    public void Finish()
    {
        if (_filled > 0)
        {
            WriteBlock();
        }

        long end = _file.Position;
        _file.Position = _start;
        _file.Write(MemoryMarshal.AsBytes(_header.AsSpan()));
        _file.Position = end;
    }

    private static byte[] CompressZeros()
    {
        byte[] compressed = new byte[LZ4Codec.MaximumOutputSize(BlockBytes)];
        return compressed[..LZ4Codec.Encode(new byte[BlockBytes], compressed)];
    }

    private void WriteBlock()
    {
        ReadOnlySpan<byte> block = _block.AsSpan(0, _filled);
        ReadOnlySpan<byte> compressed = _filled == BlockBytes && !block.ContainsAnyExcept((byte)0)
            ? EmptyBlock
            : _compressed.AsSpan(0, LZ4Codec.Encode(block, _compressed));
        _file.Write(compressed);
        _header[_nextSize] = compressed.Length;
        _nextSize++;
        _filled = 0;
    }
}
