using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Xml.Linq;
using K4os.Compression.LZ4;
using Msmfe.Core.Parallel;

namespace Msmfe.Tests.Support;

/// <summary>Reads a cell array back from solution.pvtr, more quickly than VTK starts.</summary>
internal static class WrittenFields
{
    /// <summary>The array over the whole grid, with x fastest and a cell's components adjacent.</summary>
    public static double[] Read(string folder, string name)
    {
        XElement index = XDocument.Load(Path.Combine(folder, "solution.pvtr")).Root!.Element("PRectilinearGrid")!;
        int[] whole = Extent(index, "WholeExtent");
        int components = (int)Named(index, "PDataArray", name).Attribute("NumberOfComponents")!;
        double[] values = new double[whole[1] * whole[3] * whole[5] * components];
        Array.Fill(values, double.NaN);
        foreach (XElement piece in index.Elements("Piece"))
        {
            int[] box = Extent(piece, "Extent");
            ReadOnlySpan<double> rest = ReadPiece(Path.Combine(folder, (string)piece.Attribute("Source")!), name);
            int row = (box[1] - box[0]) * components;
            for (int k = box[4]; k < box[5]; k++)
            {
                for (int j = box[2]; j < box[3]; j++, rest = rest[row..])
                {
                    rest[..row].CopyTo(values.AsSpan(((k * whole[3] + j) * whole[1] + box[0]) * components));
                }
            }
        }

        return values;
    }

    /// <summary>Compares relative to the largest expected component.</summary>
    public static void AssertClose(double[] actual, double[] expected, double tolerance, string what) =>
        Assert.That(actual, Is.EqualTo(expected).Within(tolerance * expected.Max(Math.Abs)), what);

    private static ReadOnlySpan<double> ReadPiece(string path, string name)
    {
        byte[] bytes = File.ReadAllBytes(path);
        int end = bytes.AsSpan().IndexOf("<AppendedData"u8);
        XElement header = XElement.Parse(Encoding.ASCII.GetString(bytes, 0, end) + "</VTKFile>");
        int start = Array.IndexOf(bytes, (byte)'_', end) + 1 + (int)Named(header, "DataArray", name).Attribute("offset")!;
        int Header(int n) => (int)BitConverter.ToInt64(bytes, start + n * sizeof(long));
        byte[] values = new byte[Header(0) * Header(1)];
        int next = start + (3 + Header(0)) * sizeof(long);
        int length = 0;
        for (int block = 0; block < Header(0); block++)
        {
            length += LZ4Codec.Decode(bytes.AsSpan(next, Header(3 + block)), values.AsSpan(length));
            next += Header(3 + block);
        }

        return MemoryMarshal.Cast<byte, double>(values.AsSpan(0, length));
    }

    private static XElement Named(XElement parent, string tag, string name) =>
        parent.Descendants(tag).Single(array => (string?)array.Attribute("Name") == name);

    private static int[] Extent(XElement element, string attribute) =>
        [.. ((string)element.Attribute(attribute)!).Split(' ').Select(word => int.Parse(word, CultureInfo.InvariantCulture))];
}
