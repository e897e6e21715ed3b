using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.IO.Text;
using Msmfe.IO.Wording;
using static System.FormattableString;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Reads [grid]. Each axis has its nodes listed, or a number of cells and a length, which a field may supply.</summary>
internal sealed class GridSection(Table table, FormulaScope scope, FieldSection fields)
{
    private static readonly string[] AxisNames = ["x", "y", "z"];

    public static Grid Read(Table top, FormulaScope scope, FieldSection fields)
    {
        Table? table = top["grid"]?.Table(Keys.Grid);
        if (table is null && !(fields.StatedCells() is { } cells && fields.Geometry.Axis(0, cells) is not null))
        {
            throw MsmfeException.BadInput(top.Origin, new GridMissing());
        }

        return new GridSection(table ?? new Table(top.Origin), scope, fields).Read();
    }

    private Grid Read()
    {
        if (table["spacing"] is { } spacing && table.Present("size", "grading") is [Entry other, ..])
        {
            throw spacing.Fault(
                $"spacing cannot stand beside {other.Key} ({other.Origin}). Give size, or spacing alone for equal cells.");
        }

        if (table.Present(AxisNames).Count == 3 && table.Present("spacing", "grading") is [Entry idle, ..])
        {
            throw idle.Fault($"{idle.Key} has no effect, because x, y and z list all the nodes. Remove it.");
        }

        int[] periodic = [.. table["periodic"]?.OneOrMany.Select(axis => axis.Choice(AxisNames)) ?? []];
        GridAxis Axis(int axis) => (table[AxisNames[axis]] is { } nodes ? Listed(nodes, axis) : Divided(axis))
            .WithPeriodicity(periodic.Contains(axis));

        var grid = new Grid(Axis(0), Axis(1), Axis(2));
        return grid.Cells.Product <= InputLimits.Cells ? grid : throw MsmfeException.BadInput(
            table["cells"]?.Origin ?? table.Origin,
            Invariant($"the grid has {grid.Cells.Product:N0} cells, and the limit is {InputLimits.Cells:N0}. Use fewer."));
    }

    /// <summary>The axis's value of a key that holds three, or one for all.</summary>
    private Entry? Along(string key, int axis) => table[key] is { Value: List<Entry> } list ? list.Triple()[axis] : table[key];

    private int CellsAlong(int axis) => table[AxisNames[axis]] is { } nodes
        ? Listed(nodes, axis).Cells
        : (int?)Along("cells", axis)?.Whole(scope, 1, InputLimits.CellsAlongAxis) ?? fields.StatedCells()?[axis]
            ?? throw table.Fault(
                $"[grid] does not say how many cells {AxisNames[axis]} has, nor does a field. Add cells = [nx, ny, nz].");

    private GridAxis Divided(int axis)
    {
        int cells = CellsAlong(axis);
        double? stated = Along("size", axis)?.Positive(scope) ?? cells * Along("spacing", axis)?.Positive(scope);
        GridAxis? inFile = stated is null ? fields.Geometry.Axis(axis, Index3.Of(CellsAlong)) : fields.Geometry.ImageAxis(axis);
        double length = stated ?? inFile?.Length ?? throw table.Fault(
            $"[grid] does not say how long {AxisNames[axis]} is. Add size = [lx, ly, lz] or spacing = [hx, hy, hz].");

        // Other lengths than an image's are most likely in another unit, which its origin must follow.
        double origin = Along("origin", axis)?.Number(scope) ?? inFile?.Nodes[0] * (length / inFile?.Length) ?? 0;
        double grading = Along("grading", axis)?.Positive(scope) ?? 1;
        if (cells == 1 && grading != 1 && table["grading"]!.Value is List<Entry>)
        {
            throw table["grading"]!.Fault(
                $"{AxisNames[axis]} has one cell, which cannot be graded. Write 1 there, or add cells.");
        }

        bool keepsUnequalCells = stated is null && table["grading"] is null
            && inFile!.Cells == cells && inFile.Widths.ContainsAnyExcept(inFile.Widths[0]);
        GridAxis result = keepsUnequalCells
            ? GridAxis.FromNodes([.. inFile!.Nodes.ToArray().Select(node => node - inFile.Nodes[0] + origin)])
            : GridAxis.Graded(cells, length, grading, origin);
        return FirstBadCell(result.Nodes) < 0 ? result : throw table.Fault(
            $"double precision cannot tell the nodes along {AxisNames[axis]} apart. Check the size, the origin and the grading.");
    }

    private GridAxis Listed(Entry list, int axis)
    {
        if (list.Value is not List<Entry> { Count: >= 2 and <= InputLimits.CellsAlongAxis + 1 } items)
        {
            throw list.MustBe("a list of two or more node coordinates");
        }

        if (list.HasDoubtfulCommas)
        {
            throw list.Fault(
                $"some commas in {list.Key} may be decimal ones. Write decimals with a point, and a space after every comma.");
        }

        double[] nodes = [.. items.Select(item => item.Number(scope))];
        if (FirstBadCell(nodes) is >= 0 and int bad)
        {
            throw items[bad + 1].Fault(Invariant(
                $"the nodes of {list.Key} must increase, but {nodes[bad + 1]} follows {nodes[bad]}. List each once, in order."));
        }

        var result = GridAxis.FromNodes(nodes);
        Agree(list, axis, "cells", result.Cells, 0);
        Agree(list, axis, "size", result.Length, 1e-9 * result.Length);
        Agree(list, axis, "origin", nodes[0], 1e-9 * result.Length);
        Agree(list, axis, "grading", 1, 0);
        return result;
    }

    /// <summary>A triple has a place for an axis whose nodes are listed, and must not contradict them there.</summary>
    private void Agree(Entry nodes, int axis, string key, double implied, double tolerance)
    {
        bool servesOtherAxes = table[key]?.Value is not List<Entry> && table.Present(AxisNames).Count < 3;
        if (!servesOtherAxes && Along(key, axis) is { } stated && Math.Abs(stated.Number(scope) - implied) > tolerance)
        {
            throw stated.Fault(Invariant($"{key} has {stated.Number(scope)} for {nodes.Key}, ")
                + Invariant($"which contradicts the nodes listed at {nodes.Origin}. Write {implied:G12} there."));
        }
    }

    private static int FirstBadCell(ReadOnlySpan<double> nodes)
    {
        for (int i = 0; i + 1 < nodes.Length; i++)
        {
            if (!(nodes[i + 1] > nodes[i] && double.IsFinite(nodes[i + 1] - nodes[0])))
            {
                return i;
            }
        }

        return -1;
    }
}
