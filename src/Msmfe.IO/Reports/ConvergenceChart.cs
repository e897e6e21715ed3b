namespace Msmfe.IO.Reports;

/// <summary>The residual against the iteration, on a logarithmic scale, in SVG.</summary>
internal static class ConvergenceChart
{
    private const int Left = 48;
    private const int Right = 470;
    private const int Top = 10;
    private const int Bottom = 215;
    private const int MostPoints = 400;

    public static void Add(Html html, IReadOnlyList<double> history, double tolerance)
    {
        // A residual of zero, or one that is not finite, stays on the chart.
        double Exponent(double residual) => double.IsFinite(residual) ? Math.Log10(Math.Max(residual, tolerance / 100)) : 0;
        double low = Exponent(tolerance);
        double high = 0;
        foreach (double residual in history)
        {
            low = Math.Min(low, Exponent(residual));
            high = Math.Max(high, Exponent(residual));
        }

        low = Math.Min(Math.Floor(low), -1);
        high = Math.Ceiling(high - 1e-9);
        int last = Math.Max(history.Count - 1, 1);
        double X(int iteration) => double.Lerp(Left, Right, (double)iteration / last);
        double Y(double exponent) => double.Lerp(Bottom, Top, (exponent - low) / (high - low));

        html.AddMarkup("<svg viewBox=\"0 0 485 255\" role=\"img\" aria-label=\"Relative residual by iteration\">\n");
        for (int exponent = (int)high; exponent >= low; exponent -= RoundStep(high - low))
        {
            html.Add($"<path class=\"rule\" d=\"M{Left} {Y(exponent):0.#}H{Right}\"/>");
            html.Add($"<text x=\"{Left - 8}\" y=\"{Y(exponent) + 4:0.#}\" text-anchor=\"end\">");
            html.Add($"{(exponent == 0 ? "1" : "1e")}{exponent:#}</text>\n");
        }

        for (int iteration = 0; iteration <= last; iteration += RoundStep(last))
        {
            html.Add($"<text x=\"{X(iteration):0.#}\" y=\"{Bottom + 17}\" text-anchor=\"middle\">{iteration}</text>");
        }

        html.Add($"\n<text x=\"{(Left + Right) / 2}\" y=\"{Bottom + 35}\" text-anchor=\"middle\">iteration</text>");
        html.Add($"<path class=\"target\" d=\"M{Left} {Y(Exponent(tolerance)):0.#}H{Right}\"/>");
        html.Add($"<text x=\"{Left + 6}\" y=\"{Y(Exponent(tolerance)) - 5:0.#}\">tolerance</text>\n");
        html.AddMarkup("<polyline class=\"curve\" points=\"");
        int points = Math.Min(history.Count, MostPoints);
        for (int point = 0; point < points; point++)
        {
            int iteration = (int)((long)point * (history.Count - 1) / Math.Max(points - 1, 1));
            html.Add($"{X(iteration):0.#},{Y(Exponent(history[iteration])):0.#} ");
        }

        html.AddMarkup("\"/></svg>\n");
    }

    // The least of 1, 2, 5, 10, 20 and so on that crosses the range in seven steps.
    private static int RoundStep(double range)
    {
        int step = 1;
        for (int n = 0; 7.0 * step < range; n++)
        {
            step = n % 3 == 1 ? step / 2 * 5 : step * 2;
        }

        return step;
    }
}
