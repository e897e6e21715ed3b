using Msmfe.Core.Mesh;

namespace Msmfe.Core.Connectivity;

/// <summary>
/// The fragments of a solid whose cells are joined wherever they share a vertex. Blocks meet at the vertices on their sides.
/// Two cells may touch across a block's edge, so the block beside them passes the contact on, in a fragment of ghosts alone.
/// </summary>
internal static class WeldedFragments
{
    /// <summary>Collective. The fragments, and that of each owned solid cell by place; -1 elsewhere.</summary>
    public static (int[] FragmentAt, Fragments Fragments) Of(CellNumbering cells)
    {
        Block block = cells.Block;
        CellBox vertices = block.Padded with { Start = block.Owned.Start };
        int[] cellAtVertex = new int[block.Padded.Count];
        Array.Fill(cellAtVertex, -1);
        var sets = new DisjointSets(block.Padded.Count);
        foreach ((Index3 cell, int place, _) in cells.SolidIn(block.Padded))
        {
            for (int corner = 0; corner < 8; corner++)
            {
                Index3 vertex = cell + NodeNumbering.Corner(corner);
                if (vertices.Contains(vertex))
                {
                    ref int other = ref cellAtVertex[block.Padded.Offset(vertex)];
                    sets.Join(place, other < 0 ? place : other);
                    other = place;
                }
            }
        }

        (int[] setOf, List<int> firsts) = sets.Number();
        long[] keys = new long[firsts.Count];
        Array.Fill(keys, long.MaxValue);
        foreach ((Index3 cell, int place, _) in cells.Owned)
        {
            keys[setOf[place]] = Math.Min(keys[setOf[place]], block.Grid.Box.Key(cell));
        }

        var fragments = new Fragments(block, keys, side =>
            Array.ConvertAll(vertices.Rim(side, block.Padded, cellAtVertex), place => place < 0 ? -1 : setOf[place]));
        foreach ((Index3 cell, int place, _) in cells.SolidIn(block.Padded))
        {
            setOf[place] = block.Owned.Contains(cell) ? setOf[place] : -1;
        }

        return (setOf, fragments);
    }
}
