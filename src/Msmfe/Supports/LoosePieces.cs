using Msmfe.Model;
using Msmfe.Parallel;
using Msmfe.Problems;
using static System.FormattableString;

namespace Msmfe.Supports;

/// <summary>Chosen pieces that can move, measured, and what to tell the user about them. All its methods are collective.</summary>
internal sealed class LoosePieces
{
    private readonly Body _body;
    private readonly Pieces _pieces;
    private readonly Selection _selection;
    private readonly LoosePiece[] _loose;

    public LoosePieces(Body body, Pieces pieces, Restraint[] restraints, bool[] chosen)
    {
        (_body, _pieces, _selection) = (body, pieces, new Selection(pieces.Fragments, chosen));
        _loose = LoosePiece.Measure(body, pieces, _selection, restraints);
    }

    public bool Contains(int fragment) => _selection.IndexOf(fragment) >= 0;

    /// <summary>Does not communicate.</summary>
    public bool UnknownsCanTurn(int fragment) => Contains(fragment) && Of(fragment).UnknownsCanTurn;

    /// <summary>Null if the matrix is regular after all.</summary>
    public FreeMotions? NullSpace() => _pieces.Find(Moves).Count == 0 ? null : new FreeMotions(_body, _pieces, _selection, _loose);

    public NetLoad[] SumLoads(NetLoad[] byFragment) => NetLoad.OnPieces(byFragment, _selection);

    /// <summary>By fragment: whether its piece's load would set it moving.</summary>
    public bool[] Unbalanced(NetLoad[] loads) => _pieces.Fragments.AnyInSet(fragment =>
        Contains(fragment) && _pieces.Fragments.IsFirst[fragment] && !loads[_selection.IndexOf(fragment)].IsBalanced(Of(fragment), _body.Grid));

    /// <summary>Refuses the model if any piece is unbalanced, and describes the largest of them.</summary>
    public void RefuseUnbalanced(NetLoad[] loads)
    {
        bool[] unbalanced = Unbalanced(loads);
        long count = _pieces.Find(fragment => unbalanced[fragment]).Count;
        if (count == 0)
        {
            return;
        }

        double[] cells = _pieces.CountCells();
        long key = _pieces.Largest(cells, fragment => unbalanced[fragment]);
        bool isMain = key == _pieces.Largest(cells, _ => true);
        string message = Tell(key, fragment =>
        {
            LoosePiece piece = Of(fragment);
            string subject = cells[fragment] == _body.SolidCells ? "the body"
                : $"the piece of {SupportWording.Count((long)cells[fragment], "cell")} that has {SupportWording.Cell(_body.Grid, key)}";
            return (piece.Restraint.Held == 0 ? $"no support holds {subject}, so it is" : $"the supports leave {subject}")
                + $" free to {SupportWording.Freedom(piece.Restraint)}, and its load is not balanced: "
                + $"{SupportWording.Resultant(loads[_selection.IndexOf(fragment)], piece, _body.Grid)}. "
                + (count > 1 ? $"In all, {SupportWording.Count(count, "piece")} would be set moving. " : "")
                + (isMain ? "Hold it with a [[boundary]] that has a displacement or roller = true, or balance the load"
                    : "Cells that touch only at an edge or a corner do not hold each other. To leave out such pieces with their load, "
                        + "add --set solver.drop_loose_pieces=true; or else join or support them")
                + (isMain && piece.Restraint.Held == 7 ? ". A support that is one face wide acts as a hinge: widen it, or use --refine 2" : "");
        });
        throw MsmfeException.BadInput(_body.Problem.Origin, message).Everywhere();
    }

    /// <summary>The scaled rotation cannot follow a rigid turn of such a body, and would hold it with spurious stresses.</summary>
    public void RefuseTurningWhenScaled()
    {
        if (_pieces.Find(UnknownsCanTurn) is ( > 0, long key))
        {
            throw MsmfeException.BadInput(_body.Problem.Origin, $"the piece that has {SupportWording.Cell(_body.Grid, key)} is free "
                + $"to turn, which {Method.Msmfe1Scaled.Name()} cannot represent where the shear modulus varies. "
                + "Use method = \"msmfe0\", or hold the piece against turning").Everywhere();
        }
    }

    /// <summary>Says which motions are removed; null if none is.</summary>
    public string? Note(NetLoad[] loads)
    {
        (long count, long key) = _pieces.Find(Moves);
        if (count == 0)
        {
            return null;
        }

        double remainder = _body.World.Max(loads.Select((load, n) => load.Imbalance(_loose[n], _body.Grid)).DefaultIfEmpty().Max());
        bool alone = _body.SolidCells == _body.World.Sum(CellsIn(key));
        string freedom = Tell(key, fragment => SupportWording.Freedom(Of(fragment).Restraint, UnknownsCanTurn(fragment)));
        string place = $"that has {SupportWording.Cell(_body.Grid, key)}";
        return (alone ? $"the body is free to {freedom}"
                : count == 1 ? $"the piece {place} is free to {freedom}"
                : $"{SupportWording.Count(count, "piece")} are free to move (the one {place} can {freedom.Replace(" to ", " ", StringComparison.Ordinal)})")
            + ". The load is balanced" + (remainder > NetLoad.Tolerance ? Invariant($" to {remainder:0.0e0}, within the error of its quadrature") : "")
            + ", so the solution is the one that has none of these motions on average";
    }

    private long CellsIn(long key) => _pieces.FragmentAt.Count(fragment => fragment >= 0 && _pieces.Fragments.Keys[fragment] == key);

    private bool Moves(int fragment) => Contains(fragment) && Of(fragment).NullMotions.Length > 0;

    private LoosePiece Of(int fragment) => _loose[_selection.IndexOf(fragment)];

    // The rank that has the piece's first cell words it for all.
    private string Tell(long key, Func<int, string> describe)
    {
        int fragment = _selection.Members.FirstOrDefault(member => _pieces.Fragments.IsFirst[member] && _pieces.Fragments.Keys[member] == key, -1);
        int teller = (int)_body.World.Max(fragment < 0 ? 0L : _body.World.Rank);
        return _body.World.BroadcastText(fragment < 0 ? "" : describe(fragment), teller);
    }
}
