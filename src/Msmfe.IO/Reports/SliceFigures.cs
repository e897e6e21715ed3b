using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Results;
using Msmfe.Flow.Steps;
using Msmfe.IO.ResultFiles;

namespace Msmfe.IO.Reports;

/// <summary>The pictures of one solution: its deformed surface, a map of its top, and slices through its peaks.</summary>
internal static class SliceFigures
{
    // Relative to the largest magnitude.
    private const double Noise = 1e-6;

    private const int ViewWidth = 800;

    /// <summary>Collective. Returns the report's cards on rank 0, and null on the others. A page may hold several sets.</summary>
    public static Html? Draw(ICellResults results, ICommunicator world)
    {
        var body = DrawnBody.Of(results, world);
        using EntryField u = body.FieldOf(results, ResultField.Displacement);
        using EntryField stress = body.FieldOf(results, ResultField.Stress);
        using var length = new EntryField(body.Cells, 1);
        using var vonMises = new EntryField(body.Cells, 1);
        foreach (int entry in body.OwnedEntries)
        {
            length[0, entry] = u.VectorAt(entry).Length;
            vonMises[0, entry] = stress.Unit * stress.TensorAt(entry).VonMises;
        }

        List<Quantity> moves = Measure(body, ["magnitude", "x", "y", "z"], length, u);
        List<Quantity> stresses = Measure(body, ["von Mises", .. ResultField.Stress.ComponentNames], vonMises, stress);

        var html = new Html();
        html.AddMarkup("<dl class=\"headlines peaks wide\">");
        AddPeak(html, body, "Greatest displacement of a cell", moves[0]);
        AddPeak(html, body, "Greatest von Mises stress of a cell", stresses[0]);
        html.AddMarkup("</dl>\n");
        if (IsGround(results, body))
        {
            Tab vertical = TabOf(body, moves[3], moves) with { Remark = "" };
            FigureCard.Add(
                html, body, "Vertical displacement of the top", [Slice.Top(body)], [vertical],
                "The highest solid cell of each column. Subsidence is negative.");
        }

        AddView(html, body, new DrawnShape(body, u, moves[0].Range.Greatest), moves[0].Peak, [
            TabOf(body, moves[0], moves) with { Name = "displacement" },
            TabOf(body, moves[3], moves) with { Name = "z displacement" },
            TabOf(body, stresses[0], stresses) with { Name = "von Mises stress" }]);
        if (results.Fields.Contains(ResultField.DarcyFlux))
        {
            AddFluid(html, body, results);
        }

        AddSlices(html, body, "Displacement", moves);
        AddSlices(html, body, "Stress", stresses);
        if (results is CellResults bracketed && results.Fields.Contains(ResultField.ErrorEnergy))
        {
            using var errors = EntryField.ErrorEnergyOf(bracketed);
            List<Quantity> error = Measure(body, ["error energy"], errors, errors);
            PictureRow row = Slice.Through(body, "through the peak", error[0].Peak, marked: true);
            FigureCard.Add(
                html, body, "Where the error lies", [row], [TabOf(body, error[0], error)],
                "The energy per volume of the difference between the mixed and the trilinear stress. Refine where it is high.");
        }

        return world.Rank == 0 ? html : null;
    }

    private static void AddFluid(Html html, DrawnBody body, ICellResults results)
    {
        using EntryField pressure = body.FieldOf(results, ResultField.PorePressure);
        AddSlices(html, body, "Pore pressure", Measure(body, ["pore pressure"], pressure, pressure));

        // A hydrostatic pressure would hide what the loads have added to it.
        if (results is CellResults { Body.Problem.Flow.InitialPressure.ConstantValue: null } solved
            && CoupledExamination.InitialPressure(solved.Body) is { } initial)
        {
            foreach (int entry in body.OwnedEntries)
            {
                pressure[0, entry] -= initial[entry];
            }

            AddSlices(html, body, "Change in pore pressure since the start", Measure(body, ["change"], pressure, pressure));
        }

        using EntryField flux = body.FieldOf(results, ResultField.DarcyFlux);
        using var length = new EntryField(body.Cells, 1);
        foreach (int entry in body.OwnedEntries)
        {
            length[0, entry] = flux.VectorAt(entry).Length;
        }

        AddSlices(html, body, "Darcy flux", Measure(body, ["magnitude", "x", "y", "z"], length, flux));
    }

