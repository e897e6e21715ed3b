using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Results;

namespace Msmfe.IO.ResultFiles;

/// <summary>Writes VTK's parallel rectilinear grid: an XML index, and for each rank a piece with compressed data.</summary>
internal static class VtkWriter
{
    // vtkDataSetAttributes::HIDDENCELL, in the array vtkGhostType.
    private const byte HiddenCell = 32;

    private const string DefaultPointArrays = "Vectors=\"point_displacement\"";

    private const string PointAttributes = "type=\"Float64\" Name=\"point_displacement\" NumberOfComponents=\"3\" "
        + "ComponentName0=\"x\" ComponentName1=\"y\" ComponentName2=\"z\"";

    // The 25 values that every cell has, and 3 for one of its vertices.
    private const int ValuesOfACell = 28;

    /// <summary>With the pore pressure, the effective stress and the flux.</summary>
    public const int ValuesWithFlow = ValuesOfACell + 10;

    /// <summary>About what the pieces will take on disk. The values of solid cells hardly compress, and voids vanish.</summary>
    public static long ExpectedBytes(Grid grid, long solidCells, int values = ValuesOfACell) =>
        grid.Cells.Product * values * sizeof(double) / CompressedArray.GreatestRatio + solidCells * values * sizeof(double);

    /// <summary>The room without which a solve is not begun. Only a uniform solution compresses to less than half.</summary>
    public static long LeastBytes(Grid grid, long solidCells, int values = ValuesOfACell) =>
        ExpectedBytes(grid, solidCells / 2, values);

    /// <summary>Collective. <paramref name="name"/> is the index's, and ends in ".pvtr".</summary>
    public static void Write(Staging staging, string name, ICellResults results)
    {
        string pieces = staging.NewPieceFolder(name);
        staging.OnEachRank(() =>
        {
            if (results.Block.Count > 0)
            {
                staging.WriteOwn(PieceName(pieces, staging.World.Rank), file => WritePiece(file, results));
            }
        });
        staging.WriteText(name, () => Index(results, pieces));
    }

    // What a viewer shows first: the first scalar and the first vector.
    private static string DefaultArrays(ICellResults results) =>
        $"Scalars=\"{results.Fields.FirstOrDefault(field => field.Components == 1)?.Name}\" "
        + $"Vectors=\"{results.Fields.FirstOrDefault(field => field.Components == 3)?.Name}\"";

    private static string Index(ICellResults results, string pieces)
    {
        StringBuilder xml = Opening("PRectilinearGrid");
        xml.Line($"  <PRectilinearGrid WholeExtent=\"{Extent(results.Grid.Box)}\" GhostLevel=\"0\">");
        if (results is IPointResults)
        {
            xml.Line($"    <PPointData {DefaultPointArrays}>\n      <PDataArray {PointAttributes}/>\n    </PPointData>");
        }

        xml.Line($"    <PCellData {DefaultArrays(results)}>");
        foreach (ResultField field in results.Fields)
        {
            xml.Line($"      <PDataArray {Attributes(field)}/>");
        }

        xml.Line($"    </PCellData>\n    <PCoordinates>");
        foreach (char axis in "xyz")
        {
            xml.Line($"      <PDataArray type=\"Float64\" Name=\"{axis}\"/>");
        }

        xml.Line($"    </PCoordinates>");
        for (int rank = 0; rank < results.Partition.ActiveRanks; rank++)
        {
            xml.Line($"    <Piece Extent=\"{Extent(results.Partition.BlockOf(rank))}\" Source=\"{PieceName(pieces, rank)}\"/>");
        }

        return xml.Append("  </PRectilinearGrid>\n</VTKFile>\n").ToString();
    }

    // The header holds the arrays' offsets, which are known last. So it is written twice, at the same length.
    private static void WritePiece(Stream file, ICellResults results)
    {
        CellBox block = results.Block;
        file.Write(PieceHeader(results, () => 0));
        long start = file.Position;
        var offsets = new Queue<long>();
        if (results is IPointResults points)
        {
            var vertices = new CellBox(block.Start, block.End + new Index3(1, 1, 1));
            WritePoints(Begin(vertices.Count * 3 * sizeof(double)), points, vertices);
        }

        foreach (ResultField field in results.Fields)
        {
            WriteField(Begin(ByteCount(field, block)), results, field);
        }

        for (int axis = 0; axis < 3; axis++)
        {
            ReadOnlySpan<byte> nodes = MemoryMarshal.AsBytes(
                results.Grid[axis].Nodes.Slice(block.Start[axis], block.Size[axis] + 1));
            CompressedArray array = Begin(nodes.Length);
            array.Append(nodes);
            array.Finish();
        }

        file.Write("\n  </AppendedData>\n</VTKFile>\n"u8);
        file.Position = 0;
        file.Write(PieceHeader(results, offsets.Dequeue));

        CompressedArray Begin(long bytes)
        {
            offsets.Enqueue(file.Position - start);
            return new CompressedArray(file, bytes);
        }
    }

