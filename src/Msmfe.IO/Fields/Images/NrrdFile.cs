using Msmfe.Core.Mesh;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Images;

/// <summary>Teem's NRRD: lines of field: value up to an empty one, and then the values, unless they are detached.</summary>
internal static class NrrdFile
{
    public static PackedImage Open(FieldSource source)
    {
        using FileStream stream = File.OpenRead(source.Path);
        TextHeader header = ReadHeader(stream);
        int indices = (int)header.Wholes("dimension", 1, 1, 4)[0];
        long[] lengths = header.Wholes("sizes", indices, 1);
        int listed = ComponentIndex(header, indices);
        int[] spatial = [.. Enumerable.Range(0, indices).Where(index => index != listed)];
        Index3 size = PackedImage.SizeOf([.. spatial.Select(index => lengths[index])]);
        var component = Component.Choose(source.Component, listed < 0 ? 1 : lengths[listed], isPlanar: listed > 0);

        string encoding = Spelling.Fold(header.Text("encoding"));
        bool isText = encoding is "ascii" or "text" or "txt";
        SampleType type = TypeOf(header, isText);
        string path = header["data file"] is { } name ? TextHeader.DataFile(name, source) : source.Path;
        long start = AfterLines(path, header["data file"] is null ? stream.Position : 0, header.Whole("line skip", 0, 0));

        // A byte skip of -1 says that the values end the file.
        long skipped = header.Whole("byte skip", encoding == "raw" ? -1 : 0, 0);
        long last = new FileInfo(path).Length - size.Product * component.Count * type.Bytes;
        Payload payload = encoding switch
        {
            "raw" => Payload.Plain(path, skipped < 0 ? Math.Max(start, last) : start + skipped),
            "gzip" or "gz" => Payload.Compressed(path, start, skipped),
            _ when isText => Payload.Text(path, start + skipped, type),
            _ => throw new FieldFault($"its encoding is {Spelling.Quote(encoding)}. Save it as raw, gzip or ascii."),
        };
        return new PackedImage(size, isText ? Payload.TextType : type, payload)
        {
            Component = component,
            Voxels = header["space directions"] is null
                ? Unoriented(header, size, indices, spatial)
                : Oriented(header, size, spatial),
        };
    }

    private static TextHeader ReadHeader(Stream stream)
    {
        if (!TextHeader.Lines(stream).First().StartsWith("NRRD000", StringComparison.Ordinal))
        {
            throw new FieldFault($"it is not an NRRD file. Export it again, or name its format.");
        }

        var header = new TextHeader();
        foreach (string line in TextHeader.Lines(stream).TakeWhile(line => line.Length > 0))
        {
            // The user's own pairs have := between key and value.
            if (line.Split(':', 2) is [string key, [not '=', ..] value])
            {
                key = Spelling.Fold(key);
                header[key is "datafile" or "lineskip" or "byteskip" or "axismins" ? key.Insert(4, " ") : key] = value.Trim();
            }
        }

        return header;
    }

    private static long AfterLines(string path, long start, long lines)
    {
        using FileStream stream = Payload.At(path, start);
        for (int next = 0; lines > 0 && next >= 0; lines -= next == '\n' ? 1 : 0)
        {
            next = stream.ReadByte();
        }

        return stream.Position;
    }

    private static string[] Words(string? text) => Spelling.Fold(text ?? "").Split(' ', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The index that counts components and not voxels, or -1.</summary>
    private static int ComponentIndex(TextHeader header, int indices)
    {
        string[] directions = Words(header["space directions"]);
        int index = directions is ["none", ..] ? 0
            : directions is [.., "none"] ? indices - 1
            : Array.FindIndex(Words(header["kinds"]), kind => kind is not ("domain" or "space" or "???" or "none"));
        return (index < 0 && indices < 4) || (indices > 1 && (index == 0 || index == indices - 1))
            ? index
            : throw new FieldFault($"its header does not tell voxels from components. Put these first or last, and give kinds.");
    }

    private static VoxelLayout Oriented(TextHeader header, Index3 size, int[] spatial)
    {
        // We follow DICOM and ITK, whose x points to the left and whose y points to the back.
        (int signX, int signY) = Spelling.Fold(header["space"] ?? "") switch
        {
            "right-anterior-superior" or "ras" => (-1, -1),
            "left-anterior-superior" or "las" => (1, -1),
            _ => (1, 1),
        };
        int parts = header["space dimension"] is null ? 3 : (int)header.Wholes("space dimension", 1, 1, 3)[0];
        Vec3 Turned(double[] numbers) =>
            TextHeader.Vector(numbers.Select((part, axis) => part * (axis == 0 ? signX : axis == 1 ? signY : 1)));
        Vec3[] steps = [.. header.Numbers(parts * spatial.Length, "space directions")!.Chunk(parts).Select(Turned)];
        return new VoxelLayout(size, TextHeader.ThreeSteps(steps), Turned(header.Numbers(parts, "space origin") ?? []));
    }

    /// <summary>The older fields. An axis's minimum is the edge of its first voxel, unless the samples lie on nodes.</summary>
    private static VoxelLayout? Unoriented(TextHeader header, Index3 size, int indices, int[] spatial)
    {
        if (header.Numbers(indices, "spacings") is not { } widths || spatial.Any(index => double.IsNaN(widths[index])))
        {
            return null;
        }

        double[] lows = header.Numbers(indices, "axis mins") ?? new double[indices];
        string[] centring = Words(header["centers"] ?? header["centerings"]);
        double Centre(int index) =>
            (double.IsNaN(lows[index]) ? 0 : lows[index])
            + (centring.ElementAtOrDefault(index) == "node" ? 0 : widths[index] / 2);
        Vec3[] steps = [.. spatial.Select((index, axis) => Vec3.Along(axis, widths[index]))];
        return new VoxelLayout(size, TextHeader.ThreeSteps(steps), TextHeader.Vector(spatial.Select(Centre)));
    }

    private static SampleType TypeOf(TextHeader header, bool isText)
    {
        string name = Spelling.Fold(header.Text("type")).Replace("unsigned ", "u").Replace("signed ", "").Replace("_t", "");
        (SampleKind kind, int bytes) = (name.StartsWith('u') ? name[1..] : name) switch
        {
            "char" or "int8" => (SampleKind.Signed, 1),
            "short" or "short int" or "int16" => (SampleKind.Signed, 2),
            "int" or "int32" => (SampleKind.Signed, 4),
            "longlong" or "long long" or "long long int" or "int64" => (SampleKind.Signed, 8),
            "float" => (SampleKind.Float, 4),
            "double" => (SampleKind.Float, 8),
            _ => throw header.Bad("type"),
        };
        bool isBigEndian = bytes > 1 && !isText && Spelling.Fold(header.Text("endian")) switch
        {
            "big" => true,
            "little" => false,
            _ => throw header.Bad("endian"),
        };
        return new SampleType(name.StartsWith('u') ? SampleKind.Unsigned : kind, bytes, isBigEndian);
    }
}
