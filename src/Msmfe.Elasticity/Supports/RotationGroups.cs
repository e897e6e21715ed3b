using Msmfe.Core.Connectivity;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Supports;

/// <summary>
/// The vertices at which a motion without stress must give MSMFE-1 one and the same rotation about an axis a. A face normal
/// to d that can pass a shear force along i (a, d and i all differ) has [u_i] = δ (ω × e_d)_i at each of its four vertices,
/// and so joins them.
/// </summary>
internal sealed class RotationGroups
{
    // Below the key of every vertex. All groups whose rotation is held at zero share it, and so count as one.
    private const long HeldAtZero = -1;

    private readonly Body _body;
    private readonly int _axis;
    private readonly CellBox _vertices;
    private readonly Index3 _strides;
    private readonly int[] _fragmentAt;

    /// <summary>Collective.</summary>
    public RotationGroups(Body body, int axis)
    {
        _body = body;
        _axis = axis;
        if (!body.Block.IsIdle)
        {
            _vertices = new CellBox(body.Block.Owned.Start, body.Block.Owned.End + new Index3(1, 1, 1));
        }

        _strides = new Index3(1, _vertices.Size.X, _vertices.Size.X * _vertices.Size.Y);
        var still = new List<int>();
        (_fragmentAt, List<int> firsts) = JoinVertices(still).Number();
        var all = new CellBox(default, body.Grid.Cells + new Index3(1, 1, 1));
        long[] keys = [.. firsts.ConvertAll(vertex => all.Key(_vertices.At(vertex)))];
        still.ForEach(vertex => keys[_fragmentAt[vertex]] = HeldAtZero);
        Fragments = new Fragments(body.Block, keys, side => _vertices.Rim(side, _vertices, _fragmentAt));
    }

    /// <summary>Two of them have the same key if they must have the same rotation.</summary>
    public Fragments Fragments { get; }

    /// <summary>Writes the fragments of an owned cell's faces that pass shear, and counts them. There are four at most.</summary>
    public int Around(Index3 cell, int place, Span<int> fragments)
    {
        int count = 0;
        for (Side face = Side.XMinus; face <= Side.ZPlus; face++)
        {
            if (PassesShear(cell, place, face))
            {
                fragments[count++] = _fragmentAt[FirstVertex(cell, face)];
            }
        }

        return count;
    }

    private DisjointSets JoinVertices(List<int> still)
    {
        var sets = new DisjointSets(_vertices.Count);

        // A group may pass through a block's edge without using any of its faces.
        if (!_body.Block.IsIdle)
        {
            foreach (Index3 vertex in Sides.All.SelectMany(side => _vertices.Layer(side).Cells()))
            {
                sets.Add(_vertices.Offset(vertex), _vertices.Offset(vertex));
            }
        }

        foreach ((Index3 cell, int place, _) in _body.Cells.Owned)
        {
            for (Side face = Side.XMinus; face <= Side.ZPlus; face++)
            {
                int d = face.Axis();
                int i = 3 - _axis - d;
                bool comesAgain = face.IsUpper() && cell[d] + 1 < _body.Block.Owned.End[d] && HasNeighbour(place, face);
                if (comesAgain || !PassesShear(cell, place, face))
                {
                    continue;
                }

                int first = FirstVertex(cell, face);
                sets.Join(first, first + _strides[_axis]);
                sets.Join(first, first + _strides[i]);
                sets.Join(first, first + _strides[_axis] + _strides[i]);
                if (IsPinned(cell, i) && (!HasNeighbour(place, face) || IsPinned(cell.Step(d, face.Sign()), i)))
                {
                    still.Add(first);
                }
            }
        }

        return sets;
    }

    private int FirstVertex(Index3 cell, Side face) => _vertices.Offset(cell) + (face.IsUpper() ? _strides[face.Axis()] : 0);

    private bool HasNeighbour(int place, Side face) =>
        _body.Cells.EntryAt[place + face.Sign() * _body.Block.Strides[face.Axis()]] >= 0;

    private bool PassesShear(Index3 cell, int place, Side face) =>
        face.Axis() != _axis
            && (HasNeighbour(place, face) || ((_body.Boundary.Held(cell, face) >> (3 - _axis - face.Axis())) & 1) == 1);

    private bool IsPinned(Index3 cell, int i) => Mechanisms.IsPinned(_body, cell, i);
}
