using System.Buffers.Binary;
using Msmfe.Core.Mesh;
using Msmfe.Core.Solvers;
using Msmfe.IO.ResultFiles;

namespace Msmfe.IO.Checkpoints;

/// <summary>A load case that need not be solved again.</summary>
/// <param name="LoadCase">Its number, from 0.</param>
/// <param name="Tolerance">The one to which it was solved.</param>
/// <param name="Values">Whatever the verb keeps of it.</param>
internal sealed record FinishedCase(int LoadCase, double Tolerance, Convergence Convergence, IReadOnlyList<double> Values);

/// <summary>Describes the saved solution of a load case that is not finished.</summary>
/// <param name="LoadCase">Its number, from 0.</param>
/// <param name="Id">Names its pieces, and enters their checksums.</param>
/// <param name="Iteration">Counted from the first run on.</param>
/// <param name="Pieces">The block of each rank that saved it; empty for an idle one.</param>
internal sealed record SavedIterate(
    int LoadCase, long Id, int Iteration, double RelativeResidual, int ValuesPerCell, CellBox[] Pieces);

/// <summary>A checkpoint's index, and its form in a file, which docs/results.md specifies.</summary>
internal sealed record Checkpoint(Fingerprint Fingerprint, IReadOnlyList<FinishedCase> FinishedCases, SavedIterate? Iterate)
{
    public const int LatestFormat = 2;

    // Format 1 was written with other springs in msmfe0, and another sampling of temperature and pore pressure.
    // A change that moves results again needs a new format, and its number here.
    private const int FirstFormatOfPresentResults = 2;

    /// <summary>The format in which it was read. It is always written in the latest.</summary>
    public int Format { get; private init; } = LatestFormat;

    /// <summary>Whether this version would give the finished cases the same results. An iterate is a fair guess anyway.</summary>
    public bool HasPresentResults => Format >= FirstFormatOfPresentResults;

    private static ReadOnlySpan<byte> Signature => "msmfe checkpoint"u8;

    /// <summary>Throws <see cref="InvalidDataException"/>, with the reason, for bytes that are not a whole index.</summary>
    public static Checkpoint FromBytes(byte[] bytes)
    {
        int end = bytes.Length - sizeof(uint);
        if (end < Signature.Length + sizeof(int) || !bytes.AsSpan().StartsWith(Signature))
        {
            throw new InvalidDataException("is damaged: its index does not begin as a checkpoint's does");
        }

        // Every format starts with the signature and its number, and ends with this checksum.
        if (Checksum.Of(bytes.AsSpan(0, end)) != BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(end)))
        {
            throw new InvalidDataException("is damaged: its index does not match its checksum");
        }

        using var reader = new BinaryReader(new MemoryStream(bytes, Signature.Length, end - Signature.Length));
        int format = reader.ReadInt32();
        if (format is < 1 or > LatestFormat)
        {
            throw new InvalidDataException(
                $"has format {format}, from a later msmfe than this one, which reads formats 1 to {LatestFormat}");
        }

        // Format 1 does not number the load cases: they come in their order, and the iterate is of the next.
        int casesRead = 0;
        int ReadLoadCase() => format == 1 ? casesRead++ : reader.ReadInt32();
        try
        {
            var fingerprint = new Fingerprint([.. Fingerprint.PartNames.Select(_ => reader.ReadUInt64())]);
            FinishedCase[] finished = ReadList(reader, from => ReadCase(from, ReadLoadCase()));
            SavedIterate? iterate = reader.ReadBoolean() ? ReadIterate(reader, ReadLoadCase()) : null;
            return new Checkpoint(fingerprint, finished, iterate) { Format = format };
        }
        catch (Exception fault) when (fault is IOException or FormatException)
        {
            throw new InvalidDataException("is damaged: its index ends too soon");
        }
    }

    public byte[] ToBytes()
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Signature);
        writer.Write(LatestFormat);
        Array.ForEach(Fingerprint.Parts, writer.Write);
        WriteList(writer, FinishedCases, finished => WriteCase(writer, finished));
        writer.Write(Iterate is not null);
        if (Iterate is not null)
        {
            WriteIterate(writer, Iterate);
        }

        writer.Write(Checksum.Of(bytes.ToArray()));
        return bytes.ToArray();
    }

    private static void WriteCase(BinaryWriter writer, FinishedCase finished)
    {
        writer.Write(finished.LoadCase);
        writer.Write(finished.Tolerance);
        writer.Write(finished.Convergence.Solver);
        writer.Write(finished.Convergence.Converged);
        writer.Write(finished.Convergence.Iterations);
        writer.Write(finished.Convergence.RelativeResidual);
        writer.Write(finished.Convergence.AtRoundingLevel);
        WriteList(writer, finished.Convergence.History, writer.Write);
        WriteList(writer, finished.Values, writer.Write);
    }

    private static FinishedCase ReadCase(BinaryReader reader, int loadCase) => new(
        loadCase,
        reader.ReadDouble(),
        new Convergence(
            reader.ReadString(), reader.ReadBoolean(), reader.ReadInt32(), reader.ReadDouble(), reader.ReadBoolean(),
            ReadReals(reader)),
        ReadReals(reader));

    private static void WriteIterate(BinaryWriter writer, SavedIterate iterate)
    {
        writer.Write(iterate.LoadCase);
        writer.Write(iterate.Id);
        writer.Write(iterate.Iteration);
        writer.Write(iterate.RelativeResidual);
        writer.Write(iterate.ValuesPerCell);
        WriteList(writer, iterate.Pieces, box =>
            Array.ForEach([box.Start.X, box.Start.Y, box.Start.Z, box.End.X, box.End.Y, box.End.Z], writer.Write));
    }

    private static SavedIterate ReadIterate(BinaryReader reader, int loadCase) => new(
        loadCase, reader.ReadInt64(), reader.ReadInt32(), reader.ReadDouble(), reader.ReadInt32(),
        ReadList(reader, from => new CellBox(Index3.Of(_ => from.ReadInt32()), Index3.Of(_ => from.ReadInt32()))));

    private static void WriteList<T>(BinaryWriter writer, IReadOnlyList<T> items, Action<T> write)
    {
        writer.Write(items.Count);
        foreach (T item in items)
        {
            write(item);
        }
    }

    private static double[] ReadReals(BinaryReader reader) => ReadList(reader, from => from.ReadDouble());

    // The list grows only as bytes are read, so a false count allocates nothing.
    private static T[] ReadList<T>(BinaryReader reader, Func<BinaryReader, T> read)
    {
        var items = new List<T>();
        for (int count = reader.ReadInt32(); count > 0; count--)
        {
            items.Add(read(reader));
        }

        return [.. items];
    }
}
