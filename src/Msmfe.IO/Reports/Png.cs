using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace Msmfe.IO.Reports;

/// <summary>Encodes an image with a palette (W3C PNG specification, colour type 3).</summary>
internal static class Png
{
    /// <param name="pixels">Indices into the palette, row by row from the top.</param>
    /// <param name="width">The length of a row.</param>
    /// <param name="palette">Red, green and blue of each colour.</param>
    /// <param name="opacities">Of the first colours. The others are opaque.</param>
    public static byte[] Encode(ReadOnlySpan<byte> pixels, int width, ReadOnlySpan<byte> palette, ReadOnlySpan<byte> opacities)
    {
        // A row begins with its filter: none.
        byte[] filtered = new byte[pixels.Length / width * (width + 1)];
        for (int row = 0; row < pixels.Length / width; row++)
        {
            pixels.Slice(row * width, width).CopyTo(filtered.AsSpan(row * (width + 1) + 1));
        }

        using var rows = new MemoryStream();
        using (var zlib = new ZLibStream(rows, CompressionLevel.Optimal, leaveOpen: true))
        {
            zlib.Write(filtered);
        }

        byte[] header = [0, 0, 0, 0, 0, 0, 0, 0, 8, 3, 0, 0, 0];
        BinaryPrimitives.WriteInt32BigEndian(header, width);
        BinaryPrimitives.WriteInt32BigEndian(header.AsSpan(4), pixels.Length / width);
        using var png = new MemoryStream();
        png.Write([0x89, .. "PNG\r\n\x1a\n"u8]);
        WriteChunk(png, "IHDR"u8, header);
        WriteChunk(png, "PLTE"u8, palette);
        WriteChunk(png, "tRNS"u8, opacities);
        WriteChunk(png, "IDAT"u8, rows.ToArray());
        WriteChunk(png, "IEND"u8, []);
        return png.ToArray();
    }

    private static void WriteChunk(MemoryStream png, ReadOnlySpan<byte> type, ReadOnlySpan<byte> data)
    {
        byte[] chunk = [0, 0, 0, 0, .. type, .. data, 0, 0, 0, 0];
        BinaryPrimitives.WriteInt32BigEndian(chunk, data.Length);
        BinaryPrimitives.WriteUInt32BigEndian(chunk.AsSpan(^4), Crc32.HashToUInt32(chunk.AsSpan(4..^4)));
        png.Write(chunk);
    }
}
