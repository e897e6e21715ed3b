using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;
using Msmfe.IO.Text;
using static System.FormattableString;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Reads the grid's pad, which adds growing cells round it, and extends the fields into them.</summary>
internal sealed class PadSection
{
    private const double UsualGrowth = 1.3;

    private static readonly Keys PadKeys = new("pad", "x", "y", "z", "growth");

    private readonly Table _top;
    private readonly FormulaScope _scope;
    private readonly Entry? _pad;

    // How many cells are added at the lower ends.
    private readonly Index3 _below;

    public PadSection(Table top, FormulaScope scope, Grid inner)
    {
        _top = top;
        _scope = scope;
        _pad = top["grid"]?.Table()["pad"];
        Inner = inner;
        Padded = inner;
        if (_pad is null)
        {
            return;
        }

        Table table = _pad.Value is Table ? _pad.Table(PadKeys) : throw _pad.MustBe("a table, as in { z = [below, above] }");
        if (table.Present("x", "y", "z").Count == 0)
        {
            throw _pad.Fault("pad names no axis. Add the lengths for one, as in z = [below, above].");
        }

        double growth = table["growth"]?.Number(scope) ?? UsualGrowth;
        if (growth < 1)
        {
            throw table["growth"]!.MustBe("at least 1, such as 1.3");
        }

        (GridAxis Axis, int Below)[] axes =
            [.. Enumerable.Range(0, 3).Select(d => Pad(inner[d], table["xyz"[d..(d + 1)]], growth))];
        Padded = new Grid(axes[0].Axis, axes[1].Axis, axes[2].Axis);
        _below = Index3.Of(d => axes[d].Below);
        if (Padded.Cells.Product > InputLimits.Cells)
        {
            throw _pad.Fault(Invariant(
                $"the padded grid has {Padded.Cells.Product:N0} cells, and the limit is {InputLimits.Cells:N0}. Raise growth."));
        }
    }

    /// <summary>The grid that the fields' files cover.</summary>
    public Grid Inner { get; }

    public Grid Padded { get; }

    /// <summary>From fields on the inner grid to fields on the padded one.</summary>
    public ICellField[] Extend(ICellField[] fields) => Padded.Cells == Inner.Cells
        ? fields
        : [.. fields.Select(field => new ShiftedField(field, new CellBox(_below, _below + Inner.Cells), Outside(field.Name)))];

    // The distances from the grid to the nodes of the padding. Its widths are w·q, w·q², ..., for the adjacent width w: the
    // fewest cells that q = growth would need, with q then lowered until they end at the length.
    private static double[] Distances(Entry entry, double length, double width, double growth)
    {
        if (length == 0)
        {
            return [];
        }

        double needed = growth == 1 ? length / width : Math.Log(1 + length / width * (1 - 1 / growth)) / Math.Log(growth);
        if (!(needed <= InputLimits.CellsAlongAxis))
        {
            throw TooManyCells(entry);
        }

        double[] distances = new double[Math.Max(1, (int)Math.Ceiling(needed * (1 - 1e-12)))];
        double low = 0;
        double high = growth;
        for (double ratio = high / 2; low < ratio && ratio < high; ratio = low + (high - low) / 2)
        {
            double next = width;
            double reach = 0;
            for (int n = 0; n < distances.Length; n++)
            {
                next *= ratio;
                reach += next;
                distances[n] = reach;
            }

            (low, high) = reach < length ? (ratio, high) : (low, ratio);
        }

        distances[^1] = length;
        return distances;
    }

    private static MsmfeException TooManyCells(Entry entry) => entry.Fault(Invariant(
        $"pad would give {entry.Key} more than {InputLimits.CellsAlongAxis:N0} cells. Check its unit, or raise growth."));

    private (GridAxis Axis, int Below) Pad(GridAxis axis, Entry? entry, double growth)
    {
        if (entry is null)
        {
            return (axis, 0);
        }

        List<Entry> ends = entry.Value is List<Entry> ? entry.Items(2, "one length, or two: [below, above]") : [entry, entry];
        List<double> lengths =
            ends.ConvertAll(end => end.Number(_scope) is >= 0 and double length ? length : throw end.MustBe("zero or positive"));
        double[] below = Distances(entry, lengths[0], axis.Widths[0], growth);
        double[] above = Distances(entry, lengths[1], axis.Widths[^1], growth);
        double[] nodes =
        [
            .. Enumerable.Reverse(below).Select(distance => axis.Nodes[0] - distance), .. axis.Nodes,
            .. above.Select(distance => axis.Nodes[^1] + distance),
        ];
        if (nodes.Length - 1 > InputLimits.CellsAlongAxis)
        {
            throw TooManyCells(entry);
        }

        if (!double.IsFinite(nodes[^1] - nodes[0]) || nodes.Zip(nodes.Skip(1)).Any(cell => !(cell.Second > cell.First)))
        {
            throw entry.Fault($"double precision cannot tell the padding's nodes along {entry.Key} apart. Check its lengths.");
        }

        return nodes.Length == axis.Nodes.Length
            ? (axis, 0)
            : (GridAxis.FromNodes(nodes).WithPeriodicity(axis.IsPeriodic), below.Length);
    }

    private double Outside(string name)
    {
        Entry field = _top["fields"]!.Table()[name]!;
        return field.Table()["outside"]?.Number(_scope) ?? throw field.Fault(
            $"the field {name} has no value in the cells that pad ({_pad!.Origin}) adds. Give it one, as in outside = 0.");
    }
}
