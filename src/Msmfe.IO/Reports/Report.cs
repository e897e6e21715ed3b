using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.IO.ResultFiles;

namespace Msmfe.IO.Reports;

/// <summary>report.html: one page, with no script and nothing to fetch, whose size does not depend on the grid's.</summary>
internal static class Report
{
    /// <param name="figures">From <see cref="SliceFigures.Draw"/>, if the run has fields.</param>
    public static string Page(RunRecord run, Html? figures)
    {
        Html html = Begin(run.Problem, "", ResultTables.Outcome(run), run.Convergence.Converged);
        AddHeadlines(html, run);
        if (run.Bracket?.Lines is [string first, ..] lines)
        {
            html.Card("Error bar", () => html.Add($"<p><b>{first}</b></p><p>{string.Join(' ', lines.Skip(1))}</p>"), "wide");
        }

        AddMessages(html, "warning", run.Warnings);
        AddMessages(html, "note", run.Notes);
        if (run.EffectiveStiffness is { } stiffness)
        {
            html.Card(ResultTables.Stiffness(stiffness));
            html.Card("Young's modulus by direction", () => new DirectionalStiffness(stiffness).AddPlots(html), "wide");
        }

        html.AddMarkup(figures?.ToString() ?? "");
        foreach (TextTable table in ResultsOf(run))
        {
            html.Card(table);
        }

        html.Card("Set-up", () => AddSetUp(html, run));
        html.Card("Convergence", () => ConvergenceChart.Add(html, run.Convergence.History, run.Problem.Solver.Tolerance));
        html.Card("Time", () => AddTimes(html, run.Costs), "wide");
        return End(html);
    }

    /// <summary>The page of a model that was checked and not solved.</summary>
    /// <param name="model">Null if the check refused it.</param>
    /// <param name="refusal">Why it did.</param>
    /// <param name="figures">From <see cref="ModelFigures.Draw"/>.</param>
    public static string CheckPage(
        Problem problem, ModelSummary? model, string? refusal, IReadOnlyList<string> warnings, IReadOnlyList<string> notes,
        Html figures)
    {
        string outcome = refusal is null ? "Checked, and not yet solved" : "Cannot be solved as it is";
        Html html = Begin(problem, CheckReport.Mark, outcome, refusal is null);
        AddMessages(html, "error", refusal is null ? [] : [refusal]);
        AddMessages(html, "warning", warnings);
        AddMessages(html, "note", notes);
        html.AddMarkup(figures.ToString());
        html.Card(BoundaryTable.Of(problem));
        html.Card(BoundaryTable.OfFluid(problem));
        if (model is not null)
        {
            html.Card(ResultTables.Materials(problem, model));
            html.Card(ResultTables.FlowMaterials(problem));
        }

        html.Card("Set-up", () =>
        {
            html.AddMarkup("<dl class=\"facts\">");
            AddModelFacts(html, problem, model is null ? Numbers.Shape(problem.Grid.Cells) : ResultTables.Cells(model));
            html.AddMarkup("</dl>");
        });
        return End(html);
    }

    private static Html Begin(Problem problem, string mark, string outcome, bool good)
    {
        var html = new Html();
        string name = Path.GetFileNameWithoutExtension(problem.Origin);
        html.AddMarkup("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n").AddMarkup(mark);
        html.AddMarkup("<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n");
        html.Add($"<title>{name} · msmfe</title>\n<style>\n").AddMarkup(StyleSheet()).AddMarkup("</style></head><body>\n");
        html.Add($"<header><p class=\"brand\">msmfe {RunRecord.Version}</p><h1>{name}</h1>");
        return html.Add($"<p class=\"outcome {(good ? "good" : "bad")}\">{outcome}</p></header>\n<main>\n");
    }

    private static string End(Html html) => html
        .AddMarkup("</main>\n<footer>Units are the problem file's. Tension is positive, and stresses are total. ")
        .Add($"Slices show cell values at up to {DrawnAxis.MostSamples} points along each axis. Voids are hatched, ")
        .AddMarkup("lines part the materials, and a ring marks the peak.</footer></body></html>\n").ToString();

    private static string StyleSheet()
    {
        using var reader = new StreamReader(typeof(Report).Assembly.GetManifestResourceStream("report.css")!);
        return reader.ReadToEnd();
    }

    private static List<TextTable> ResultsOf(RunRecord run)
    {
        List<TextTable> tables = [.. run.MoreTables, .. ResultTables.Quoted(run)];
        if (run.Summary is { } summary)
        {
            tables.AddRange([
                ResultTables.Forces(summary), ResultTables.SideDisplacements(summary), ResultTables.Moments(summary),
                ResultTables.ProbeDisplacements(summary), ResultTables.ProbeStresses(summary),
                ResultTables.ProbePressures(summary)]);
        }

        if (run.Errors is { } errors)
        {
            tables.Add(ResultTables.Errors(errors));
        }

        tables.AddRange([ResultTables.Materials(run.Problem, run.Model), BoundaryTable.Of(run.Problem)]);
        tables.AddRange([ResultTables.FlowMaterials(run.Problem), BoundaryTable.OfFluid(run.Problem)]);
        return tables;
    }

