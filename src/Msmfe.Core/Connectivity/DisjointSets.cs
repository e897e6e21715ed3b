namespace Msmfe.Core.Connectivity;

/// <summary>
/// Union-find on the items 0 to count − 1. An item's parent never comes after it, so one pass numbers the sets.
/// </summary>
internal readonly struct DisjointSets
{
    private readonly int[] _parent;

    /// <summary>No item belongs to a set until it is added or joined.</summary>
    public DisjointSets(long count)
    {
        _parent = GC.AllocateUninitializedArray<int>(checked((int)count));
        Array.Fill(_parent, -1);
    }

    /// <summary>Puts a new item in the set of an earlier one, or in its own.</summary>
    public void Add(int item, int earlier) => _parent[item] = earlier;

    public void Join(int first, int second)
    {
        first = Root(first);
        second = Root(second);
        _parent[Math.Max(first, second)] = Math.Min(first, second);
    }

    /// <summary>Ends the joining. Returns each item's set, or -1, and each set's first item.</summary>
    public (int[] SetOf, List<int> Firsts) Number()
    {
        var firsts = new List<int>();
        for (int item = 0; item < _parent.Length; item++)
        {
            if (_parent[item] == item)
            {
                _parent[item] = firsts.Count;
                firsts.Add(item);
            }
            else if (_parent[item] >= 0)
            {
                _parent[item] = _parent[_parent[item]];
            }
        }

        return (_parent, firsts);
    }

    private int Root(int item)
    {
        if (_parent[item] < 0)
        {
            _parent[item] = item;
        }

        while (_parent[item] != item)
        {
            // Halves the path, for the next search.
            int grandparent = _parent[_parent[item]];
            _parent[item] = grandparent;
            item = grandparent;
        }

        return item;
    }
}
