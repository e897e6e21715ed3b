using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Runs;

/// <summary>Combines the ranks' profiles and memory into what a run cost.</summary>
internal static class CostMeter
{
    /// <summary>Collective.</summary>
    public static RunCosts Measure(ICommunicator world, Profiler profiler, double totalSeconds)
    {
        List<string> names = InTreeOrder(world.BroadcastText(string.Join('\n', profiler.Entries.Select(entry => entry.Name)), 0));
        double[] seconds = new double[names.Count];
        long[] calls = new long[names.Count], traffic = new long[2 * names.Count];
        double communication = 0;
        for (int n = names.Count - 1; n >= 0; n--)
        {
            ProfileEntry entry = profiler[names[n]];
            calls[n] = entry.Calls;
            traffic[2 * n] = entry.Messages;
            traffic[2 * n + 1] = entry.Bytes;

            // An entry that only groups others takes the sum of their times, which has been added up by now.
            seconds[n] = entry.Calls > 0 ? entry.Seconds : seconds[n];
            if (Parent(names[n]) is { } parent)
            {
                seconds[names.IndexOf(parent)] += seconds[n];
            }

            string[] path = names[n].Split('/');
            communication += Array.FindIndex(path, part => part is "halo" or "gather" or "allreduce") == path.Length - 1
                ? seconds[n]
                : 0;
        }

        world.AllReduce(seconds, Reduction.Max);
        world.AllReduce(calls, Reduction.Max);
        world.AllReduce(traffic, Reduction.Sum);
        double Phase(string name) => names.Contains(name) ? seconds[names.IndexOf(name)] : 0;
        return new RunCosts
        {
            Ranks = world.Size,
            Model = Phase("model"),
            Setup = Phase("setup"),
            Solve = Phase("solve"),
            Recovery = Phase("recovery"),
            Bracket = Phase("bracket"),
            Output = Phase("output"),
            Total = world.Max(totalSeconds),
            Communication = world.Sum(communication) / world.Size,
            PeakMemoryBytes = world.Sum(new NodeMemory().PeakBytes),
            Profile = [
                .. names.Select((name, n) => new ProfileRow(name, seconds[n], calls[n], traffic[2 * n], traffic[2 * n + 1]))],
        };
    }

    private static string? Parent(string name) => name.Contains('/') ? name[..name.LastIndexOf('/')] : null;

    // Each name follows its parent and its elder siblings' descendants.
    private static List<string> InTreeOrder(string lines)
    {
        var order = new List<string>();
        void Place(string name)
        {
            if (order.Contains(name))
            {
                return;
            }

            string? parent = Parent(name);
            if (parent is not null)
            {
                Place(parent);
            }

            int last = order.FindLastIndex(
                other => parent is null || $"{other}/".StartsWith($"{parent}/", StringComparison.Ordinal));
            order.Insert(last + 1, name);
        }

        Array.ForEach(lines.Split('\n', StringSplitOptions.RemoveEmptyEntries), Place);
        return order;
    }
}