    private static void AddHeadlines(Html html, RunRecord run)
    {
        void Add(string label, string value) => html.Add($"<div><dt>{label}</dt><dd>{value}</dd></div>");
        html.AddMarkup("<dl class=\"headlines wide\">");
        Add("Method", run.Problem.MethodName);
        Add("Cells", Numbers.Shape(run.Model.Cells).Replace('x', '×'));
        Add("Unknowns", Numbers.Count(run.Model.Unknowns));
        if (run.Summary is { } summary)
        {
            Add("Strain energy", Numbers.Real(summary.StrainEnergy));
        }

        Add($"Time on {Numbers.Count(run.Costs.Ranks, "rank")}", Numbers.Seconds(run.Costs.Total));
        Add("Peak memory", Numbers.Bytes(run.Costs.PeakMemoryBytes));
        html.AddMarkup("</dl>\n");
    }

    private static void AddMessages(Html html, string kind, IReadOnlyList<string> messages)
    {
        foreach (string message in messages)
        {
            html.Add($"<p class=\"message {kind} wide\"><b>{kind}</b> {message}</p>\n");
        }
    }

    private static void AddSetUp(Html html, RunRecord run)
    {
        void Add(string label, string value) => html.Add($"<dt>{label}</dt><dd>{value}</dd>");
        Problem problem = run.Problem;
        html.AddMarkup("<dl class=\"facts\">");
        AddModelFacts(html, problem, ResultTables.Cells(run.Model));
        Add("solver", $"{run.Convergence.Solver}, to {Numbers.Real(problem.Solver.Tolerance)}");
        Add("partition", Numbers.Shape(run.Model.Blocks).Replace('x', '×'));
        if (run.Summary is { } summary)
        {
            Add("equilibrium error", Numbers.Small(summary.EquilibriumError));
            Add("energy in the stabilization", Numbers.Percent(summary.StabilizationEnergyFraction));
        }

        html.AddMarkup("</dl>");
    }

    private static void AddModelFacts(Html html, Problem problem, string cells)
    {
        void Add(string label, string value) => html.Add($"<dt>{label}</dt><dd>{value}</dd>");
        Add("problem file", problem.Origin);
        Add("method", ResultTables.Method(problem));
        Add("cells", cells.Replace(" x ", " × "));
        for (int axis = 0; axis < 3; axis++)
        {
            GridAxis line = problem.Grid[axis];
            Add(
                $"{"xyz"[axis]}",
                $"{Numbers.Real(line.Nodes[0])} to {Numbers.Real(line.Nodes[^1])}{(line.IsPeriodic ? ", periodic" : "")}");
        }

        Add("loads in the body", Loads(problem.Load));
        if (problem.Flow is { } flow)
        {
            Add("steps", $"{flow.Count(flow.Times.Count)}, to t = {Numbers.Real(flow.Times[^1])}");
            Add("initial pressure", ResultTables.Describe(flow.InitialPressure ?? 0));
            Add("source of fluid", ResultTables.Describe(flow.Source ?? 0));
            Add("fluid's density", Numbers.Real(flow.FluidDensity));
        }
    }

    private static string Loads(Load load)
    {
        static string? Described(string name, IReadOnlyList<Formula?>? value) => value is [not null, ..]
            ? $"{name} ({string.Join(", ", value.Select(formula => ResultTables.Describe(formula!)))})"
            : null;
        string?[] loads = [
            Described("body force", load.BodyForce), Described("gravity", load.Gravity),
            Described("temperature", [load.Temperature]), Described("pore pressure", [load.PorePressure]),
            Described("initial stress", load.InitialStress),
            load.MeanStrain is null || load.Homogenizes ? null
                : load.MeanStress is null ? "a mean strain" : "a mean strain and stress"];
        return string.Join("; ", loads.OfType<string>().DefaultIfEmpty("none"));
    }

    private static void AddTimes(Html html, RunCosts costs)
    {
        NamedValue[] phases = [
            new("model", costs.Model), new("set-up", costs.Setup), new("solve", costs.Solve), new("recovery", costs.Recovery),
            new("output", costs.Output)];
        double other = Math.Max(0, costs.Total - costs.Bracket - phases.Sum(phase => phase.Value));
        phases = [.. phases, new("other", other), .. costs.Bracket > 0 ? [new("bracket", costs.Bracket)] : (NamedValue[])[]];
        html.AddMarkup("<div class=\"phases\">");
        foreach (NamedValue phase in phases)
        {
            html.Add($"<i title=\"{phase.Name}\" style=\"flex:{1000 * phase.Value / costs.Total:0.#}\"></i>");
        }

        html.AddMarkup("</div><ul class=\"legend\">");
        foreach (NamedValue phase in phases)
        {
            html.Add($"<li>{phase.Name} <b>{Numbers.Seconds(phase.Value)}</b></li>");
        }

        TextTable profile = ResultTables.Profile(costs);
        html.Add($"</ul><details><summary>{profile.Title}</summary>");
        html.Table(profile, "tree");
        html.AddMarkup("</details>");
    }
}
