using Msmfe.Elasticity.Problems;

namespace Msmfe.IO.ResultFiles;

/// <summary>The names of a run's steps, and of the files that it has beyond those of a single solve.</summary>
internal static class StepFiles
{
    public const string Probes = "probes.csv", Fluid = "fluid.csv";

    /// <summary>Those that grow with each step.</summary>
    public static string[] Lists => [CaseFiles.List, Probes, Fluid];

    /// <summary>Users count steps from 1, and an undrained one before them is step 0.</summary>
    public static int Number(this FlowSettings flow, int index) => flow.Times[0] == 0 ? index : index + 1;

    /// <summary>"step 3 of 40, t = 0.3".</summary>
    public static string Describe(this FlowSettings flow, int index) =>
        $"step {Numbers.Count(flow.Number(index))} of {Numbers.Count(flow.Number(flow.Times.Count - 1))}, "
        + $"t = {TimeOf(flow.Times, index)}";

    /// <summary>With the digits that tell it from its neighbours, which short steps after a late load need.</summary>
    public static string TimeOf(IReadOnlyList<double> times, int index)
    {
        bool IsAlike(int other, int digits) =>
            other >= 0 && other < times.Count && Numbers.Real(times[other], digits) == Numbers.Real(times[index], digits);

        int needed = 6;
        while (needed < 17 && (IsAlike(index - 1, needed) || IsAlike(index + 1, needed)))
        {
            needed++;
        }

        return Numbers.Real(times[index], needed);
    }

    /// <summary>"40 steps", or "an undrained step and 40 more", for the first so many.</summary>
    public static string Count(this FlowSettings flow, int steps) =>
        flow.Times[0] > 0 || steps == 0 ? Numbers.Count(steps, "step")
        : steps == 1 ? "an undrained step"
        : $"an undrained step and {Numbers.Count(steps - 1)} more";

    /// <summary>The steps from <paramref name="first"/> on that write their fields.</summary>
    public static IEnumerable<int> WithFields(this FlowSettings flow, int first = 0) =>
        Enumerable.Range(first, flow.Times.Count - first).Where(flow.WritesFields);

    public static bool WritesFields(this FlowSettings flow, int index) =>
        index == flow.Times.Count - 1 || (flow.FieldSteps?.Contains(index) ?? true);

    public static string FieldsOf(this FlowSettings flow, int index) =>
        FormattableString.Invariant($"step-{flow.Number(index):0000}.pvtr");

    /// <summary>Whether only a run with steps writes a file of this name.</summary>
    public static bool IsOfSteps(string name) => name is Probes or Fluid
        || (name.Split('-', '.') is ["step", { Length: >= 4 } number, "pvtr"] && number.All(char.IsAsciiDigit));
}
