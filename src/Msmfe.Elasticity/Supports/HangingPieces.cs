using Msmfe.Core.Connectivity;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Supports;

/// <summary>
/// The pieces of a welded body that may swing. Here a piece is what faces join, and a weld is a ball joint between pieces.
/// A piece is firm if its supports and its joints with firm pieces fix it. The others hang. One of them is sure to swing if it
/// can move while all its neighbours rest. The rest may or may not brace each other. The methods are collective.
/// </summary>
internal sealed class HangingPieces
{
    // In place of a piece's key, for a cell that holds nothing.
    private const long NoHold = -1;

    private readonly Body _body;
    private readonly Pieces _pieces;
    private readonly double[] _cells;
    private readonly Restraint[] _restraints;
    private readonly bool[] _isFirm;
    private readonly List<Joint> _joints = [];
    private readonly NetLoad[] _loads;

    private HangingPieces(Body body)
    {
        _body = body;
        _pieces = new Pieces(body.Cells);
        _cells = _pieces.CountCells();
        _restraints = Restraint.Of(body, _pieces);
        _isFirm = FirmByThemselves();
        FindJoints();
        while (SpreadFirmness())
        {
            _joints.RemoveAll(joint => _isFirm[joint.Fragment]);
        }

        PinTo(_ => true);
        _loads = NetLoad.OnFragments(body, _pieces, body.Problem.LoadCase, Hangs);
    }

    /// <summary>Refuses a load that is sure to swing a piece. Returns the warning, or null if no piece hangs.</summary>
    public static PiecesMaySwing? Examine(Body body)
    {
        if (body.Problem.Contacts != Contacts.Welded || !body.Cells.HasVoids)
        {
            return null;
        }

        var hanging = new HangingPieces(body);
        (long count, long first) = hanging._pieces.Find(hanging.Hangs);
        if (count == 0)
        {
            return null;
        }

        LoosePieces swinging = hanging.Swinging();
        swinging.RefuseUnbalanced(swinging.SumLoads(hanging._loads), Looseness.Welds);
        bool[] isLoaded = hanging._pieces.Fragments.AnyInSet(fragment => hanging._loads[fragment].Gross > 0);
        (long loaded, long firstLoaded) = hanging._pieces.Find(fragment => isLoaded[fragment]);
        long cells = body.World.Sum((long)hanging._pieces.FragmentAt.Count(hanging.Hangs));
        return new PiecesMaySwing(count, cells, loaded > 0, CellPlace.Of(body.Grid, loaded > 0 ? firstLoaded : first));
    }

    /// <summary>The body less the pieces that their load is sure to swing, also once others go. The largest stays.</summary>
    public static Body WithoutSwung(Body whole, IRunObserver? observer)
    {
        Body body = whole;
        long total = 0;
        long first = long.MaxValue;
        while (true)
        {
            var hanging = new HangingPieces(body);
            Pieces pieces = hanging._pieces;
            LoosePieces swinging = hanging.Swinging();
            bool[] unbalanced = swinging.Unbalanced(swinging.SumLoads(hanging._loads));
            long largest = pieces.Largest(hanging._cells, _ => true);
            bool IsSwung(int fragment) => fragment >= 0 && unbalanced[fragment] && pieces.Fragments.Keys[fragment] != largest;
            (long count, long key) = pieces.Find(IsSwung);
            if (count == 0)
            {
                break;
            }

            total += count;
            first = Math.Min(first, key);
            body = body.Without(Array.ConvertAll(pieces.FragmentAt, IsSwung));
        }

        if (total > 0)
        {
            long before = whole.Cells.TotalCount;
            var left = new PiecesLeftOut(total, before - body.Cells.TotalCount, before, true, CellPlace.Of(body.Grid, first));
            observer?.Warn(left with { Cause = Looseness.Welds });
        }

        return body;
    }

    private bool Hangs(int fragment) => fragment >= 0 && !_isFirm[fragment];

    private LoosePieces Swinging() => new(
        _body, _pieces, _restraints, _pieces.Fragments.Each(fragment => Hangs(fragment) && !_restraints[fragment].IsFixed));

