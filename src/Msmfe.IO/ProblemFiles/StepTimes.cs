using Msmfe.Core.Formulas;
using Msmfe.IO.Text;
using static System.FormattableString;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Reads when the steps of [flow] end, and which of them write their fields.</summary>
internal static class StepTimes
{
    /// <summary>Two times that differ by less than this share are the same one, written or computed in two ways.</summary>
    public const double Rounding = 1e-12;

    private const string Forms = "steps = [0, 1, 10], the times at which the steps end; or end = 10 with count = 100";

    public static double[] Read(Table table, FormulaScope scope)
    {
        List<double> times = table["steps"] is { } steps ? Listed(steps, table, scope) : Spaced(table, scope);
        if (table["undrained"] is { } undrained && undrained.Truth() != (times[0] == 0))
        {
            times.Insert(0, undrained.Truth() ? 0 : throw undrained.Fault(
                "undrained is false, but the first step ends at 0, which is the undrained response. Remove one of the two."));
        }

        return [.. times];
    }

    /// <summary>Counted from 0; null for all.</summary>
    public static HashSet<int>? ReadChosen(Entry? entry, double[] times, FormulaScope scope)
    {
        if (entry is null || entry.Is("all"))
        {
            return null;
        }

        HashSet<int> chosen = [times.Length - 1];
        if (entry.Value is List<Entry> items)
        {
            chosen.UnionWith(items.Select(item => FirstToReach(item, times, scope)));
        }
        else if (!entry.Is("last"))
        {
            // The undrained step comes before the first, so that every tenth of a hundred steps ends at a round time.
            long every = ReadInterval(entry, scope);
            int first = times[0] == 0 ? 0 : 1;
            chosen.UnionWith(Enumerable.Range(0, times.Length).Where(index => (index + first) % every == 0));
        }

        return chosen;
    }

    private static long ReadInterval(Entry entry, FormulaScope scope)
    {
        bool isWord = entry.Value is string text && text.All(char.IsLetter) && FormulaNames.Value(text, scope) is null;
        return !isWord && entry.Value is double or string && entry.Number(scope) is >= 1 and var every && double.IsInteger(every)
            ? (long)Math.Min(every, int.MaxValue)
            : throw entry.MustBe("a whole number n for every n-th step, a list of times, \"last\" or \"all\"");
    }

    private static int FirstToReach(Entry item, double[] times, FormulaScope scope)
    {
        double time = item.Number(scope);
        int found = Array.BinarySearch(times, time * (1 - Rounding));
        int index = found >= 0 ? found : ~found;
        return time >= 0 && index < times.Length ? index : throw item.Fault(Invariant(
            $"{item.Key} holds the time {time:G12}, but the steps run from 0 to {times[^1]:G12}. Remove it, or add steps."));
    }

    private static List<double> Listed(Entry steps, Table table, FormulaScope scope)
    {
        if (table.Present("end", "count", "growth") is [Entry other, ..])
        {
            throw other.Fault($"{other.Key} cannot stand beside steps ({steps.Origin}). Give either {Forms}.");
        }

        if (steps.Value is not List<Entry> { Count: > 0 } items)
        {
            throw steps.Fault($"steps must be a list of one or more times. Write {Forms}.");
        }

        var times = new List<double>();
        foreach (Entry item in items)
        {
            double time = item.Number(scope);
            if (time < 0)
            {
                throw item.Fault(Invariant($"steps holds the time {time:G12}, but the run starts at 0. Give times from 0 up."));
            }

            if (times.Count > 0 && time <= times[^1])
            {
                string remedy = steps.HasDoubtfulCommas
                    ? Entry.DecimalCommaRemedy
                    : "They are the times at which the steps end, and not their lengths.";
                throw item.Fault(Invariant($"steps must increase, but {time:G12} follows {times[^1]:G12}. {remedy}"));
            }

            // The sum turns −0 into 0.
            times.Add(time + 0.0);
        }

        return times;
    }

    // The steps' lengths are a geometric progression, so the k-th of n ends at end (gᵏ − 1) / (gⁿ − 1).
    private static List<double> Spaced(Table table, FormulaScope scope)
    {
        if (table["end"] is not { } last || table["count"] is not { } number)
        {
            throw table.Present("end", "count") is [Entry given]
                ? given.Fault($"end and count go together, but [flow] has only {given.Key}. Write {Forms}.")
                : table.Fault($"[flow] has no steps. Add {Forms}.");
        }

        double end = last.Positive(scope);
        int count = (int)number.Whole(scope, 1, InputLimits.Steps);
        double growth = table["growth"]?.Positive(scope) ?? 1;
        double[] sums = new double[count + 1];
        for (int k = 1; k <= count; k++)
        {
            sums[k] = sums[k - 1] + Math.Pow(growth, k - 1);
        }

        List<double> times = [.. sums[1..^1].Select(sum => end * sum / sums[^1]), end];
        bool increase = times[0] > 0 && times.Zip(times.Skip(1)).All(pair => pair.Second > pair.First * (1 + Rounding));
        return increase && Math.Pow(growth, count - 1) <= InputLimits.StepRatio ? times : throw (table["growth"] ?? last).Fault(
            Invariant($"with a growth of {growth:G12}, the shortest of {count:N0} steps is lost beside the longest. ")
            + "growth is the ratio of a step to the one before it: bring it nearer to 1, or take fewer steps.");
    }
}
