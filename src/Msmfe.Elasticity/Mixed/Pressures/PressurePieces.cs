using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using static Msmfe.Elasticity.Mixed.Pressures.PressureSpace;

namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>
/// Numbers the connected sets of pressures, across ranks and periodic sides. Pieces that reach the edge of a block come
/// first, and have labels that are the same on all ranks. The others are known to their own rank alone.
/// </summary>
internal sealed class PressurePieces
{
    private const double Unlabelled = double.MaxValue;

    private readonly PressureSpace _space;

    // By point: the root of its part, which is what this rank sees of a piece. By root: the part's label.
    private readonly int[] _rootOf;
    private readonly double[] _labels;

    private PressurePieces(PressureSpace space, int? normal, bool together)
    {
        _space = space;
        _rootOf = new int[space.Points];
        _labels = new double[space.Points];
        Array.Fill(_rootOf, None);
        foreach (Index3 cell in space.Owned.Grown(new Index3(1, 1, 1), default).Cells())
        {
            if (space.Cells[cell] is not > 0)
            {
                continue;
            }

            for (int corner = 0; corner < 8; corner++)
            {
                // Each corner is joined to the lowest one of its cell, or of its face normal to the axis.
                int lowest = normal is { } axis ? corner & (1 << axis) : 0;
                int root = Root(space.PointAt(cell, lowest));
                int point = space.PointAt(cell, corner);
                _rootOf[Root(point)] = root;
                if (together)
                {
                    _rootOf[Root(point - point % space.Layers)] = root;
                }
            }
        }

        for (int point = 0; point < _rootOf.Length; point++)
        {
            _rootOf[point] = _rootOf[point] == None ? None : Root(point);
        }
    }

    /// <summary>Collective.</summary>
    /// <param name="normal">Null if a cell joins all its corners; else it joins those of each face normal to this axis.</param>
    /// <param name="together">Whether all of a vertex's pressures are joined too.</param>
    /// <returns>The piece of each owned site, the labels of the first pieces, and how many there are.</returns>
    public static (int[] PieceOf, long[] Labels, int Count) Find(PressureSpace space, int? normal, bool together) =>
        new PressurePieces(space, normal, together).Number();

    private (int[] PieceOf, long[] Labels, int Count) Number()
    {
        bool[] isOwned = new bool[_rootOf.Length];
        bool[] holdsOwned = new bool[_rootOf.Length];
        foreach (int site in _space.OwnedSites)
        {
            int point = _space.PointOf[site];
            isOwned[point] = true;
            holdsOwned[_rootOf[point]] = true;
        }

        int[] ghosts = [.. Enumerable.Range(0, _rootOf.Length)
            .Where(point => !isOwned[point] && _rootOf[point] != None && holdsOwned[_rootOf[point]])];
        int[] open = [.. ghosts.Select(point => _rootOf[point]).Distinct()];

        Spread(open, ghosts);
        long[] shared = [.. open.Select(root => (long)_labels[root]).Distinct()];
        Dictionary<long, int> numbers = shared.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        int[] numberOfRoot = new int[_rootOf.Length];
        Array.Fill(numberOfRoot, None);
        Array.ForEach(open, root => numberOfRoot[root] = numbers[(long)_labels[root]]);
        int count = shared.Length;
        int[] pieceOf = Array.ConvertAll(_space.OwnedSites, site =>
        {
            ref int number = ref numberOfRoot[_rootOf[_space.PointOf[site]]];
            if (number == None)
            {
                number = count;
                count++;
            }

            return number;
        });
        return (pieceOf, shared, count);
    }

    // Gives some parts labels that no other rank uses, and lets them flow until each part has the least of its piece.
    private void Spread(int[] seeds, int[] ghosts)
    {
        long first = _space.World.Rank * _space.World.Max((long)seeds.Length);
        Array.Fill(_labels, Unlabelled);
        for (int n = 0; n < seeds.Length; n++)
        {
            _labels[seeds[n]] = first + n;
        }

        double[] byPoint = new double[_rootOf.Length];
        bool changed = seeds.Length > 0;
        while (_space.World.Any(changed))
        {
            for (int point = 0; point < byPoint.Length; point++)
            {
                byPoint[point] = _rootOf[point] == None ? Unlabelled : _labels[_rootOf[point]];
            }

            _space.UpdateHalo(byPoint);
            changed = false;
            foreach (int ghost in ghosts)
            {
                ref double label = ref _labels[_rootOf[ghost]];
                changed |= byPoint[ghost] < label;
                label = Math.Min(label, byPoint[ghost]);
            }
        }
    }

    // The find of a union-find forest, with path halving. A point that is met for the first time becomes a root.
    private int Root(int point)
    {
        if (_rootOf[point] == None)
        {
            _rootOf[point] = point;
        }

        while (_rootOf[point] != point)
        {
            _rootOf[point] = _rootOf[_rootOf[point]];
            point = _rootOf[point];
        }

        return point;
    }
}
