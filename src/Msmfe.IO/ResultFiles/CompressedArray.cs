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
    private const int SampleBytes = 512;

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

    // Voids are zeros, and other repetitions show in a sample. A solution's own digits would cost time and gain little.
    private bool IsWorthCompressing(ReadOnlySpan<byte> block)
    {
        ReadOnlySpan<long> values = MemoryMarshal.Cast<byte, long>(block);
        return block.Length <= SampleBytes || values.Count(0) > values.Length / 16
            || LZ4Codec.Encode(block[..SampleBytes], _compressed) < SampleBytes / 2;
    }

    // An LZ4 block of literals alone: a token that stands for 15 of them, bytes that add up to the rest, and the literals.
    private int Store(ReadOnlySpan<byte> block)
    {
        (int full, int last) = Math.DivRem(block.Length - 15, byte.MaxValue);
        _compressed[0] = 0xF0;
        _compressed.AsSpan(1, full).Fill(byte.MaxValue);
        _compressed[1 + full] = (byte)last;
        block.CopyTo(_compressed.AsSpan(2 + full));
        return 2 + full + block.Length;
    }

    private void WriteBlock()
    {
        ReadOnlySpan<byte> block = _block.AsSpan(0, _filled);
        ReadOnlySpan<byte> compressed = _filled == BlockBytes && !block.ContainsAnyExcept((byte)0) ? EmptyBlock
            : _compressed.AsSpan(0, IsWorthCompressing(block) ? LZ4Codec.Encode(block, _compressed) : Store(block));
        _file.Write(compressed);
        _header[_nextSize] = compressed.Length;
        _nextSize++;
        _filled = 0;
    }
}
