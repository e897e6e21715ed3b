using Msmfe.IO.ResultFiles;

namespace Msmfe.IO.Reports;

/// <summary>Curves against time, in SVG. Where the steps grow, time is on a logarithmic scale, with t = 0 set apart.</summary>
internal sealed class HistoryChart
{
    /// <summary>As many as the style sheet has colours.</summary>
    public const int MostCurves = 8;

    private const int Left = 66;
    private const int Right = 462;
    private const int Top = 10;
    private const int Bottom = 215;

    // Between t = 0 and the logarithmic axis.
    private const int Gap = 34;

    // Up to this many steps, each has its dot.
    private const int MostDots = 40;

    private readonly IReadOnlyList<double> _times;
    private readonly bool _isLogarithmic;
    private readonly bool _setsZeroApart;
    private readonly double _first;

    public HistoryChart(IReadOnlyList<double> times)
    {
        _times = times;
        double[] later = [.. times.Where(time => time > 0)];

        // With equal steps, the last time is as many times the first as there are steps.
        _isLogarithmic = later.Length > 2 && later[^1] / later[0] > 5.0 * later.Length;
        _setsZeroApart = _isLogarithmic && times[0] == 0;
        _first = _isLogarithmic ? later[0] : 0;
    }

    // The ticks of a shorter axis would underflow.
    private double Last => _times[^1] > 1e-300 ? _times[^1] : 1;

    public void Add(Html html, string title, IReadOnlyList<(string Name, IReadOnlyList<double> Values)> curves)
    {
        double[] all = [.. curves.SelectMany(curve => curve.Values).Where(double.IsFinite).DefaultIfEmpty()];
        (double low, double high, double step) = Scale(all.Min(), all.Max());
        double Y(double value) => double.Lerp(Bottom, Top, (value - low) / (high - low));
        html.Add($"<svg viewBox=\"0 0 485 255\" role=\"img\" aria-label=\"{title} over time\">\n");
        for (int tick = 0; tick <= Math.Round((high - low) / step); tick++)
        {
            double value = (Math.Round(low / step) + tick) * step;
            html.Add($"<path class=\"rule\" d=\"M{Left} {Y(value):0.#}H{Right}\"/>");
            html.Add($"<text x=\"{Left - 8}\" y=\"{Y(value) + 4:0.#}\" text-anchor=\"end\">");
            html.Add($"{Label(value, Math.Max(-low, high))}</text>\n");
        }

        foreach (double time in TimeTicks())
        {
            html.Add($"<path class=\"rule\" d=\"M{X(time):0.#} {Top}V{Bottom}\"/>");
            html.Add($"<text x=\"{X(time):0.#}\" y=\"{Bottom + 17}\" text-anchor=\"middle\">");
            html.Add($"{Label(time, _isLogarithmic ? time : Last)}</text>\n");
        }

        string axis = _isLogarithmic ? "time, on a logarithmic scale" : "time";
        html.Add($"<text x=\"{(Left + Right) / 2}\" y=\"{Bottom + 35}\" text-anchor=\"middle\">{axis}</text>\n");
        for (int n = 0; n < curves.Count; n++)
        {
            AddCurve(html, n, curves[n].Values, Y);
        }

        html.AddMarkup("</svg><ul class=\"key\">");
        for (int n = 0; n < curves.Count; n++)
        {
            html.Add($"<li class=\"series{n}\"><i></i>{curves[n].Name}</li>");
        }

        html.AddMarkup("</ul>\n");
    }

    // The size of the axis decides, so that its labels are alike.
    private static string Label(double value, double size) =>
        value != 0 && size is >= 1e6 or < 1e-3 ? FormattableString.Invariant($"{value:0.#####e0}") : Numbers.Real(value);

    // A curve that varies only by the solver's noise is drawn flat, on an axis from zero.
    private static (double Low, double High, double Step) Scale(double least, double greatest)
    {
        double reach = Math.Max(-least, greatest);
        if (greatest - least <= 1e-4 * reach)
        {
            least = Math.Min(least, 0);
            greatest = reach < 1e-300 ? 1 : Math.Max(greatest, 0);
        }

        double step = RoundNumbers.AtLeast((greatest - least) / 6);
        return (step * Math.Floor(least / step + 1e-3), step * Math.Ceiling(greatest / step - 1e-3), step);
    }

    private double X(double time) =>
        !_isLogarithmic ? double.Lerp(Left, Right, time / Last)
        : time == 0 ? Left
        : double.Lerp(_setsZeroApart ? Left + Gap : Left, Right, Math.Log(time / _first) / Math.Log(Last / _first));

    private IEnumerable<double> TimeTicks()
    {
        if (!_isLogarithmic)
        {
            double step = RoundNumbers.AtLeast(Last / 7);
            return Enumerable.Range(0, 1 + (int)(Last / step + 1e-6)).Select(tick => tick * step);
        }

        int lowest = (int)Math.Ceiling(Math.Log10(_first) - 1e-9);
        int decades = (int)Math.Floor(Math.Log10(Last) + 1e-9) - lowest;
        int stride = 1 + decades / 8;
        IEnumerable<double> powers = Enumerable.Range(0, 1 + decades / stride).Select(n => Math.Pow(10, lowest + n * stride));
        return _setsZeroApart ? powers.Prepend(0) : powers;
    }

    private void AddCurve(Html html, int index, IReadOnlyList<double> values, Func<double, double> y)
    {
        // Of the steps within one unit of width, the least and the greatest are drawn, so that no peak is lost.
        int[] shown =
        [
            .. Enumerable.Range(0, _times.Count).Where(step => double.IsFinite(values[step]))
                .GroupBy(step => (int)X(_times[step]))
                .SelectMany(steps => new[] { steps.MinBy(step => values[step]), steps.MaxBy(step => values[step]) })
                .Distinct().Order(),
        ];
        html.Add($"<g class=\"series{index}\"><polyline class=\"curve\" points=\"");
        foreach (int step in shown.Where(step => !_setsZeroApart || step > 0))
        {
            html.Add($"{X(_times[step]):0.#},{y(values[step]):0.#} ");
        }

        html.AddMarkup("\"/>");
        foreach (int step in shown.Where(step => shown.Length <= MostDots || _times[step] == 0))
        {
            html.Add($"<circle cx=\"{X(_times[step]):0.#}\" cy=\"{y(values[step]):0.#}\" r=\"2.5\"/>");
        }

        html.AddMarkup("</g>\n");
    }
}
