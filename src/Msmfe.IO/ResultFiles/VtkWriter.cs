using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Results;

namespace Msmfe.IO.ResultFiles;

/// <summary>Writes VTK's parallel rectilinear grid: an XML index, and for each rank a piece with appended raw data.</summary>
internal static class VtkWriter
{
    // vtkDataSetAttributes::HIDDENCELL, in the array vtkGhostType.
    private const byte HiddenCell = 32;

    // Rows are gathered to about this many values, which stay in cache until they are written.
    private const int ValuesPerWrite = 1 << 15;

    private const string DefaultArrays = "Scalars=\"von_mises\" Vectors=\"displacement\"";

    /// <summary>The least that the pieces will take on disk: the 15 values that every cell has.</summary>
    public static long LeastBytes(Grid grid) => grid.Cells.Product * 15 * sizeof(double);

    /// <summary>Collective. <paramref name="name"/> is the index's, and ends in ".pvtr".</summary>
    public static void Write(Staging staging, string name, ICellResults results)
    {
        string pieces = staging.NewPieceFolder(name);
        staging.OnEachRank(() =>
        {
            if (results.Block.Count > 0)
            {
                Disk.Write(staging.PathOf(PieceName(pieces, staging.World.Rank)), file => WritePiece(file, results));
            }
        });
        staging.WriteText(name, () => Index(results, pieces));
    }

    private static string Index(ICellResults results, string pieces)
    {
        StringBuilder xml = Opening("PRectilinearGrid");
        xml.Line($"  <PRectilinearGrid WholeExtent=\"{Extent(results.Grid.Box)}\" GhostLevel=\"0\">");
        xml.Line($"    <PCellData {DefaultArrays}>");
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

    private static void WritePiece(Stream file, ICellResults results)
    {
        CellBox block = results.Block;
        file.Write(Encoding.ASCII.GetBytes(PieceHeader(results)));
        foreach (ResultField field in results.Fields)
        {
            file.Write(BitConverter.GetBytes(ByteCount(field, block)));
            WriteField(file, results, field);
        }

        for (int axis = 0; axis < 3; axis++)
        {
            ReadOnlySpan<byte> nodes = MemoryMarshal.AsBytes(
                results.Grid[axis].Nodes.Slice(block.Start[axis], block.Size[axis] + 1));
            file.Write(BitConverter.GetBytes((long)nodes.Length));
            file.Write(nodes);
        }

        file.Write("\n  </AppendedData>\n</VTKFile>\n"u8);
    }

    // An offset counts from the byte after the underscore. Each array there starts with its length in bytes.
    private static string PieceHeader(ICellResults results)
    {
        CellBox block = results.Block;
        StringBuilder xml = Opening("RectilinearGrid");
        xml.Line($"  <RectilinearGrid WholeExtent=\"{Extent(block)}\">\n    <Piece Extent=\"{Extent(block)}\">");
        xml.Line($"      <CellData {DefaultArrays}>");
        long offset = 0;
        foreach (ResultField field in results.Fields)
        {
            xml.Line($"        <DataArray {Attributes(field)} format=\"appended\" offset=\"{offset}\"/>");
            offset += sizeof(long) + ByteCount(field, block);
        }

        xml.Line($"      </CellData>\n      <Coordinates>");
        for (int axis = 0; axis < 3; axis++)
        {
            xml.Line($"        <DataArray type=\"Float64\" Name=\"{"xyz"[axis]}\" format=\"appended\" offset=\"{offset}\"/>");
            offset += sizeof(long) + (block.Size[axis] + 1L) * sizeof(double);
        }

        xml.Line($"      </Coordinates>\n    </Piece>\n  </RectilinearGrid>");
        return xml.Append("  <AppendedData encoding=\"raw\">\n_").ToString();
    }

    private static void WriteField(Stream file, ICellResults results, ResultField field)
    {
        CellBox block = results.Block;
        int rowLength = block.Size.X * field.Components;
        double[] rows = new double[Math.Max(rowLength, Math.Min(ValuesPerWrite, block.Count * field.Components))];
        int filled = 0;
        for (int k = block.Start.Z; k < block.End.Z; k++)
        {
            for (int j = block.Start.Y; j < block.End.Y; j++)
            {
                if (filled + rowLength > rows.Length)
                {
                    file.Write(Encode(field, rows.AsSpan(0, filled)));
                    filled = 0;
                }

                results.ReadRow(field, j, k, rows.AsSpan(filled, rowLength));
                filled += rowLength;
            }
        }

        file.Write(Encode(field, rows.AsSpan(0, filled)));
    }

    // Works in place: the n-th byte lies in a value that has already been read.
    private static Span<byte> Encode(ResultField field, Span<double> values)
    {
        Span<byte> bytes = MemoryMarshal.AsBytes(values);
        if (field != ResultField.Solid)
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
        return FormattableString.Invariant($"type=\"{type}\" Name=\"{name}\" NumberOfComponents=\"{field.Components}\"");
    }

    private static StringBuilder Opening(string type) => new(
        $"<?xml version=\"1.0\"?>\n<VTKFile type=\"{type}\" version=\"1.0\" "
        + $"byte_order=\"{(BitConverter.IsLittleEndian ? "LittleEndian" : "BigEndian")}\" header_type=\"UInt64\">\n");

    // Extents count points, so neighbouring pieces share a plane of them.
    private static string Extent(CellBox box) =>
        FormattableString.Invariant($"{box.Start.X} {box.End.X} {box.Start.Y} {box.End.Y} {box.Start.Z} {box.End.Z}");

    private static string PieceName(string pieces, int rank) => FormattableString.Invariant($"{pieces}/piece-{rank}.vtr");

    private static void Line(this StringBuilder xml, FormattableString line) =>
        xml.Append(line.ToString(CultureInfo.InvariantCulture)).Append('\n');
}
