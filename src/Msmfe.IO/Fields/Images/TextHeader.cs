using System.Globalization;
using System.Text;
using Msmfe.Core.Mesh;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Images;

/// <summary>The keys and values that describe an image in text. Keys match in any letter case.</summary>
internal sealed class TextHeader
{
    private readonly Dictionary<string, string> _values = new(StringComparer.OrdinalIgnoreCase);

    public string? this[string key]
    {
        get => _values.GetValueOrDefault(key);
        set => _values[key] = value ?? "";
    }

    /// <summary>The lines at the start of a stream. After each, the stream is at the next.</summary>
    public static IEnumerable<string> Lines(Stream stream)
    {
        var line = new List<byte>();
        for (int count = 0; count < InputLimits.ImageHeaderBytes; count++)
        {
            int next = stream.ReadByte();
            if (next is not ('\n' or < 0))
            {
                line.Add((byte)next);
                continue;
            }

            yield return Encoding.UTF8.GetString([.. line]).TrimStart('\uFEFF').Trim();
            line.Clear();
            if (next < 0)
            {
                yield break;
            }
        }

        throw new FieldFault($"its header does not end within {InputLimits.ImageHeaderBytes:N0} bytes. Export the file again.");
    }

    /// <summary>Finds the one file that holds the values of a detached header.</summary>
    public static string DataFile(string name, FieldSource source)
    {
        if (name.StartsWith("LIST", StringComparison.Ordinal) || (name.Contains('%') && name.Contains(' ')))
        {
            throw new FieldFault($"its values are spread over several files. Save it as one, for example with SimpleITK.");
        }

        string path = UserPath.Find(name, Path.GetDirectoryName(source.Path) ?? "", source.Origin);
        return File.Exists(path) ? path : throw new FieldFault($"its data file {Spelling.Quote(name)} is a folder. Name a file.");
    }

    /// <summary>Completes the steps of an image with fewer than three indices. Its voxels are as deep as they are wide.</summary>
    public static Vec3[] ThreeSteps(Vec3[] steps)
    {
        double width = steps[0].Length;
        Vec3 second = steps.Length > 1 ? steps[1] : Vec3.Along(steps[0].Y == 0 ? 1 : 0, width);
        Vec3 normal = steps[0].Cross(second);
        return [steps[0], second, steps.Length > 2 ? steps[2] : width / normal.Length * normal];
    }

    public static Vec3 Vector(IEnumerable<double> parts) =>
        parts.Take(3).Select((part, axis) => Vec3.Along(axis, part)).Aggregate(default(Vec3), (a, b) => a + b);

    public string Text(string key) => this[key] ?? throw new FieldFault($"its header has no {key}. Export the file again.");

    /// <summary>The value of the first of these keys that is present.</summary>
    public double[]? Numbers(int count, params string[] keys)
    {
        if (Array.Find(keys, _values.ContainsKey) is not { } key)
        {
            return null;
        }

        string[] words = Text(key).Split([' ', '\t', ',', '(', ')'], StringSplitOptions.RemoveEmptyEntries);
        double[] numbers = [.. words.Where(word => word != "none").Select(
            word => double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double x) ? x : throw Bad(key))];
        return numbers.Length == count ? numbers : throw Bad(key);
    }

    public long[] Wholes(string key, int count, long least, long most = 1L << 50)
    {
        Text(key);
        return [.. Numbers(count, key)!.Select(x => x >= least && x <= most && x == Math.Floor(x) ? (long)x : throw Bad(key))];
    }

    public long Whole(string key, long least, long absent) => this[key] is null ? absent : Wholes(key, 1, least)[0];

    public FieldFault Bad(string key) =>
        new($"its header has {Spelling.Quote(Text(key))} for {key}, which cannot be read. Correct it, or export the file again.");
}