    // Those that are fixed. Welded pieces that are free as a whole are judged from their largest, if that is no freer than they.
    private bool[] FirmByThemselves()
    {
        var clusters = new Pieces(_body.Cells, welded: true);
        Restraint[] ofClusters = Restraint.Of(_body, clusters);
        int[] clusterOf = new int[_cells.Length];
        foreach ((_, int place, _) in _body.Cells.Owned)
        {
            clusterOf[_pieces.FragmentAt[place]] = clusters.FragmentAt[place];
        }

        long[] Least(Func<int, long> value)
        {
            long[] least = new long[clusters.Fragments.Count];
            Array.Fill(least, long.MaxValue);
            for (int fragment = 0; fragment < clusterOf.Length; fragment++)
            {
                least[clusterOf[fragment]] = Math.Min(least[clusterOf[fragment]], value(fragment));
            }

            clusters.Fragments.SpreadLeast(least);
            return Array.ConvertAll(clusterOf, cluster => least[cluster]);
        }

        long[] keys = _pieces.Fragments.Keys;
        bool IsNoFreer(int fragment) => _restraints[fragment].Freedoms <= ofClusters[clusterOf[fragment]].Freedoms;
        long[] sizes = Least(fragment => IsNoFreer(fragment) ? -(long)_cells[fragment] : 0);
        long[] chosen = Least(
            fragment => IsNoFreer(fragment) && -_cells[fragment] == sizes[fragment] ? keys[fragment] : long.MaxValue);
        return _pieces.Fragments.Each(fragment => _restraints[fragment].IsFixed || keys[fragment] == chosen[fragment]);
    }

    private void FindJoints()
    {
        Span<int> around = stackalloc int[8];
        foreach ((Index3 cell, int place, _) in _body.Cells.Owned)
        {
            int fragment = _pieces.FragmentAt[place];
            for (int corner = 0; corner < 8 && Hangs(fragment); corner++)
            {
                Index3 vertex = cell + NodeNumbering.Corner(corner);
                int set = 0;
                for (int c = 0; c < 8; c++)
                {
                    around[c] = _body.Cells.EntryOf(vertex - NodeNumbering.Corner(7 - c));
                    set |= around[c] < 0 ? 0 : 1 << c;
                }

                for (int c = 0; c < 8; c++)
                {
                    if (around[c] >= 0 && CornerGroups.Groups[8 * set + c] != CornerGroups.Groups[8 * set + 7 - corner])
                    {
                        _joints.Add(new Joint(fragment, _body.Block.Padded.Offset(vertex), around[c]));
                    }
                }
            }
        }
    }

    // Returns whether any further piece has become firm.
    private bool SpreadFirmness()
    {
        PinTo(fragment => _isFirm[fragment]);
        bool changed = false;
        for (int fragment = 0; fragment < _isFirm.Length; fragment++)
        {
            changed |= Hangs(fragment) && _restraints[fragment].IsFixed;
            _isFirm[fragment] |= _restraints[fragment].IsFixed;
        }

        return _body.World.Any(changed);
    }

    // Restrains each hanging piece at its joints with other pieces that hold.
    private void PinTo(Func<int, bool> holds)
    {
        long[] keys = _pieces.Fragments.Keys;
        long[] holders = new long[_body.Cells.Count];
        foreach ((_, int place, int entry) in _body.Cells.Owned)
        {
            holders[entry] = holds(_pieces.FragmentAt[place]) ? keys[_pieces.FragmentAt[place]] : NoHold;
        }

        _body.Cells.Halo.Update<long>(holders);
        foreach ((int fragment, int vertex, int other) in _joints)
        {
            if (holders[other] != NoHold && holders[other] != keys[fragment])
            {
                _restraints[fragment].Pin(_body.Grid.Node(_body.Block.Padded.At(vertex)) + _pieces.Shift(fragment));
            }
        }

        Restraint.Share(_restraints, _pieces.Fragments);
    }

    /// <param name="Vertex">Its place.</param>
    /// <param name="Other">The entry of the cell across the joint.</param>
    private readonly record struct Joint(int Fragment, int Vertex, int Other);
}
