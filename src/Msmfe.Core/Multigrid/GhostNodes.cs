using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;

namespace Msmfe.Core.Multigrid;

/// <summary>The ghosts across each side of a rank's block, numbered after its own nodes.</summary>
internal sealed class GhostNodes
{
    private readonly int[] _firsts = new int[6];

    /// <param name="crossings">By side: the ends of the edges that cross it, each as numbered by its owner.</param>
    public GhostNodes(RankLayout ranks, int owned, List<(int Own, int Remote)>[] crossings)
    {
        var links = new HaloLink[6];
        Count = owned;
        for (Side side = Side.XMinus; side <= Side.ZPlus; side++)
        {
            int[] remote = SortedOnce(crossings[(int)side], crossing => crossing.Remote);
            Remote[(int)side] = remote;
            int[] received = new int[remote.Length];
            _firsts[(int)side] = Count;
            for (int n = 0; n < remote.Length; n++)
            {
                received[n] = Count++;
            }

            // A halo wants opposite sides at mirrored places: x−, y−, z−, z+, y+, x+.
            links[side.IsUpper() ? 5 - side.Axis() : side.Axis()] =
                new HaloLink(ranks.Neighbour(side), SortedOnce(crossings[(int)side], crossing => crossing.Own), received);
        }

        Halo = new Halo(ranks.World, links, largestEntry: 32);
    }

    /// <summary>Of the rank's own nodes and the ghosts together.</summary>
    public int Count { get; }

    public Halo Halo { get; }

    /// <summary>By side: the ghosts' numbers on their owner, ascending.</summary>
    public int[][] Remote { get; } = new int[6][];

    public static List<(int Own, int Remote)>[] NoCrossings() => [[], [], [], [], [], []];

    public int Find(int side, int remote) => _firsts[side] + Array.BinarySearch(Remote[side], remote);

    public int RemoteOf(Edge edge) => Remote[edge.Side][edge.To - _firsts[edge.Side]];

    public Range Across(Side side) => _firsts[(int)side]..(_firsts[(int)side] + Remote[(int)side].Length);

    private static int[] SortedOnce(List<(int Own, int Remote)> crossings, Converter<(int Own, int Remote), int> end)
    {
        int[] nodes = new int[crossings.Count];
        for (int n = 0; n < nodes.Length; n++)
        {
            nodes[n] = end(crossings[n]);
        }

        Array.Sort(nodes);
        int count = 0;
        foreach (int node in nodes)
        {
            if (count == 0 || nodes[count - 1] != node)
            {
                nodes[count++] = node;
            }
        }

        return nodes.AsSpan(0, count).ToArray();
    }
}
