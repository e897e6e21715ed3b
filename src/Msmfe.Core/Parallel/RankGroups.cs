using System.Numerics;

namespace Msmfe.Core.Parallel;

/// <summary>Sums within groups of ranks, such as those on one machine, without a list that has an entry for each rank.</summary>
internal static class RankGroups
{
    /// <summary>Collective. Sums the values in place, over the ranks that pass the same key.</summary>
    public static void SumAmongEqual(this ICommunicator world, long key, Span<long> values)
    {
        long differing = world.Min(key) ^ world.Max(key);
        if (differing == 0)
        {
            world.AllReduce(values, Reduction.Sum);
            return;
        }

        // The highest bit in which the keys differ parts the ranks. Hashes so need about log₂ of their number of steps.
        bool isSet = (key >> BitOperations.Log2((ulong)differing) & 1) == 1;
        ICommunicator? set = world.Split(isSet);
        ICommunicator? clear = world.Split(!isSet);
        ICommunicator own = (set ?? clear)!;
        using var owned = own as IDisposable;
        own.SumAmongEqual(key, values);
    }
}