    // A component that is only noise beside the whole, which comes first, has no peak of its own.
    private static List<Quantity> Measure(DrawnBody body, string[] names, EntryField whole, EntryField parts)
    {
        var family = new List<Quantity>();
        foreach (string name in names)
        {
            (EntryField field, int component) = family.Count == 0 ? (whole, 0) : (parts, family.Count - 1);
            ReadOnlySpan<double> byEntry = field.Component(component);
            double unit = field.Unit;
            ValueRange range = CellExtremes.Range(body, byEntry);
            bool isNoise = family.Count > 0 && unit * range.Reach <= Noise * family[0].Range.Reach;
            Index3 peak = isNoise ? family[0].Peak : CellExtremes.Peak(body, byEntry, range);
            var inUsersUnits = new ValueRange(unit * range.Least, unit * range.Greatest);
            family.Add(new Quantity(name, entry => unit * field[component, entry], inUsersUnits, peak));
        }

        return family;
    }

    // Models of the ground are known by a pore pressure, or by cells that grow toward far sides.
    private static bool IsGround(ICellResults results, DrawnBody body) => !body.Grid.Z.IsPeriodic
        && (results is CellResults { Body.Problem.Load.PorePressure: not null }
            || Array.Exists(body.Axes, axis => axis.IsNarrowed));

    private static string Place(DrawnBody body, Index3 cell) =>
        $"({Slice.Coordinate(body.Grid, cell, 0)}, {Slice.Coordinate(body.Grid, cell, 1)}, "
        + $"{Slice.Coordinate(body.Grid, cell, 2)})";

    private static void AddPeak(Html html, DrawnBody body, string label, Quantity quantity)
    {
        string place = quantity.Range.Width > Noise * quantity.Range.Reach ? $"at {Place(body, quantity.Peak)}" : "throughout";
        html.Add($"<div><dt>{label}</dt><dd>{Numbers.Real(quantity.Range.Greatest, 4)} <span>{place}</span></dd></div>");
    }

    private static Tab TabOf(DrawnBody body, Quantity quantity, List<Quantity> family)
    {
        double noise = 0;
        foreach (Quantity member in family)
        {
            noise = Math.Max(noise, Noise * member.Range.Reach);
        }

        string Number(double value) => Numbers.Real(Math.Abs(value) <= noise ? 0 : value, 4);
        ValueRange range = quantity.Range;
        string remark = range.Width <= noise ? "" : $"In the whole body: from {Number(range.Least)} to {Number(range.Greatest)}. "
            + $"The largest magnitude is at {Place(body, quantity.Peak)}.";
        return new Tab(quantity.Name, (entry, _) => quantity.Value(entry), values => new ColourScale(values, noise), remark);
    }

    // The viewer stands on the side of the peak, which in a quarter model is where the planes of symmetry are.
    private static void AddView(Html html, DrawnBody body, DrawnShape shape, Index3 peak, Tab[] tabs)
    {
        double Share(int axis) => body.Axes[axis].Centre(peak[axis]) / body.Axes[axis].Length;
        var camera = Camera.Above(shape.Size, fromUpperX: Share(0) > 0.25, fromUpperY: Share(1) > 0.75 && Share(0) <= 0.75);
        string name = shape.Magnification switch
        {
            0 => "nothing moves",
            1 => "displacements at their true size",
            _ => $"displacements × {Numbers.Real(shape.Magnification)}",
        };
        var row = new PictureRow("", "views", new SurfaceView(body, shape, camera, ViewWidth, name));
        FigureCard.Add(html, body, "Deformed shape", [row], tabs, SurfaceView.Describe(body, shape));
    }

    private static void AddSlices(Html html, DrawnBody body, string title, List<Quantity> family)
    {
        Index3 peak = family[0].Peak;
        PictureRow middle = Slice.Through(body, "through the middle", body.Middle, marked: false);
        bool varies = family[0].Range.Width > Noise * family[0].Range.Reach;
        PictureRow[] rows = varies ? [Slice.Through(body, "through the peak", peak, marked: true), middle] : [middle];
        Tab[] tabs = [.. family.Select(quantity => TabOf(body, quantity, family))];
        FigureCard.Add(html, body, title, rows, tabs);
    }

    private sealed record Quantity(string Name, Func<int, double> Value, ValueRange Range, Index3 Peak);
}
