using Msmfe.Core.Connectivity;
using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Supports;

/// <summary>Some pieces that can move, and the findings about them. The methods are collective.</summary>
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
        Pistons = Pistons.Find(body, pieces, _selection, _loose);
    }

    /// <summary>Null unless a fluid holds some of the pieces.</summary>
    public Pistons? Pistons { get; }

    /// <summary>Does not communicate.</summary>
    public bool Contains(int fragment) => _selection.IndexOf(fragment) >= 0;

    /// <summary>Null if the matrix is regular after all.</summary>
    public FreeMotions? NullSpace() =>
        _pieces.Find(Moves).Count == 0 ? null : new FreeMotions(_body, _pieces, _selection, _loose);

    /// <summary>By member, less what a fluid can bear.</summary>
    public NetLoad[] SumLoads(NetLoad[] byFragment)
    {
        NetLoad[] loads = NetLoad.OnPieces(byFragment, _selection);
        return Pistons?.Bear(loads) ?? loads;
    }

    /// <summary>By fragment: whether its piece's load would set it moving.</summary>
    /// <remarks>One fragment decides for the piece, since ranks may differ in the last bit.</remarks>
    public bool[] Unbalanced(NetLoad[] loads) => _pieces.Fragments.AnyInSet(
        fragment => IsFirst(fragment) && !loads[_selection.IndexOf(fragment)].IsBalanced(Of(fragment), _body.Grid));

    /// <summary>Refuses the model if any piece is unbalanced, and describes the largest of them.</summary>
    /// <param name="cause">Null if it is to be judged from the supports.</param>
    public void RefuseUnbalanced(NetLoad[] loads, Looseness? cause = null)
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
        Looseness apart = _body.Problem.Contacts == Contacts.Welded ? Looseness.Floating : Looseness.Detached;
        throw _body.Problem.Refusal(Tell(key, fragment =>
        {
            LoosePiece piece = Of(fragment);
            CellPlace? place = cells[fragment] == _body.Cells.TotalCount ? null : CellPlace.Of(_body.Grid, key);
            return new UnbalancedLoad(
                count, place, (long)cells[fragment], piece.Restraint.HasSupport, FreedomOf(piece.Restraint, withTurns: true),
                ResultantOn(piece, loads[_selection.IndexOf(fragment)]),
                cause ?? (isMain ? WhyLoose(piece.Restraint) : apart));
        }));
    }

    /// <summary>The scaled rotation cannot follow such a body's turning, and would hold it with spurious stresses.</summary>
    public void RefuseTurningWhenScaled()
    {
        if (_pieces.Find(fragment => Contains(fragment) && Of(fragment).UnknownsCanTurn) is ( > 0, long key))
        {
            throw _body.Problem.Refusal(new ScaledMethodCannotTurn(CellPlace.Of(_body.Grid, key)));
        }
    }

    /// <summary>Says which motions are removed; null if none is.</summary>
    public Finding? Note(NetLoad[] loads)
    {
        (long count, long key) = _pieces.Find(Moves);
        if (count == 0)
        {
            return null;
        }

        if (Pistons is not null)
        {
            return new FluidHoldsPieces(Pistons.Count);
        }

        bool isWholeBody = count == 1 && _body.World.Sum(CellsIn(key)) == _body.Cells.TotalCount;
        IEnumerable<double> imbalances = loads.Select((load, n) => load.Imbalance(_loose[n], _body.Grid));
        double remainder = _body.World.Max(imbalances.DefaultIfEmpty().Max());
        return Tell(key, fragment => new FreeMotionsRemoved(
            count, isWholeBody ? null : CellPlace.Of(_body.Grid, key),
            FreedomOf(Of(fragment).Restraint, Of(fragment).UnknownsCanTurn), remainder > NetLoad.Tolerance ? remainder : null));
    }

    private static Freedom FreedomOf(Restraint restraint, bool withTurns) => new(
        [.. Enumerable.Range(0, 3).Where(axis => !restraint.Holds(axis))],
        withTurns ? restraint.FreeAxes().ConvertAll(axis => WithoutNoise(axis, 1)) : []);

    // Sets to zero the components that are only the rounding of numbers of this size.
    private static Vec3 WithoutNoise(Vec3 vector, double scale)
    {
        double Cleaned(double value) => Math.Abs(value) < 1e-11 * scale ? 0 : value;
        return new Vec3(Cleaned(vector.X), Cleaned(vector.Y), Cleaned(vector.Z));
    }

    private Resultant ResultantOn(LoosePiece piece, NetLoad load)
    {
        Grid grid = _body.Grid;
        SpatialVector net = load.About(piece.Centre, grid);
        double size = new Vec3(grid.X.Length, grid.Y.Length, grid.Z.Length).Length;
        Vec3 force = WithoutNoise(net.Linear, load.Gross);
        if (!piece.Restraint.Wraps)
        {
            return new Resultant(force, WithoutNoise(net.Angular, load.Gross * size), WithoutNoise(piece.Centre, size));
        }

        // An endless piece has no centre, but may have an axis.
        return piece.Restraint.FreeAxes() is [Vec3 axis]
            ? new Resultant(force, WithoutNoise(net.Angular.Dot(axis) * axis, load.Gross * size), null)
            : new Resultant(force, null, null);
    }

    private Looseness WhyLoose(Restraint restraint) =>
        restraint.CanTranslate || _body.Problem.Traits.HasNodes ? Looseness.MissingSupport
        : _body.Problem.Traits.HasSprings ? Looseness.TwistingSupport
        : Looseness.HingedSupport;

    private long CellsIn(long key) =>
        _pieces.FragmentAt.Count(fragment => fragment >= 0 && _pieces.Fragments.Keys[fragment] == key);

    private bool Moves(int fragment) => Contains(fragment) && Of(fragment).NullMotions.Length > 0;

    private bool IsFirst(int fragment) => Contains(fragment) && _pieces.Fragments.IsFirst[fragment];

    private LoosePiece Of(int fragment) => _loose[_selection.IndexOf(fragment)];

    // The rank that has the piece's first cell makes the finding, and sends it to the others.
    private Finding Tell(long key, Func<int, Finding> describe)
    {
        int fragment = _selection.Members.FirstOrDefault(member => IsFirst(member) && _pieces.Fragments.Keys[member] == key, -1);
        int teller = (int)_body.World.Max(fragment < 0 ? 0L : _body.World.Rank);
        return _body.World.BroadcastFinding(fragment < 0 ? null : describe(fragment), teller);
    }
}
