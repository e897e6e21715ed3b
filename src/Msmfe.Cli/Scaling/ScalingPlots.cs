using Msmfe.Core.Parallel;
using Msmfe.IO.ResultFiles;
using ScottPlot;
using ScottPlot.TickGenerators;

namespace Msmfe.Cli.Scaling;

/// <summary>Time, speed-up, efficiency and communication share against the ranks, as one picture.</summary>
internal static class ScalingPlots
{
    private const int Width = 1100, Height = 800;

    public static byte[] Png(ScalingTable table, bool weak)
    {
        var sheet = new Multiplot();
        sheet.AddPlots(4);
        sheet.Layout = new ScottPlot.MultiplotLayouts.Grid(rows: 2, columns: 2);
        Plot[] plots = sheet.GetPlots();
        ScalingRow[] rows = table.Rows;
        double Growth(ScalingRow row) => (double)row.Run.Ranks / rows[0].Run.Ranks;

        Draw(plots[0], rows, "Time (s)", row => Math.Log2(row.Run.Seconds), row => Math.Log2(row.Run.Seconds * row.Efficiency));
        Draw(plots[1], rows, weak ? "Scaled speed-up" : "Speed-up", row => Math.Log2(row.SpeedUp), row => Math.Log2(Growth(row)));
        Draw(plots[2], rows, "Efficiency (%)", row => 100 * row.Efficiency, _ => 100);
        Draw(plots[3], rows, "Communication share (%)", row => 100 * row.CommunicationShare, null);
        foreach (Plot logarithmic in plots[..2])
        {
            logarithmic.Axes.Left.TickGenerator =
                new NumericAutomatic { IntegerTicksOnly = true, LabelFormatter = power => Numbers.Real(Math.Pow(2, power), 5) };
            logarithmic.Axes.AutoScaleY();
            AxisLimits limits = logarithmic.Axes.GetLimits();
            logarithmic.Axes.SetLimitsY(Math.Floor(limits.Bottom), Math.Ceiling(limits.Top));
        }

        plots[2].Axes.SetLimitsY(0, 110 * rows.Max(row => row.Efficiency));
        plots[3].Axes.SetLimitsY(0, 100);
        plots[2].ShowLegend(Alignment.LowerLeft);
        using Image image = sheet.Render(Width, Height);
        return image.GetImageBytes(ImageFormat.Png);
    }

    private static void Draw(
        Plot plot, ScalingRow[] rows, string title, Func<ScalingRow, double> measured, Func<ScalingRow, double>? ideal)
    {
        static double[] Places(ScalingRow[] some) => Array.ConvertAll(some, row => Math.Log2(row.Run.Ranks));

        if (ideal is not null)
        {
            var line = plot.Add.ScatterLine(Places(rows), rows.Select(ideal).ToArray(), Colors.Gray);
            line.LinePattern = LinePattern.Dashed;
            line.LegendText = "ideal";
        }

        var curve = plot.Add.Scatter(Places(rows), rows.Select(measured).ToArray(), Colors.C0);
        curve.LineWidth = 2;
        curve.MarkerSize = 8;
        curve.LegendText = "measured";
        if (Array.FindAll(rows, row => row.Oversubscribed) is { Length: > 0 } crowded)
        {
            var rings = plot.Add.ScatterPoints(Places(crowded), crowded.Select(measured).ToArray(), Colors.C3);
            rings.MarkerShape = MarkerShape.OpenCircle;
            rings.MarkerSize = 16;
            rings.LegendText = "more ranks than cores";
        }

        plot.HideLegend();
        plot.XLabel("Ranks");
        plot.YLabel(title);
        plot.Axes.Bottom.SetTicks(Places(rows), Array.ConvertAll(rows, row => Numbers.Count(row.Run.Ranks)));
        plot.Axes.SetLimitsX(Places(rows)[0] - 0.2, Places(rows)[^1] + 0.2);
    }
}
