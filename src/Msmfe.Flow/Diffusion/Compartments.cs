using Msmfe.Core.Connectivity;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;

namespace Msmfe.Flow.Diffusion;

/// <summary>The sets of cells that faces of positive conductance join. A set may be a single cell.</summary>
internal sealed class Compartments
{
    /// <summary>Collective.</summary>
    public Compartments(Conductances faces)
    {
        Block block = faces.Cells.Block;
        (FragmentAt, List<int> firsts) = JoinCells(faces).Number();
        long[] keys = [.. firsts.ConvertAll(place => block.Grid.Box.Key(block.Padded.At(place)))];
        Fragments = new Fragments(block, keys, side =>
        [
            .. block.Owned.Layer(side).Cells().Select(block.Padded.Offset)
                .Select(place => faces.Through(place, side) > 0 ? FragmentAt[place] : -1),
        ]);
    }

    /// <summary>A compartment's key is that of its first cell, whatever the partition.</summary>
    public Fragments Fragments { get; }

    /// <summary>By place; -1 for voids and ghosts.</summary>
    public int[] FragmentAt { get; }

    /// <summary>
    /// Collective. Of the compartments of two or more cells, none of them anchored: how many there are, and the first one's key.
    /// </summary>
    /// <param name="isAnchored">By entry. It is asked about owned cells only.</param>
    public static (long Count, long FirstCellKey) Unanchored(Conductances faces, Func<int, bool> isAnchored)
    {
        var compartments = new Compartments(faces);
        Fragments fragments = compartments.Fragments;
        bool[] holds = new bool[fragments.Count];
        foreach ((_, int place, int entry) in faces.Cells.Owned)
        {
            int fragment = compartments.FragmentAt[place];
            holds[fragment] = holds[fragment] || faces.ToNeighbours(place) == 0 || isAnchored(entry);
        }

        bool[] anchored = fragments.AnyInSet(fragment => holds[fragment]);
        long count = 0;
        long first = long.MaxValue;
        for (int fragment = 0; fragment < fragments.Count; fragment++)
        {
            if (fragments.IsFirst[fragment] && !anchored[fragment])
            {
                count++;
                first = Math.Min(first, fragments.Keys[fragment]);
            }
        }

        return (fragments.World.Sum(count), fragments.World.Min(first));
    }

    private static DisjointSets JoinCells(Conductances faces)
    {
        Block block = faces.Cells.Block;
        var sets = new DisjointSets(block.Padded.Count);
        foreach ((Index3 cell, int place, _) in faces.Cells.Owned)
        {
            sets.Add(place, place);
            for (int axis = 0; axis < 3; axis++)
            {
                if (cell[axis] > block.Owned.Start[axis] && faces.Through(place, Sides.Of(axis, upper: false)) > 0)
                {
                    sets.Join(place, place - block.Strides[axis]);
                }
            }
        }

        return sets;
    }
}
