using Msmfe.Core.Mesh;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Images;

/// <summary>ITK's MetaImage: lines of key = value up to ElementDataFile, and then the values or the name of their file.</summary>
internal static class MetaImageFile
{
    private const string DataKey = "ElementDataFile";

    public static PackedImage Open(FieldSource source)
    {
        var header = new TextHeader();
        using FileStream stream = File.OpenRead(source.Path);
        foreach (string line in TextHeader.Lines(stream))
        {
            if (line.Split('=', 2, StringSplitOptions.TrimEntries) is [string key, string value])
            {
                header[key] = value;
            }

            if (header[DataKey] is not null)
            {
                break;
            }
        }

        int indices = (int)header.Wholes("NDims", 1, 1, 4)[0];
        long[] lengths = header.Wholes("DimSize", indices, 1);
        Index3 size = PackedImage.SizeOf([.. lengths.Take(3)]);
        long channels = header.Whole("ElementNumberOfChannels", 1, 1);
        Component component = lengths is [_, _, _, > 1]
            ? Component.Choose(source.Component, channels == 1 ? lengths[3] : throw header.Bad("NDims"), isPlanar: true)
            : Component.Choose(source.Component, channels);
        SampleType type = TypeOf(header);
        bool isLocal = Spelling.Fold(header.Text(DataKey)) == "local";
        string path = isLocal ? source.Path : TextHeader.DataFile(header.Text(DataKey), source);

        // A HeaderSize of -1 says that the values end the file.
        long skipped = header.Whole("HeaderSize", -1, 0);
        long start = skipped > 0 ? skipped : isLocal ? stream.Position : 0;
        long last = new FileInfo(path).Length - size.Product * component.Count * type.Bytes;
        bool isText = Truth(header, "BinaryData") == false;
        Payload payload = isText ? Payload.Text(path, start, type)
            : Truth(header, "CompressedData") == true ? Payload.Compressed(path, start)
            : Payload.Plain(path, skipped < 0 ? Math.Max(start, last) : start);
        return new PackedImage(size, isText ? Payload.TextType : type, payload)
        {
            Component = component,
            Voxels = Layout(header, size, indices),
        };
    }

    private static VoxelLayout? Layout(TextHeader header, Index3 size, int indices)
    {
        double[]? matrix = header.Numbers(indices * indices, "TransformMatrix", "Rotation", "Orientation");
        double[]? widths = header.Numbers(indices, "ElementSpacing", "ElementSize");
        double[]? offset = header.Numbers(indices, "Offset", "Position", "Origin");
        if ((widths ?? matrix ?? offset) is null)
        {
            return null;
        }

        widths ??= [.. Enumerable.Repeat(1.0, indices)];

        // Each row of the matrix is the direction of one index.
        Vec3[] steps = [.. widths.Take(3).Select((width, index) =>
            width * (matrix is null ? Vec3.Along(index, 1) : TextHeader.Vector(matrix.Skip(index * indices).Take(indices))))];
        return new VoxelLayout(size, TextHeader.ThreeSteps(steps), TextHeader.Vector(offset ?? []));
    }

    private static bool? Truth(TextHeader header, string key) => header[key] switch
    {
        null => null,
        ['T' or 't' or '1', ..] => true,
        ['F' or 'f' or '0', ..] => false,
        _ => throw header.Bad(key),
    };

    private static SampleType TypeOf(TextHeader header)
    {
        (SampleKind kind, int bytes) = header.Text("ElementType").Replace("_ARRAY", "") switch
        {
            "MET_CHAR" => (SampleKind.Signed, 1),
            "MET_UCHAR" => (SampleKind.Unsigned, 1),
            "MET_SHORT" => (SampleKind.Signed, 2),
            "MET_USHORT" => (SampleKind.Unsigned, 2),
            "MET_INT" or "MET_LONG" => (SampleKind.Signed, 4),
            "MET_UINT" or "MET_ULONG" => (SampleKind.Unsigned, 4),
            "MET_LONG_LONG" => (SampleKind.Signed, 8),
            "MET_ULONG_LONG" => (SampleKind.Unsigned, 8),
            "MET_FLOAT" => (SampleKind.Float, 4),
            "MET_DOUBLE" => (SampleKind.Float, 8),
            _ => throw header.Bad("ElementType"),
        };
        bool? isBigEndian = Truth(header, "BinaryDataByteOrderMSB") ?? Truth(header, "ElementByteOrderMSB");
        return new SampleType(kind, bytes, isBigEndian == true);
    }
}
