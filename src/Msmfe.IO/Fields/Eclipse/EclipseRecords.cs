using System.Buffers.Binary;
using System.Text;
using Msmfe.Core.Mesh;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Eclipse;

/// <summary>
/// The arrays of the main grid in a binary Eclipse file. Each has a record with its name, length and type, and then its values
/// in records of 1,000 numbers or 105 words. A record has its size in bytes before and after it. All is big-endian.
/// </summary>
internal sealed class EclipseRecords
{
    private const int NumbersInRecord = 1000;
    private const int WordsInRecord = 105;

    private readonly string _path;

    public EclipseRecords(string path)
    {
        _path = path;
        using FileStream stream = File.OpenRead(path);
        byte[] head = new byte[24];
        long length = stream.Length;
        int? step = null;
        bool isLocal = false;
        for (int seen = 0; stream.Position < length; seen++)
        {
            if (seen == InputLimits.EclipseArrays)
            {
                throw new FieldFault($"it holds over {InputLimits.EclipseArrays:N0} arrays. Write fewer report steps.");
            }

            stream.ReadExactly(head);
            string name = Encoding.Latin1.GetString(head, 4, 8).TrimEnd();
            int count = Integer(head, 12);
            string type = Encoding.Latin1.GetString(head, 16, 4);
            (int bytes, int inRecord) = type switch
            {
                _ when Integer(head, 0) != 16 || Integer(head, 20) != 16 || count < 0 => throw Damaged(stream.Position - 24),
                "INTE" or "REAL" or "LOGI" or "MESS" => (4, NumbersInRecord),
                "DOUB" => (8, NumbersInRecord),
                "CHAR" => (8, WordsInRecord),
                ['C', ..] when int.TryParse(type.AsSpan(1), out int letters) && letters > 0 => (letters, WordsInRecord),
                _ => throw Damaged(stream.Position - 24),
            };
            long start = stream.Position;
            long end = start + (long)count * bytes + 8 * ((count + (long)inRecord - 1) / inRecord);
            stream.Position = end <= length ? end : throw FieldFault.Truncated();
            isLocal = name == "LGR" || (isLocal && name is not ("ENDLGR" or "SEQNUM"));
            if (!isLocal && count > 0 && type is "INTE" or "REAL" or "DOUB")
            {
                var sample = new SampleType(type == "INTE" ? SampleKind.Signed : SampleKind.Float, bytes, IsBigEndian: true);
                var array = new Item(name, step, count, sample, start);
                step = name == "SEQNUM" ? (int)Values(array).First() : step;
                Arrays.Add(array with { Step = step });
            }
        }
    }

    /// <summary>Those that hold numbers.</summary>
    public List<Item> Arrays { get; } = [];

    /// <summary>The cells along I, J and K.</summary>
    public Index3 Cells()
    {
        double[] counts = Find("INTEHEAD") is { } head ? [.. Values(head).Skip(8).Take(3)]
            : Find("GRIDHEAD") is { } grid ? [.. Values(grid).Skip(1).Take(3)]
            : [];
        return counts.Length == 3
            ? PackedImage.SizeOf([.. counts.Select(count => (long)count)])
            : throw new FieldFault($"it does not state a grid's size. Name an UNRST, INIT or EGRID file.");
    }

    public Item? Find(string name) => Arrays.Find(array => array.Name == name);

    public IEnumerable<double> Values(Item array)
    {
        using FileStream stream = Payload.At(_path, array.Start);
        double[] values = new double[Math.Min(array.Count, NumbersInRecord)];
        byte[] record = new byte[8 + values.Length * array.Type.Bytes];
        for (int left = array.Count; left > 0; left -= NumbersInRecord)
        {
            int count = Math.Min(left, NumbersInRecord);
            int bytes = count * array.Type.Bytes;
            stream.ReadExactly(record, 0, bytes + 8);
            if (Integer(record, 0) != bytes || Integer(record, bytes + 4) != bytes)
            {
                throw Damaged(stream.Position - bytes - 8);
            }

            array.Type.Decode(record.AsSpan(4), values.AsSpan(0, count));
            for (int n = 0; n < count; n++)
            {
                yield return values[n];
            }
        }
    }

    private static int Integer(byte[] bytes, int offset) => BinaryPrimitives.ReadInt32BigEndian(bytes.AsSpan(offset));

    private FieldFault Damaged(long place) =>
        new($"{Path.GetFileName(_path)} has no Eclipse record at byte {place:N0}. Copy it again, or write it unformatted.");

    /// <param name="Step">The report step, in a unified restart file.</param>
    /// <param name="Start">The place of its first record of values.</param>
    public sealed record Item(string Name, int? Step, int Count, SampleType Type, long Start);
}
