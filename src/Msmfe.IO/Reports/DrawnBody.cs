using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Results;

namespace Msmfe.IO.Reports;

/// <summary>What pictures need of one rank's share of a body: its solid cells, their materials, and the drawn axes.</summary>
internal sealed class DrawnBody
{
    private readonly CellBox _box;
    private readonly int[] _ownedPlaces;

    private DrawnBody(CellNumbering cells)
    {
        Cells = cells;
        Axes = [new(Grid.X), new(Grid.Y), new(Grid.Z)];
        Materials = new double[cells.Count];
        _box = Grid.Box;
        _ownedPlaces = new int[cells.OwnedCount];
        OwnedEntries = new int[cells.OwnedCount];
        int n = 0;
        foreach ((_, int place, int entry) in cells.Owned)
        {
            _ownedPlaces[n] = place;
            OwnedEntries[n++] = entry;
        }
    }

    public CellNumbering Cells { get; }

    public DrawnAxis[] Axes { get; }

    /// <summary>By entry, for owned cells: the index in the list of materials.</summary>
    public double[] Materials { get; }

    /// <summary>A list, since a scan's voids would slow each of many passes over the block.</summary>
    public int[] OwnedEntries { get; }

    public Grid Grid => Cells.Grid;

    public ICommunicator World => Cells.World;

    public Index3 Middle => new(Axes[0].MiddleCell, Axes[1].MiddleCell, Axes[2].MiddleCell);

    public Vec3 Size => new(Axes[0].Length, Axes[1].Length, Axes[2].Length);

    public static DrawnBody Of(Body body)
    {
        var drawn = new DrawnBody(body.Cells);
        foreach ((_, int place, int entry) in body.Cells.Owned)
        {
            drawn.Materials[entry] = body.Materials.At(place).Entry;
        }

        return drawn;
    }

    /// <summary>Collective.</summary>
    public static DrawnBody Of(ICellResults results, ICommunicator world)
    {
        if (results is CellResults solved)
        {
            return Of(solved.Body);
        }

        var block = new Block(results.Grid, results.Partition, world);
        bool[] isSolid = new bool[block.Padded.Count];
        bool hasVoids = results.Fields.Contains(ResultField.Solid);
        double[] row = new double[block.Owned.Size.X];
        Array.Fill(row, 1);
        foreach (Index3 first in RowStarts(block))
        {
            if (hasVoids)
            {
                results.ReadRow(ResultField.Solid, first.Y, first.Z, row);
            }

            int place = block.Padded.Offset(first);
            for (int i = 0; i < row.Length; i++)
            {
                isSolid[place + i] = row[i] != 0;
            }
        }

        block.CreateHalo(null, sizeof(bool)).Update<bool>(isSolid);
        var drawn = new DrawnBody(new CellNumbering(block, isSolid, 3));
        if (results.Fields.Contains(ResultField.Material))
        {
            drawn.Read(results, ResultField.Material, 0, drawn.Materials);
        }

        return drawn;
    }

    /// <summary>Collective. A field by entry. A solution's own displacement and stress are not copied.</summary>
    public EntryField FieldOf(ICellResults results, ResultField field)
    {
        if (results is CellResults solved && (field == ResultField.Stress || field == ResultField.Displacement))
        {
            return field == ResultField.Stress ? EntryField.StressOf(solved) : EntryField.DisplacementOf(solved);
        }

        var values = new EntryField(Cells, field.Components);
        for (int n = 0; n < field.Components; n++)
        {
            Span<double> component = values.Component(n);
            Read(results, field, n, component);
            Cells.Halo.Update(component);
        }

        return values;
    }

    /// <summary>The entry of an owned cell or a ghost; -1 for a void, and beyond the grid even where it is periodic.</summary>
    public int EntryOf(Index3 cell) => _box.Contains(cell) ? Cells.EntryOf(cell) : -1;

    /// <summary>The cell's number in the whole grid.</summary>
    public long NumberOf(Index3 cell) => cell.X + Grid.X.Cells * (cell.Y + (long)Grid.Y.Cells * cell.Z);

    /// <summary>
    /// Collective. Of the solid cells whose values have a magnitude from <paramref name="low"/> to <paramref name="high"/>, the
    /// nearest to a cell as drawn; that cell, if there is none.
    /// </summary>
    public Index3 Nearest(Index3 to, ReadOnlySpan<double> byEntry, double low, double high)
    {
        double least = double.MaxValue;
        long number = long.MaxValue;
        Vec3 target = Centre(to);
        for (int n = 0; n < OwnedEntries.Length; n++)
        {
            double magnitude = Math.Abs(byEntry[OwnedEntries[n]]);
            if (!(magnitude >= low && magnitude <= high))
            {
                continue;
            }

            Index3 cell = Cells.Block.Padded.At(_ownedPlaces[n]);
            double distance = (Centre(cell) - target).Length;
            if (distance < least)
            {
                least = distance;
                number = NumberOf(cell);
            }
        }

        number = World.Min(World.Min(least) == least ? number : long.MaxValue);
        return number == long.MaxValue ? to : Grid.Box.At(number);
    }

    private static IEnumerable<Index3> RowStarts(Block block) => block.IsIdle ? [] : block.Owned.Layer(Side.XMinus).Cells();

    private void Read(ICellResults results, ResultField field, int component, Span<double> byEntry)
    {
        double[] row = new double[Cells.Block.Owned.Size.X * field.Components];
        foreach (Index3 first in RowStarts(Cells.Block))
        {
            results.ReadRow(field, first.Y, first.Z, row);
            ReadOnlySpan<int> entries = Cells.Row(first.Y, first.Z);
            for (int i = 0; i < entries.Length; i++)
            {
                if (entries[i] >= 0)
                {
                    byEntry[entries[i]] = row[i * field.Components + component];
                }
            }
        }
    }

    private Vec3 Centre(Index3 cell) => new(Axes[0].Centre(cell.X), Axes[1].Centre(cell.Y), Axes[2].Centre(cell.Z));
}
