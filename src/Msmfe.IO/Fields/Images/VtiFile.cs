using System.Text;
using System.Xml;
using Msmfe.Core.Mesh;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Images;

/// <summary>One array of a VTK XML image. A cell of the image is a voxel, and so is a point, which lies at its centre.</summary>
internal sealed class VtiFile
{
    private readonly string _path;

    // The attributes of the elements that come once.
    private readonly TextHeader _header = new();

    // Each with its number among all the file's arrays.
    private readonly List<(TextHeader Attributes, bool OnCells, int Number)> _arrays = [];

    private VtiFile(string path)
    {
        _path = path;
        using XmlReader xml = OpenXml();
        string section = "";
        int number = 0;

        // What follows the start of the appended data need not be XML.
        while (_header["encoding"] is null && Next(xml))
        {
            if (xml.NodeType != XmlNodeType.Element)
            {
                continue;
            }

            section = xml.Depth <= 3 ? xml.Name : section;
            if (xml.Name == "Piece" && _header["Extent"] is not null)
            {
                throw new FieldFault($"it holds its image in several pieces. Save it as one, for example with ParaView.");
            }

            if (xml.Name is "VTKFile" or "ImageData" or "Piece" or "AppendedData")
            {
                Attributes(xml, _header);
            }
            else if (xml.Name == "DataArray" && ++number > InputLimits.ArraysInImage)
            {
                throw new FieldFault($"it holds over {InputLimits.ArraysInImage:N0} arrays. Save the wanted one alone.");
            }
            else if (xml.Name == "DataArray" && section is "CellData" or "PointData" && xml.Depth == 4)
            {
                _arrays.Add((Attributes(xml, new TextHeader()), section == "CellData", number));
            }
        }

        if (_header["type"] != "ImageData")
        {
            throw new FieldFault($"it is not VTK image data. Resample it to an image, for example with ParaView.");
        }
    }

    public static PackedImage Open(FieldSource source) => new VtiFile(source.Path).Image(source);

    private static TextHeader Attributes(XmlReader xml, TextHeader header)
    {
        while (xml.MoveToNextAttribute())
        {
            header[xml.Name] = xml.Value;
        }

        return header;
    }

    private static bool Next(XmlReader xml) => Guarded(xml.Read);

    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (XmlException fault)
        {
            throw new FieldFault($"its XML is damaged at line {fault.LineNumber}. Copy or export the file again.");
        }
    }

    private XmlReader OpenXml() =>
        Guarded(() => XmlReader.Create(new StreamReader(_path, Encoding.UTF8), new XmlReaderSettings { CloseInput = true }));

    private PackedImage Image(FieldSource source)
    {
        // Cells and points may each have an array of one name.
        string[] plain = [.. _arrays.Select(array => array.Attributes["Name"] ?? "")];
        string[] names = [.. plain.Select((name, n) =>
            plain.Count(other => other == name) == 1 ? name : $"{(_arrays[n].OnCells ? "CellData" : "PointData")}/{name}")];
        (TextHeader array, bool onCells, int number) = _arrays[Array.IndexOf(names, DatasetName.Choose(source.Dataset, names))];

        long[] ends = _header.Wholes("Extent", 6, int.MinValue, int.MaxValue);
        long Length(int axis) => ends[2 * axis + 1] - ends[2 * axis] is long steps && onCells && steps > 0 ? steps : steps + 1;
        Index3 size = PackedImage.SizeOf(Length(0), Length(1), Length(2));
        double[] widths = _header.Numbers(3, "Spacing") ?? [1, 1, 1];
        double[] turn = _header.Numbers(9, "Direction") ?? [1, 0, 0, 0, 1, 0, 0, 0, 1];

        // A flat image may have no spacing across it.
        Vec3[] along = [.. widths.Select((width, n) =>
            (width == 0 && size[n] == 1 ? widths.Max() : width) * new Vec3(turn[n], turn[3 + n], turn[6 + n]))];
        Vec3 first = along.Select((step, n) => (ends[2 * n] + (onCells ? 0.5 : 0)) * step)
            .Aggregate(TextHeader.Vector(_header.Numbers(3, "Origin") ?? []), (a, b) => a + b);

        SampleType type = TypeOf(array, "type");
        long fileBytes = new FileInfo(_path).Length;
        bool isText = array.Text("format") == "ascii";
        IEnumerable<ReadOnlyMemory<byte>> bytes = isText
            ? Payload.Numbers(Inline(number), type)
            : Binary(array, number, fileBytes);
        var payload = new Payload(() => new PieceStream(bytes), Payload.MostCompression * fileBytes);
        return new PackedImage(size, isText ? Payload.TextType : type, payload)
        {
            Component = Component.Choose(source.Component, array.Whole("NumberOfComponents", 1, 1)),
            Voxels = new VoxelLayout(size, along, first),
        };
    }

    private SampleType TypeOf(TextHeader element, string key)
    {
        SampleType type = SampleType.All.FirstOrDefault(known => known.Name == Spelling.Fold(element.Text(key)));
        return type.IsSupported ? type with { IsBigEndian = _header["byte_order"] == "BigEndian" } : throw element.Bad(key);
    }

    private IEnumerable<ReadOnlyMemory<byte>> Binary(TextHeader array, int number, long fileBytes)
    {
        _header["header_type"] ??= "UInt32";
        SampleType count = TypeOf(_header, "header_type") is { Kind: SampleKind.Unsigned } stated
            ? stated
            : throw _header.Bad("header_type");
        Func<Stream> open = array.Text("format") switch
        {
            "binary" => () => new PieceStream(VtkEncodings.Base64(Inline(number))),
            "appended" => Appended(array.Wholes("offset", 1, 0)[0]),
            _ => throw array.Bad("format"),
        };
        return _header["compressor"] switch
        {
            null or "" => VtkEncodings.Plain(open, count),
            "vtkZLibDataCompressor" => VtkEncodings.Zlib(open, count, fileBytes),
            string other => throw new FieldFault($"it is compressed by {Spelling.Quote(other)}. Save it with ZLib or with none."),
        };
    }

    private Func<Stream> Appended(long offset)
    {
        string encoding = _header.Text("encoding");
        using FileStream stream = File.OpenRead(_path);
        foreach (string mark in (string[])["<AppendedData", ">", "_"])
        {
            for (int matched = 0; matched < mark.Length;)
            {
                int next = stream.ReadByte();
                matched = next < 0 ? throw FieldFault.Truncated() : next == mark[matched] ? matched + 1 : next == mark[0] ? 1 : 0;
            }
        }

        long start = stream.Position + offset;
        return encoding switch
        {
            "raw" => () => Payload.At(_path, start),
            "base64" => () => new PieceStream(VtkEncodings.Base64(Payload.Characters(_path, start))),
            _ => throw _header.Bad("encoding"),
        };
    }

    /// <summary>The text of an array's element, without that of the elements in it.</summary>
    private IEnumerable<ReadOnlyMemory<char>> Inline(int number)
    {
        using XmlReader xml = OpenXml();
        while (number > 0 && Next(xml))
        {
            number -= xml is { NodeType: XmlNodeType.Element, Name: "DataArray" } ? 1 : 0;
        }

        int depth = xml.Depth;
        char[] buffer = new char[PieceStream.PieceBytes];
        while (Next(xml) && xml.Depth > depth)
        {
            while (xml.NodeType == XmlNodeType.Text && xml.Depth == depth + 1
                && Guarded(() => xml.ReadValueChunk(buffer, 0, buffer.Length)) is > 0 and int count)
            {
                yield return buffer.AsMemory(0, count);
            }
        }
    }
}
