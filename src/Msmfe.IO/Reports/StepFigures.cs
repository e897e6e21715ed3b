using Msmfe.IO.ResultFiles;

namespace Msmfe.IO.Reports;

/// <summary>The plots and tables of a run's steps, for the report and the console.</summary>
internal static class StepFigures
{
    private const int MostRows = 11;
    private const int MostProbeColumns = 2;

    /// <summary>The report's cards; none if there is no more than one step.</summary>
    public static Html Plots(StepHistory history)
    {
        var html = new Html();
        if (history.Count < 2)
        {
            return html;
        }

        var chart = new HistoryChart(history.Times);
        void Plot(string title, string file, IEnumerable<Series> series, Func<Series, string> name) =>
            AddCard(html, chart, title, file, [.. series.Select(curve => curve with { Owner = "", Quantity = name(curve) })]);
        static string Component(Series curve) => $"{curve.Owner} {curve.Quantity.Split('.')[1]}";

        SeriesTable fluid = history.Fluid;
        Plot("Pore pressure at the probes", StepFiles.Probes, Of(history.Probes, "pore_pressure"), curve => curve.Owner);
        Series greatest = history.Totals["displacement"];
        Series[] moves = Visible(Of(history.Probes, "displacement"), greatest.Reach);
        Plot("Displacement at the probes", StepFiles.Probes, moves, Component);
        Plot("Stress at the probes", StepFiles.Probes, Visible(Of(history.Probes, "stress")), Component);
        Plot(
            "Pore pressure in the body", StepFiles.Fluid, [fluid["max_pressure"], fluid["mean_pressure"], fluid["min_pressure"]],
            curve => curve.Quantity.Split('_')[0]);
        Plot("Greatest displacement of a cell", "", [greatest], _ => "magnitude");
        if (HasExchange(history))
        {
            Plot(
                "The fluid's balance, as volumes since the start", StepFiles.Fluid,
                Visible([fluid["stored"], fluid["supplied"], fluid["drained"]]), curve => curve.Quantity);
        }

        // No fluid moves in an undrained step, however fast it does just afterwards.
        IEnumerable<Series> rates = Of(fluid, "rate").Select(
            rate => history.Times[0] > 0 ? rate : rate with { Values = [double.NaN, .. rate.Values.Skip(1)] });
        Plot("Outflow, as volume per time", StepFiles.Fluid, Visible([.. rates]), curve => curve.Owner);
        Plot("Iterations of each step", "", [history.Totals["iterations"]], curve => curve.Quantity);
        return html;
    }

    /// <summary>A few evenly spaced steps, with the first and the last.</summary>
    public static TextTable Table(StepHistory history)
    {
        if (history.Count == 0)
        {
            return new TextTable("Steps", ["step"], []);
        }

        Series[] probes = [.. Of(history.Probes, "pore_pressure").Take(MostProbeColumns)];
        (string Heading, Series Series)[] pressures = probes.Length > 0
            ? [.. probes.Select(probe => ($"p at {probe.Owner}", probe))]
            : [("least p", history.Fluid["min_pressure"]), ("greatest p", history.Fluid["max_pressure"])];
        double pressure = Math.Max(history.Fluid["min_pressure"].Reach, history.Fluid["max_pressure"].Reach);
        (string Heading, Series Series, double Scale)[] columns =
        [
            ("iterations", history.Totals["iterations"], 0),
            .. pressures.Select(column => (column.Heading, column.Series, pressure)),
            ("most displacement", history.Totals["displacement"], history.Totals["displacement"].Reach),
            ("drained volume", history.Fluid["drained"], history.Fluid["drained"].Reach),
        ];
        List<double> numbers = history.Totals["step"].Values;
        double stride = RoundNumbers.AtLeast(Math.Max(1, numbers[^1] / (MostRows - 1)));
        string[] Row(int step) =>
        [
            Numbers.Count((long)numbers[step]), StepFiles.TimeOf(history.Times, step),
            .. columns.Select(column => Cell(column.Series.Values[step], column.Scale)),
        ];
        IEnumerable<int> shown = Enumerable.Range(0, history.Count)
            .Where(step => step == 0 || step == history.Count - 1 || numbers[step] % Math.Round(stride) == 0);
        return new TextTable("Steps", ["step", "time", .. columns.Select(column => column.Heading)], [.. shown.Select(Row)]);
    }

    /// <summary>What has left through each boundary by the last step.</summary>
    public static TextTable Outflow(StepHistory history)
    {
        Series[] rates = Of(history.Fluid, "rate");
        Series[] volumes = Of(history.Fluid, "volume");
        string Last(Series series, Series[] family) => Cell(series.Values[^1], family.Max(member => member.Reach));
        return new TextTable(
            "Fluid that leaves through the boundaries", ["outflow", "rate", "volume so far"],
            [.. rates.Zip(volumes, (rate, volume) => (string[])[rate.Owner, Last(rate, rates), Last(volume, volumes)])]);
    }

    /// <summary>A sentence on the fluid's balance at the last step.</summary>
    public static string Balance(StepHistory history)
    {
        SeriesTable fluid = history.Fluid;
        double scale = HasExchange(history) ? Math.Max(fluid["supplied"].Reach, fluid["drained"].Reach) : double.MaxValue;
        string Volume(string quantity) => Cell(fluid[quantity].Values[^1], scale);
        return $"Fluid since the start: {Volume("supplied")} from sources, {Volume("drained")} drained, "
            + $"{Volume("stored")} stored. Each cell balances to {Numbers.Small(fluid["balance_error"].Reach)}.";
    }

    // What a sealed body without sources stores is the solver's noise.
    private static bool HasExchange(StepHistory history) =>
        history.Fluid["supplied"].Reach > 0 || history.Fluid["drained"].Reach > 0;

    private static string Cell(double value, double scale) =>
        double.IsNaN(value) ? "" : Numbers.Real(Math.Abs(value) < ResultTables.Visible * scale ? 0 : value);

    private static Series[] Of(SeriesTable table, string quantity) =>
        [.. table.Columns.Where(column => column.Quantity.Split('.')[0] == quantity)];

    // Those that are more than noise beside the largest, and beside the given size.
    private static Series[] Visible(Series[] family, double size = 0)
    {
        double noise = 1e-5 * family.Select(series => series.Reach).Append(size).Max();
        return Array.FindAll(family, series => series.Reach > noise);
    }

    private static void AddCard(Html html, HistoryChart chart, string title, string file, Series[] curves)
    {
        if (curves.Length == 0)
        {
            return;
        }

        HashSet<Series> largest = [.. curves.OrderByDescending(curve => curve.Reach).Take(HistoryChart.MostCurves)];
        html.Card(title, () =>
        {
            chart.Add(html, title, [.. curves.Where(largest.Contains).Select(curve => (curve.Name, curve.Values))]);
            if (curves.Length > largest.Count)
            {
                html.Add($"<p class=\"remark\">The largest {largest.Count} of {curves.Length} curves. {file} has them all.</p>");
            }
        });
    }
}