    // An offset counts from the byte after the underscore. Spaces after it leave room for the longest.
    private static byte[] PieceHeader(ICellResults results, Func<long> nextOffset)
    {
        CellBox block = results.Block;
        StringBuilder xml = Opening("RectilinearGrid");
        xml.Line($"  <RectilinearGrid WholeExtent=\"{Extent(block)}\">\n    <Piece Extent=\"{Extent(block)}\">");
        if (results is IPointResults)
        {
            xml.Line($"      <PointData {DefaultPointArrays}>");
            Declare(PointAttributes);
            xml.Line($"      </PointData>");
        }

        xml.Line($"      <CellData {DefaultArrays(results)}>");
        foreach (ResultField field in results.Fields)
        {
            Declare(Attributes(field));
        }

        xml.Line($"      </CellData>\n      <Coordinates>");
        foreach (char axis in "xyz")
        {
            Declare($"type=\"Float64\" Name=\"{axis}\"");
        }

        xml.Line($"      </Coordinates>\n    </Piece>\n  </RectilinearGrid>");
        return Encoding.ASCII.GetBytes(xml.Append("  <AppendedData encoding=\"raw\">\n_").ToString());

        void Declare(string attributes)
        {
            string offset = FormattableString.Invariant($"\"{nextOffset()}\"");
            xml.Line($"        <DataArray {attributes} format=\"appended\" offset={offset,-21}/>");
        }
    }

    private static void WritePoints(CompressedArray array, IPointResults results, CellBox vertices)
    {
        double[] row = new double[3 * vertices.Size.X];
        for (int k = vertices.Start.Z; k < vertices.End.Z; k++)
        {
            for (int j = vertices.Start.Y; j < vertices.End.Y; j++)
            {
                results.ReadPointRow(j, k, row);
                array.Append(MemoryMarshal.AsBytes(row.AsSpan()));
            }
        }

        array.Finish();
    }

    private static void WriteField(CompressedArray array, ICellResults results, ResultField field)
    {
        CellBox block = results.Block;
        double[] row = new double[block.Size.X * field.Components];
        for (int k = block.Start.Z; k < block.End.Z; k++)
        {
            for (int j = block.Start.Y; j < block.End.Y; j++)
            {
                results.ReadRow(field, j, k, row);
                array.Append(Encode(field, row));
            }
        }

        array.Finish();
    }

    // Works in place: the n-th byte lies in a value that has already been read.
    private static Span<byte> Encode(ResultField field, Span<double> values)
    {
        Span<byte> bytes = MemoryMarshal.AsBytes(values);
        if (!ReferenceEquals(field, ResultField.Solid))
        {
            return bytes;
        }

        for (int n = 0; n < values.Length; n++)
        {
            bytes[n] = values[n] == 0 ? HiddenCell : (byte)0;
        }

        return bytes[..values.Length];
    }

    private static long ByteCount(ResultField field, CellBox block) =>
        block.Count * (field == ResultField.Solid ? 1 : field.Components * sizeof(double));

    private static string Attributes(ResultField field)
    {
        string name = field == ResultField.Solid ? "vtkGhostType" : field.Name;
        string type = field == ResultField.Solid ? "UInt8" : "Float64";
        return FormattableString.Invariant($"type=\"{type}\" Name=\"{name}\" NumberOfComponents=\"{field.Components}\"")
            + string.Concat(field.ComponentNames.Select(NameOfComponent));
    }

    private static string NameOfComponent(string name, int n) => FormattableString.Invariant($" ComponentName{n}=\"{name}\"");

    private static StringBuilder Opening(string type) => new(
        $"<?xml version=\"1.0\"?>\n<VTKFile type=\"{type}\" version=\"1.0\" "
        + $"byte_order=\"{(BitConverter.IsLittleEndian ? "LittleEndian" : "BigEndian")}\" header_type=\"UInt64\" "
        + $"compressor=\"{CompressedArray.Compressor}\">\n");

    // Extents count points, so neighbouring pieces share a plane of them.
    private static string Extent(CellBox box) =>
        FormattableString.Invariant($"{box.Start.X} {box.End.X} {box.Start.Y} {box.End.Y} {box.Start.Z} {box.End.Z}");

    private static string PieceName(string pieces, int rank) => FormattableString.Invariant($"{pieces}/piece-{rank}.vtr");

    private static void Line(this StringBuilder xml, FormattableString line) =>
        xml.Append(line.ToString(CultureInfo.InvariantCulture)).Append('\n');
}
