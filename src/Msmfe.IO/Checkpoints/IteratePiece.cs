using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using Msmfe.Core.Mesh;
using Msmfe.Core.Runs;
using Msmfe.IO.ResultFiles;

namespace Msmfe.IO.Checkpoints;

/// <summary>
/// One rank's block of a saved solution. Each row of cells is followed by its own checksum, so that a rank of another
/// partition reads and checks only the rows that it needs.
/// </summary>
internal sealed class IteratePiece(string folder, SavedIterate iterate, int rank) : IDisposable
{
    public const string Extension = ".values";

    private SafeFileHandle? _file;
    private byte[] _record = [];

    public CellBox Box => iterate.Pieces[rank];

    private string Name => FormattableString.Invariant($"{Prefix(iterate)}{rank}{Extension}");

    private string FullPath => Path.Combine(folder, Name);

    private int RowBytes => Box.Size.X * iterate.ValuesPerCell * sizeof(double);

    private int RecordBytes => RowBytes + sizeof(uint);

    /// <summary>How the names of an iterate's pieces begin.</summary>
    public static string Prefix(SavedIterate iterate) => $"{iterate.Id:x16}-";

    public void Write(IUnknowns unknowns) => Disk.Write(FullPath, file =>
    {
        double[] row = new double[Box.Size.X * iterate.ValuesPerCell];
        for (int k = Box.Start.Z; k < Box.End.Z; k++)
        {
            for (int j = Box.Start.Y; j < Box.End.Y; j++)
            {
                unknowns.ReadRow(j, k, row);
                ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(row.AsSpan());
                file.Write(bytes);
                file.Write(BitConverter.GetBytes(ChecksumOf(bytes, j, k)));
            }
        }
    });

    /// <summary>Throws <see cref="InvalidDataException"/> unless the file is there and has its full length.</summary>
    public void CheckLength()
    {
        var file = new FileInfo(FullPath);
        long expected = (long)RecordBytes * Box.Size.Y * Box.Size.Z;
        if (!file.Exists || file.Length != expected)
        {
            string fault = file.Exists ? $"has {file.Length} bytes in place of {expected}" : "is missing";
            throw new InvalidDataException($"is damaged: {Name} {fault}");
        }
    }

    /// <summary>
    /// Copies what this piece has of the row (j, k) of <paramref name="block"/> to its place in <paramref name="row"/>.
    /// </summary>
    public void ReadInto(CellBox block, int j, int k, Span<double> row)
    {
        if (j < Box.Start.Y || j >= Box.End.Y)
        {
            return;
        }

        if (_file is null)
        {
            _file = File.OpenHandle(FullPath);
            _record = new byte[RecordBytes];
        }

        long place = RecordBytes * (j - Box.Start.Y + (long)Box.Size.Y * (k - Box.Start.Z));
        ReadOnlySpan<byte> bytes = _record.AsSpan(0, RowBytes);
        if (RandomAccess.Read(_file, _record, place) != RecordBytes
            || ChecksumOf(bytes, j, k) != BitConverter.ToUInt32(_record, RowBytes))
        {
            throw new InvalidDataException($"is damaged: {Name} does not match its checksums");
        }

        int first = Math.Max(Box.Start.X, block.Start.X);
        int end = Math.Min(Box.End.X, block.End.X);
        int width = iterate.ValuesPerCell;
        MemoryMarshal.Cast<byte, double>(bytes).Slice((first - Box.Start.X) * width, (end - first) * width)
            .CopyTo(row[((first - block.Start.X) * width)..]);
    }

    public void Dispose() => _file?.Dispose();

    // With the row's place and the checkpoint's identity in it, the checksum also finds whole rows that are in the wrong place.
    private uint ChecksumOf(ReadOnlySpan<byte> row, int j, int k) =>
        Checksum.Of(row, Checksum.Of(MemoryMarshal.AsBytes<long>([iterate.Id, Box.Start.X, j, k])));
}
