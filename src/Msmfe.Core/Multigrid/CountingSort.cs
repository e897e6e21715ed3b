namespace Msmfe.Core.Multigrid;

/// <summary>The step between counting the items of each bucket and placing them.</summary>
internal static unsafe class CountingSort
{
    /// <summary>
    /// Replaces each bucket's count by its start, and returns the total. Placing the items then moves each start to the end.
    /// </summary>
    public static int CountsToStarts(int* counts, int buckets)
    {
        int total = 0;
        for (int bucket = 0; bucket < buckets; bucket++)
        {
            int count = counts[bucket];
            counts[bucket] = total;
            total += count;
        }

        return total;
    }
}
