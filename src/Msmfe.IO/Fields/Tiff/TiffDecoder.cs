using BitMiracle.LibTiff.Classic;
using Msmfe.IO.Fields.Arrays;
using LibTiff = BitMiracle.LibTiff.Classic.Tiff;

namespace Msmfe.IO.Fields.Tiff;

/// <summary>Decompresses one strip or tile with LibTiff.NET, which sees it as a small TIFF file of its own.</summary>
internal static class TiffDecoder
{
    private const int HeaderBytes = 8;

    // Some of the library's decoders report a fault, and yet return success.
    [ThreadStatic]
    private static bool s_hasFailed;

    static TiffDecoder() => LibTiff.SetErrorHandler(new SilentHandler());

    /// <summary>The rows of the piece, in this machine's byte order.</summary>
    public static byte[] Decode(TiffDirectory page, TiffPage piece, byte[] stored)
    {
        long compression = page.Number(TiffTag.COMPRESSION, 1);
        long predictor = page.Number(TiffTag.PREDICTOR, 1);

        // None, three kinds of fax, LZW, JPEG, Deflate, PackBits, and Deflate's older number.
        if (compression is not (1 or 2 or 3 or 4 or 5 or 7 or 8 or 32773 or 32946))
        {
            throw new FieldFault($"its compression (number {compression}) is not supported. Save it with Deflate, LZW or none.");
        }

        if (predictor != 1 && compression is not (5 or 8 or 32946))
        {
            throw new FieldFault(
                $"it has a predictor without Deflate or LZW, which readers take differently. Save it with none.");
        }

        using MemoryStream file = Wrap(page, piece, stored);
        byte[] rows = new byte[(piece.Width * piece.Bits + 7) / 8 * piece.Height];
        try
        {
            s_hasFailed = false;
            using LibTiff? tiff = LibTiff.ClientOpen("", "rc", file, new TiffStream());
            return tiff?.ReadEncodedStrip(0, rows, 0, rows.Length) == rows.Length && !s_hasFailed
                ? rows
                : throw TiffDirectory.Damaged();
        }
        catch (Exception fault) when (fault is not FieldFault)
        {
            throw TiffDirectory.Damaged();
        }
    }

    /// <summary>A header, the stored bytes, JPEG's tables and one directory, in the byte order of the page.</summary>
    private static MemoryStream Wrap(TiffDirectory page, TiffPage piece, byte[] stored)
    {
        byte[] tables = page.Content(TiffTag.JPEGTABLES);
        var tags = new SortedList<TiffTag, (TiffType Type, long Value)>
        {
            [TiffTag.IMAGEWIDTH] = (TiffType.LONG, piece.Width),
            [TiffTag.IMAGELENGTH] = (TiffType.LONG, piece.Height),
            [TiffTag.ROWSPERSTRIP] = (TiffType.LONG, piece.Height),
            [TiffTag.BITSPERSAMPLE] = (TiffType.SHORT, piece.Bits),
            [TiffTag.PHOTOMETRIC] = (TiffType.SHORT, (long)Photometric.MINISBLACK),
            [TiffTag.STRIPOFFSETS] = (TiffType.LONG, HeaderBytes),
            [TiffTag.STRIPBYTECOUNTS] = (TiffType.LONG, stored.Length),
        };
        TiffTag[] kept = [TiffTag.COMPRESSION, TiffTag.FILLORDER, TiffTag.PREDICTOR, TiffTag.SAMPLEFORMAT, TiffTag.T4OPTIONS];
        foreach (TiffTag tag in kept.Where(page.Has))
        {
            tags[tag] = (tag == TiffTag.T4OPTIONS ? TiffType.LONG : TiffType.SHORT, page.Number(tag, 0));
        }

        if (tables.Length > 4)
        {
            tags[TiffTag.JPEGTABLES] = (TiffType.UNDEFINED, HeaderBytes + stored.Length);
        }

        var file = new MemoryStream(stored.Length + tables.Length + 256);
        void Write(long value, int size)
        {
            for (int i = 0; i < size; i++)
            {
                file.WriteByte((byte)(value >> (8 * (page.IsBigEndian ? size - 1 - i : i))));
            }
        }

        file.Write(page.IsBigEndian ? "MM\0*"u8 : "II*\0"u8);
        Write(HeaderBytes + stored.Length + tables.Length, 4);
        file.Write(stored);
        file.Write(tables);
        Write(tags.Count, 2);
        foreach ((TiffTag tag, (TiffType type, long value)) in tags)
        {
            int size = type == TiffType.SHORT ? 2 : 4;
            Write((long)tag, 2);
            Write((long)type, 2);
            Write(tag == TiffTag.JPEGTABLES ? tables.Length : 1, 4);
            Write(value, size);
            Write(0, 4 - size);
        }

        Write(0, 4);
        file.Position = 0;
        return file;
    }

    private sealed class SilentHandler : TiffErrorHandler
    {
        public override void ErrorHandler(LibTiff tif, string method, string format, params object[] args) => s_hasFailed = true;

        public override void WarningHandler(LibTiff tif, string method, string format, params object[] args)
        {
        }
    }
}
