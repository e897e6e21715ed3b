namespace Msmfe.Core.Mesh;

/// <summary>
/// Which of the eight cells around a vertex are joined by a chain of faces there. A set of those cells has bit c for the cell
/// that lies above the vertex along each axis d whose bit is set in c.
/// </summary>
internal static class CornerGroups
{
    /// <summary>At 8·set + c: the group of the cell c, counted from 0 in the order of the groups' first cells.</summary>
    public static byte[] Groups { get; } = new byte[8 * 256];

    /// <summary>By set: how many groups it has, which is at most four.</summary>
    public static byte[] Counts { get; } = [.. Enumerable.Range(0, 256).Select(FindGroups)];

    private static byte FindGroups(int set)
    {
        byte count = 0;
        int left = set;
        for (int first = 0; first < 8; first++)
        {
            if (((left >> first) & 1) == 1)
            {
                Flood(first);
                count++;
            }
        }

        return count;

        void Flood(int cell)
        {
            if (((left >> cell) & 1) == 1)
            {
                left &= ~(1 << cell);
                Groups[8 * set + cell] = count;
                Flood(cell ^ 1);
                Flood(cell ^ 2);
                Flood(cell ^ 4);
            }
        }
    }
}
