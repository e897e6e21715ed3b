namespace Msmfe.Core.Algebra;

/// <summary>An order in which to eliminate a graph's nodes, by least degree, and the fill that it makes.</summary>
internal sealed class EliminationOrder
{
    private readonly int[][] _neighbours;
    private readonly int[] _marks;
    private readonly PriorityQueue<int, long> _queue = new();
    private int _count;

    private EliminationOrder(int[][] neighbours)
    {
        _neighbours = neighbours;
        _marks = new int[neighbours.Length];
        Places = new int[neighbours.Length];
        Columns = new int[neighbours.Length][];
        Array.Fill(Places, -1);
        for (int node = 0; node < neighbours.Length; node++)
        {
            _queue.Enqueue(node, Priority(node));
        }
    }

    /// <summary>By node: its place in the order.</summary>
    public int[] Places { get; }

    /// <summary>By place: the later places at which the factor's column has an entry, ascending.</summary>
    public int[][] Columns { get; }

    /// <summary>Of the factor, with its diagonal.</summary>
    public long Entries { get; private set; }

    /// <summary>The products of two entries that the factorization takes.</summary>
    public long Products { get; private set; }

    /// <summary>Null as soon as the factor would exceed either limit.</summary>
    /// <param name="pairs">The graph's edges. They may recur, and may join a node to itself.</param>
    public static EliminationOrder? Within(int nodes, List<(int A, int B)> pairs, double mostEntries, double mostProducts)
    {
        var order = new EliminationOrder(Neighbours(nodes, pairs));
        while (order._queue.TryDequeue(out int node, out long priority))
        {
            if (order.Places[node] < 0 && priority == order.Priority(node))
            {
                order.Eliminate(node);
                if (order.Entries > mostEntries || order.Products > mostProducts)
                {
                    return null;
                }
            }
        }

        foreach (int[] column in order.Columns)
        {
            for (int n = 0; n < column.Length; n++)
            {
                column[n] = order.Places[column[n]];
            }

            Array.Sort(column);
        }

        return order;
    }

    private static int[][] Neighbours(int nodes, List<(int A, int B)> pairs)
    {
        var lists = new List<int>[nodes];
        for (int node = 0; node < nodes; node++)
        {
            lists[node] = [];
        }

        foreach ((int a, int b) in pairs)
        {
            if (a != b && !lists[a].Contains(b))
            {
                lists[a].Add(b);
                lists[b].Add(a);
            }
        }

        return Array.ConvertAll(lists, list => list.ToArray());
    }

    private long Priority(int node) => ((long)_neighbours[node].Length << 32) + node;

    // The pivot's neighbours become a clique. Those with no neighbour outside it follow at once, as they add no fill.
    private void Eliminate(int pivot)
    {
        int[] clique = _neighbours[pivot];
        int mark = pivot + 1;
        _marks[pivot] = mark;
        foreach (int node in clique)
        {
            _marks[node] = mark;
        }

        int[] outside = new int[clique.Length];
        int followers = 0;
        for (int n = 0; n < clique.Length; n++)
        {
            outside[n] = MoveUnmarkedToFront(_neighbours[clique[n]], mark);
            if (outside[n] == 0)
            {
                (clique[n], clique[followers]) = (clique[followers], clique[n]);
                (outside[n], outside[followers]) = (outside[followers], 0);
                followers++;
            }
        }

        Append(pivot, clique);
        for (int n = 0; n < followers; n++)
        {
            Append(clique[n], clique[(n + 1)..]);
        }

        for (int n = followers; n < clique.Length; n++)
        {
            int node = clique[n];
            Span<int> kept = _neighbours[node].AsSpan(0, outside[n]);
            _neighbours[node] = [.. kept, .. clique.AsSpan(followers..n), .. clique.AsSpan(n + 1)];
            _queue.Enqueue(node, Priority(node));
        }
    }

    private int MoveUnmarkedToFront(int[] nodes, int mark)
    {
        int count = 0;
        foreach (int node in nodes)
        {
            if (_marks[node] != mark)
            {
                nodes[count++] = node;
            }
        }

        return count;
    }

    private void Append(int node, int[] column)
    {
        Columns[_count] = column;
        Places[node] = _count++;
        Entries += column.Length + 1;
        Products += (column.Length + 1L) * (column.Length + 2) / 2;
    }
}
