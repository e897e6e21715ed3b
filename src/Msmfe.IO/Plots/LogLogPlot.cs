using Msmfe.Core.Parallel;
using Msmfe.IO.ResultFiles;
using ScottPlot;
using ScottPlot.TickGenerators;

namespace Msmfe.IO.Plots;

/// <param name="IsGuide">Drawn as a dashed grey line, such as a slope to compare with.</param>
internal sealed record Curve(string Name, IReadOnlyList<(double X, double Y)> Points, bool IsGuide = false);

/// <summary>Curves on two logarithmic axes. Points that are not positive are left out.</summary>
internal sealed record LogLogPlot(string Title, string XLabel, string YLabel, IReadOnlyList<Curve> Curves)
{
    private static readonly MarkerShape[] Markers =
        [MarkerShape.OpenCircle, MarkerShape.OpenSquare, MarkerShape.OpenTriangleUp, MarkerShape.OpenDiamond, MarkerShape.Eks];

    private static readonly LinePattern[] GuidePatterns = [LinePattern.Dashed, LinePattern.Dotted];

    public byte[] ToPng()
    {
        using var plot = new Plot();
        plot.Title(Title);
        plot.XLabel(XLabel);
        plot.YLabel(YLabel);
        var places = new SortedSet<double>();
        double lowest = double.MaxValue;
        double highest = double.MinValue;
        int curves = 0;
        int guides = 0;
        foreach (Curve curve in Curves)
        {
            (double X, double Y)[] shown = [.. curve.Points.Where(p => p is { X: > 0, Y: > 0 } && double.IsFinite(p.Y))];
            if (shown.Length == 0)
            {
                continue;
            }

            Coordinates[] points = [.. shown.Select(p => new Coordinates(Math.Log10(p.X), Math.Log10(p.Y)))];
            var line = plot.Add.Scatter(points, curve.IsGuide ? Colors.Gray : plot.Add.Palette.GetColor(curves));
            line.LegendText = curve.Name;
            line.LineWidth = 2;
            line.MarkerSize = curve.IsGuide ? 0 : 9;
            line.LinePattern = curve.IsGuide ? GuidePatterns[guides++ % GuidePatterns.Length] : LinePattern.Solid;
            line.MarkerShape = curve.IsGuide ? MarkerShape.None : Markers[curves++ % Markers.Length];
            places.UnionWith(shown.Select(p => p.X));
            lowest = Math.Min(lowest, points.Min(p => p.Y));
            highest = Math.Max(highest, points.Max(p => p.Y));
        }

        if (places.Count > 0)
        {
            int bottom = (int)Math.Floor(lowest - 0.02);
            int top = (int)Math.Ceiling(highest + 0.02);
            plot.Axes.SetLimits(Math.Log10(places.Min) - 0.05, Math.Log10(places.Max) + 0.05, bottom, top);
            plot.Axes.Bottom.TickGenerator = Ticks(places);
            plot.Axes.Left.TickGenerator = Ticks(Enumerable.Range(bottom, top - bottom + 1).Select(power => Math.Pow(10, power)));
            plot.ShowLegend(Edge.Right);
        }

        return plot.GetImageBytes(900, 560, ImageFormat.Png);
    }

    private static NumericManual Ticks(IEnumerable<double> values) =>
        new([.. values.Select(value => new Tick(Math.Log10(value), Numbers.Real(value, 4), true))]);
}
