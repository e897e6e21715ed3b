using BitMiracle.LibTiff.Classic;
using Msmfe.Core.Mesh;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Tiff;

/// <summary>One grey or palette image. Values are taken as stored: no palette, inversion or orientation applies.</summary>
internal readonly record struct TiffPage(int Width, int Height, int Bits, SampleKind Kind)
{
    public static TiffPage Of(TiffDirectory page)
    {
        if (page.Number(TiffTag.SAMPLESPERPIXEL, 1) != 1 || page.Number(TiffTag.IMAGEDEPTH, 1) > 1)
        {
            throw new FieldFault(
                $"it has several values a pixel, as in colour. Save grey pages (in tifffile, photometric='minisblack').");
        }

        long[] shape = [page.Numbers(TiffTag.IMAGELENGTH, 0, 1)[0], page.Numbers(TiffTag.IMAGEWIDTH, 0, 1)[0]];
        ArrayShape.Essential(shape);
        long bits = page.Number(TiffTag.BITSPERSAMPLE, 1);
        SampleKind kind = (page.Number(TiffTag.SAMPLEFORMAT, 1), bits) switch
        {
            (1 or 4, 1 or 2 or 4 or 8 or 16 or 32 or 64) => SampleKind.Unsigned,
            (2, 8 or 16 or 32 or 64) => SampleKind.Signed,
            (3, 16 or 32 or 64) => SampleKind.Float,
            _ => throw new FieldFault(
                $"its pixels are of an unsupported type of {bits} bits. Save it with 1, 8, 16 or 32 bits a pixel."),
        };
        return new TiffPage((int)shape[1], (int)shape[0], (int)bits, kind);
    }

    /// <summary>Whether the rows are stored as they are, in strips.</summary>
    public static bool IsPlain(TiffDirectory page) =>
        !page.Has(TiffTag.TILEWIDTH) && page.Number(TiffTag.COMPRESSION, 1) == 1 && page.Number(TiffTag.FILLORDER, 1) == 1;

    public SampleType TypeIn(bool isBigEndian) => new(Kind, Bits / 8, isBigEndian);

    /// <summary>Reads the rows and columns of a box, from only those strips or tiles that hold them.</summary>
    public void Read(TiffDirectory page, CellBox box, Span<double> values)
    {
        bool isTiled = page.Has(TiffTag.TILEWIDTH);
        bool isPlain = IsPlain(page);
        (int width, int height) = PieceOf(page, isTiled);
        int rowBytes = (width * Bits + 7) / 8;
        int across = (Width + width - 1) / width;

        // The decoder gives this machine's byte order.
        SampleType type = TypeIn(isPlain ? page.IsBigEndian : !BitConverter.IsLittleEndian);
        for (int top = box.Start.Y - box.Start.Y % height; top < box.End.Y; top += height)
        {
            int first = Math.Max(top, box.Start.Y);
            int rows = Math.Min(top + height, box.End.Y) - first;
            for (int left = box.Start.X - box.Start.X % width; left < box.End.X; left += width)
            {
                long piece = (long)(top / height) * across + left / width;
                long offset = Entry(page, TiffTag.TILEOFFSETS, TiffTag.STRIPOFFSETS, piece);
                long skipped = (long)(first - top) * rowBytes;
                Span<byte> bytes = isPlain ? page.Bytes(offset + skipped, (long)rows * rowBytes) : TiffDecoder.Decode(
                    page,
                    this with { Width = width, Height = isTiled ? height : Math.Min(height, Height - top) },
                    page.Bytes(offset, Entry(page, TiffTag.TILEBYTECOUNTS, TiffTag.STRIPBYTECOUNTS, piece))).AsSpan((int)skipped);
                int from = Math.Max(left, box.Start.X);
                int count = Math.Min(left + width, box.End.X) - from;
                for (int j = 0; j < rows; j++)
                {
                    int target = (first + j - box.Start.Y) * box.Size.X + from - box.Start.X;
                    Unpack(bytes[(j * rowBytes)..], type, from - left, values.Slice(target, count));
                }
            }
        }
    }

    // Some writers list tiles under the tags of strips. Zero marks a piece that was never written.
    private static long Entry(TiffDirectory page, TiffTag ofTiles, TiffTag ofStrips, long piece) =>
        page.Numbers(page.Has(ofTiles) ? ofTiles : ofStrips, piece, 1)[0] is > 0 and long entry
            ? entry
            : throw FieldFault.Truncated();

    /// <summary>The pixels across and down one strip or tile.</summary>
    private (int Width, int Height) PieceOf(TiffDirectory page, bool isTiled)
    {
        (long width, long height) = isTiled
            ? (page.Number(TiffTag.TILEWIDTH, 0), page.Number(TiffTag.TILELENGTH, 0))
            : (Width, Math.Min(page.Number(TiffTag.ROWSPERSTRIP, Height), Height));
        if (width < 1 || height < 1 || width > 2 * Width + 2048 || height > 2 * Height + 2048)
        {
            throw TiffDirectory.Damaged();
        }

        return width * height * Bits / 8 <= InputLimits.DecodedPieceBytes ? ((int)width, (int)height)
            : throw new FieldFault($"its strips or tiles are past the limit of 1 GiB. Save it with smaller ones.");
    }

    private void Unpack(Span<byte> row, SampleType type, int first, Span<double> values)
    {
        if (Bits >= 8)
        {
            type.Decode(row[(first * type.Bytes)..], values);
            return;
        }

        // The first pixel of a byte is in its high bits.
        for (int i = 0, bit = first * Bits; i < values.Length; i++, bit += Bits)
        {
            values[i] = (row[bit / 8] >> (8 - Bits - bit % 8)) & ((1 << Bits) - 1);
        }
    }
}
