using System.Globalization;
using System.Text;
using System.Text.Unicode;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Results;

namespace Msmfe.IO.ResultFiles;

/// <summary>
/// Writes the reduced system in the Matrix Market format. All ranks turn their rows into text at once, each in a scratch
/// file, and rank 0 joins the files. No two nodes write to one file, which NFS would not keep apart.
/// </summary>
internal static class MatrixMarketWriter
{
    public const string Matrix = "matrix.mtx";
    public const string RightHandSide = "rhs.mtx";
    public const string Positions = "positions.mtx";

    // Room for any double, so that a row's place in the right-hand side follows from its number.
    private const int ValueLineLength = 25;

    /// <summary>Collective.</summary>
    public static void Write(Staging staging, IReducedSystem system)
    {
        ICommunicator world = staging.World;
        string Part(string name, int rank) => staging.ScratchPath(FormattableString.Invariant($"{name}.{rank}"));
        long entries = 0;
        staging.OnEachRank(() => Disk.Write(Part(Matrix, world.Rank), matrix =>
            Disk.Write(Part(RightHandSide, world.Rank), loads => entries = WriteOwnRows(system, matrix, loads))));
        entries = world.Sum(entries);

        staging.Write(Matrix, file =>
        {
            file.Write(Header("coordinate real symmetric", system, $"{system.Unknowns} {system.Unknowns} {entries}"));
            for (int rank = 0; rank < world.Size; rank++)
            {
                using FileStream part = Consume(Part(Matrix, rank));
                part.CopyTo(file);
            }
        });
        JoinVector(RightHandSide);
        if (system is INodalSystem nodal)
        {
            byte[] line = new byte[sizeof(long) + ValueLineLength];
            staging.OnEachRank(() => Disk.Write(Part(Positions, world.Rank), part =>
                nodal.VisitPositions((row, coordinate) => WriteValue(part, line, row, coordinate))));
            JoinVector(Positions);
        }

        void JoinVector(string name) => staging.Write(name, file =>
        {
            file.Write(Header("array real general", system, $"{system.Unknowns} 1"));
            long start = file.Position;
            for (int rank = 0; rank < world.Size; rank++)
            {
                using FileStream part = Consume(Part(name, rank));
                PlaceValues(part, file, start);
            }
        });
    }

    // The format keeps the lower triangle of a symmetric matrix, counts from 1, and takes entries in any order.
    private static long WriteOwnRows(IReducedSystem system, Stream matrix, Stream loads)
    {
        long entries = 0;
        byte[] line = new byte[80];
        system.VisitRows((row, columns, values, load) =>
        {
            for (int n = 0; n < columns.Length && columns[n] <= row; n++, entries++)
            {
                Utf8.TryWrite(line, CultureInfo.InvariantCulture, $"{row + 1} {columns[n] + 1} {values[n]}\n", out int length);
                matrix.Write(line, 0, length);
            }

            WriteValue(loads, line, row, load);
        });
        return entries;
    }

    private static void WriteValue(Stream part, byte[] line, long row, double value)
    {
        BitConverter.TryWriteBytes(line, row);
        Utf8.TryWrite(line.AsSpan(sizeof(long)), CultureInfo.InvariantCulture, $"{value,ValueLineLength - 1}\n", out _);
        part.Write(line, 0, sizeof(long) + ValueLineLength);
    }

    private static void PlaceValues(Stream part, Stream file, long start)
    {
        byte[] record = new byte[sizeof(long) + ValueLineLength];
        while (part.ReadAtLeast(record, record.Length, throwOnEndOfStream: false) == record.Length)
        {
            long place = start + BitConverter.ToInt64(record) * ValueLineLength;
            if (file.Position != place)
            {
                file.Position = place;
            }

            file.Write(record, sizeof(long), ValueLineLength);
        }
    }

    private static FileStream Consume(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.Read, 1 << 16, FileOptions.DeleteOnClose);

    private static byte[] Header(string kind, IReducedSystem system, FormattableString size) => Encoding.ASCII.GetBytes(
        $"%%MatrixMarket matrix {kind}\n{Comment(system)}{FormattableString.Invariant(size)}\n");

    private static string Comment(IReducedSystem system) => system is INodalSystem
        ? $"% msmfe: nodes with x fastest. A node has its displacement, and its coordinates are in {Positions}.\n"
        : "% msmfe: solid cells with x fastest. A cell has its displacement and, in msmfe0, its rotation times rotation_length.\n"
            + FormattableString.Invariant($"% rotation_length {system.RotationLength}\n");
}
