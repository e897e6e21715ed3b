using Msmfe.Core.Connectivity;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;
using static System.FormattableString;
using static Msmfe.Elasticity.Supports.SupportWording;

namespace Msmfe.Elasticity.Supports;

/// <summary>Some pieces that can move, and what to tell the user about them. The methods are collective.</summary>
internal sealed class LoosePieces
{
    private readonly Body _body;
    private readonly Pieces _pieces;
    private readonly Selection _selection;
    private readonly LoosePiece[] _loose;

    public LoosePieces(Body body, Pieces pieces, Restraint[] restraints, bool[] chosen)
    {
        _body = body;
        _pieces = pieces;
        _selection = new Selection(pieces.Fragments, chosen);
        _loose = LoosePiece.Measure(body, pieces, _selection, restraints);
    }

    /// <summary>Does not communicate.</summary>
    public bool Contains(int fragment) => _selection.IndexOf(fragment) >= 0;

    /// <summary>Null if the matrix is regular after all.</summary>
    public FreeMotions? NullSpace() =>
        _pieces.Find(Moves).Count == 0 ? null : new FreeMotions(_body, _pieces, _selection, _loose);

    public NetLoad[] SumLoads(NetLoad[] byFragment) => NetLoad.OnPieces(byFragment, _selection);

    /// <summary>By fragment: whether its piece's load would set it moving.</summary>
    /// <remarks>One fragment decides for the piece, since ranks may differ in the last bit.</remarks>
    public bool[] Unbalanced(NetLoad[] loads) => _pieces.Fragments.AnyInSet(
        fragment => IsFirst(fragment) && !loads[_selection.IndexOf(fragment)].IsBalanced(Of(fragment), _body.Grid));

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
        throw Refusal(_body, Tell(key, fragment =>
        {
            LoosePiece piece = Of(fragment);
            string subject = cells[fragment] == _body.Cells.TotalCount
                ? "the body"
                : $"the piece of {Counted((long)cells[fragment], "cell")} that has {Cell(_body, key)}";
            return (piece.Restraint.Held == 0 ? $"no support holds {subject}, so it is" : $"the supports leave {subject}")
                + $" free to {Freedom(piece.Restraint)}, and its load is not balanced: "
                + $"{Resultant(loads[_selection.IndexOf(fragment)], piece, _body.Grid)}. "
                + (count > 1 ? $"In all, {Counted(count, "piece")} would be set moving. " : "")
                + Mend(isMain, piece.Restraint);
        }));
    }

    /// <summary>The scaled rotation cannot follow such a body's turning, and would hold it with spurious stresses.</summary>
    public void RefuseTurningWhenScaled()
    {
        if (_pieces.Find(fragment => Contains(fragment) && Of(fragment).UnknownsCanTurn) is ( > 0, long key))
        {
            throw Refusal(_body, $"the piece that has {Cell(_body, key)} is free to turn, which msmfe1-scaled cannot represent "
                + "where the shear modulus varies. Use method = \"msmfe0\", or hold the piece against turning");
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

        string freedom = Tell(key, fragment => Freedom(Of(fragment).Restraint, Of(fragment).UnknownsCanTurn));
        string subject = count > 1 ? $"{Counted(count, "piece")} are loose, and the one that has {Cell(_body, key)}"
            : _body.World.Sum(CellsIn(key)) == _body.Cells.TotalCount ? "the body"
            : $"the piece that has {Cell(_body, key)}";
        IEnumerable<double> imbalances = loads.Select((load, n) => load.Imbalance(_loose[n], _body.Grid));
        double remainder = _body.World.Max(imbalances.DefaultIfEmpty().Max());
        return $"{subject} is free to {freedom}. The load is balanced"
            + (remainder > NetLoad.Tolerance ? Invariant($" to {remainder:0.0e0}, within the error of its quadrature") : "")
            + ", so the solution is the one that has none of these motions on average";
    }

    private string Mend(bool isMain, Restraint restraint) => !isMain
        ? "Cells that touch only at an edge or a corner do not hold each other. To leave out such pieces with their load, "
            + "add --set solver.drop_loose_pieces=true; or else join or support them"
        : "Hold it with a [[boundary]] that has a displacement or roller = true, or balance the load"
            + (restraint.Held == 7 ? $". {NarrowSupport}: widen it, or use --refine 2" : "");

    private string NarrowSupport => _body.Problem.Traits.HasSprings
        ? "A support that is one face wide, and holds only one of the two directions along it, lets its faces twist"
        : "A support that is one face wide acts as a hinge";

    private long CellsIn(long key) =>
        _pieces.FragmentAt.Count(fragment => fragment >= 0 && _pieces.Fragments.Keys[fragment] == key);

    private bool Moves(int fragment) => Contains(fragment) && Of(fragment).NullMotions.Length > 0;

    private bool IsFirst(int fragment) => Contains(fragment) && _pieces.Fragments.IsFirst[fragment];

    private LoosePiece Of(int fragment) => _loose[_selection.IndexOf(fragment)];

    // The rank that has the piece's first cell words it for all.
    private string Tell(long key, Func<int, string> describe)
    {
        int fragment = _selection.Members.FirstOrDefault(member => IsFirst(member) && _pieces.Fragments.Keys[member] == key, -1);
        int teller = (int)_body.World.Max(fragment < 0 ? 0L : _body.World.Rank);
        return _body.World.BroadcastText(fragment < 0 ? "" : describe(fragment), teller);
    }
}
