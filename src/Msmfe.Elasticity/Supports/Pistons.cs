using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Algebra;
using Msmfe.Core.Connectivity;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Supports;

/// <summary>
/// The loose pieces that cannot move without changing a pore's volume. Their free motions Z have amplitudes a, six slots a piece,
/// which every rank holds. The pores then grow by H a, and pressures p push the pieces with Hᵀp. Areas are in the solver's units.
/// The methods are collective.
/// </summary>
internal sealed class Pistons
{
    // Each takes up to six rows of a dense matrix on every rank.
    private const int Most = 100;

    // Of what a motion of the same size would sweep if it pushed every wall outwards. Less is rounding.
    private const double NoSweep = 1e-9;

    // An eigenvalue of HᵀH, with unit columns, below which several motions together change no volume.
    private const double Dependent = 1e-11;

    // Even the smallest piece that encloses a cell has more. So such a speck acts on a fluid only by its own change in volume.
    private const int LargestSpeck = 10;

    private readonly Body _body;
    private readonly Pores _pores;
    private readonly Selection _selection;
    private readonly LoosePiece[] _loose;
    private readonly FreeMotions _motions;
    private readonly Wall[] _walls;

    // By member: its first slot, or -1.
    private readonly int[] _slotOf;

    // The pistons whose first cell is on this rank.
    private readonly int[] _led;

    // Orthonormal columns that span the motions which change some volume.
    private readonly Matrix<double> _held;
    private readonly Matrix<double> _leastPressures;

    private Pistons(Body body, Pieces pieces, Selection selection, LoosePiece[] loose, Wall[] walls, bool[] isPiston)
    {
        _body = body;
        _pores = body.Pores!;
        _selection = selection;
        _loose = loose;
        _motions = new FreeMotions(body, pieces, selection, loose);
        Fragments fragments = pieces.Fragments;
        var keys = new List<long>();
        while (pieces.Find(fragment => isPiston[fragment] && !keys.Contains(fragments.Keys[fragment])) is ( > 0, long key))
        {
            keys.Add(key);
        }

        Count = keys.Count;
        _slotOf = Array.ConvertAll(selection.Members, fragment =>
            isPiston[fragment] ? SpatialVector.Width * keys.IndexOf(fragments.Keys[fragment]) : -1);
        _led = [.. Enumerable.Range(0, loose.Length).Where(n => _slotOf[n] >= 0 && fragments.IsFirst[selection.Members[n]])];
        _walls = Array.FindAll(walls, wall => _slotOf[wall.Member] >= 0);
        Matrix<double> squares = Stiffness(volumes => volumes);
        _held = FindHeld(squares);
        _leastPressures = Invert(squares);
    }

    public int Count { get; }

    private int Slots => SpatialVector.Width * Count;

    /// <summary>By fragment: whether its piece has a wall on a sealed pore, and is more than a speck.</summary>
    public static bool[] Afloat(Body body, Pieces pieces)
    {
        bool[] isWetted = new bool[pieces.Fragments.Count];
        if (!body.TrapsFluid)
        {
            return isWetted;
        }

        VisitWalls(body, pieces, (fragment, _, _, _) => isWetted[fragment] = true);
        bool[] anyWetted = pieces.Fragments.AnyInSet(fragment => isWetted[fragment]);
        double[] cells = pieces.CountCells();
        return pieces.Fragments.Each(fragment => anyWetted[fragment] && cells[fragment] > LargestSpeck);
    }

    /// <summary>Null if there are none.</summary>
    /// <param name="loose">By member of the selection.</param>
    public static Pistons? Find(Body body, Pieces pieces, Selection selection, LoosePiece[] loose)
    {
        if (!body.TrapsFluid)
        {
            return null;
        }

        // Pressures that are unrelated from pore to pore push a piece unless each of them does not.
        Wall[] walls = MeasureWalls(body, pieces, selection, loose);
        Wall[] pushes = Push(walls, selection, Array.ConvertAll(body.Pores!.Keys, key => 2 + Math.Sin(key)));
        bool[] isPiston = pieces.Fragments.AnyInSet(fragment => selection.IndexOf(fragment) is >= 0 and int n
            && loose[n].NullMotions.Any(
                motion => Math.Abs(motion.Dot(pushes[n].Force)) * Math.Sqrt(loose[n].Volume) > 100 * NoSweep * pushes[n].Area));
        long count = pieces.Find(fragment => isPiston[fragment]).Count;
        return count > Most ? throw body.Problem.Refusal(new TooManyPistons(count, Most))
            : count == 0 ? null
            : new Pistons(body, pieces, selection, loose, walls, isPiston);
    }

    /// <summary>H a.</summary>
    public double[] Sweep(Vector<double> amplitudes)
    {
        double[] volumes = new double[_pores.Count];
        SpatialVector[] motions = Motions(amplitudes);
        foreach (Wall wall in _walls)
        {
            volumes[wall.Pore] += motions[wall.Member].Dot(wall.Force);
        }

        _pores.Sum(volumes);
        return volumes;
    }

    /// <summary>Hᵀp.</summary>
    public Vector<double> Forces(double[] pressures) => Reduced(OwnForces(pressures));

    /// <summary>Zᵀb.</summary>
    public Vector<double> Forces(CellVector<double> load)
    {
        SpatialVector[] resultants = _motions.Resultants(load);
        return Forces(member => resultants[member]);
    }

    /// <summary>Adds Z a to the owned cells.</summary>
    public void Move(CellVector<double> displacement, Vector<double> amplitudes) =>
        _motions.Move(displacement, Motions(amplitudes));

    /// <summary>The generalized inverse of HᵀW H.</summary>
    /// <param name="pressures">W, from changes in volume to pressures.</param>
    public Matrix<double> Flexibility(Func<double[], double[]> pressures) => Invert(Stiffness(pressures));

    /// <summary>Adds, to the loads on the members' whole pieces, pressures that balance as much of them as any can.</summary>
    public NetLoad[] Bear(NetLoad[] loads)
    {
        Vector<double> forces = Forces(member => loads[member].About(_loose[member].Centre, _body.Grid));
        Wall[] pushes = Push(_walls, _selection, Sweep(-(_leastPressures * forces)));
        return [.. loads.Select((load, member) =>
        {
            (Vec3 force, Vec3 moment) = pushes[member].Force;
            var push = new SpatialVector(force, moment + (_loose[member].Centre - _body.Grid.Node(default)).Cross(force));

            // A piston without a load of its own is judged by the largest, or the rounding of the pressures would unbalance it.
            double scale = _slotOf[member] < 0 ? 0 : forces.InfinityNorm() * Math.Sqrt(_loose[member].Volume);
            return new NetLoad(load.Fine + push, load.Coarse + push, Math.Max(load.Gross, scale));
        })];
    }

    private static void VisitWalls(Body body, Pieces pieces, Action<int, int, Index3, Side> visitFragmentPoreAndFace)
    {
        foreach ((Index3 cell, int place, _) in body.Cells.Owned)
        {
            for (Side side = Side.XMinus; side <= Side.ZPlus && body.Cells.IsOnSurface(place); side++)
            {
                if (body.Pores!.Beyond(cell, side) is >= 0 and int pore)
                {
                    visitFragmentPoreAndFace(pieces.FragmentAt[place], pore, cell, side);
                }
            }
        }
    }

    private static Wall[] MeasureWalls(Body body, Pieces pieces, Selection selection, LoosePiece[] loose)
    {
        var walls = new Dictionary<(int, int), Wall>();
        VisitWalls(body, pieces, (fragment, pore, cell, side) =>
        {
            if (selection.IndexOf(fragment) is >= 0 and int member)
            {
                double area = body.Grid.FaceArea(cell, side.Axis()) / (body.Units.Length * body.Units.Length);
                Vec3 arm = body.Grid.Centre(cell) + pieces.Shift(fragment) - loose[member].Centre;
                ref Wall wall = ref CollectionsMarshal.GetValueRefOrAddDefault(walls, (member, pore), out _);
                SpatialVector force = SpatialVector.Force(Vec3.Along(side.Axis(), -side.Sign() * area), arm);
                wall = new Wall(member, pore, wall.Force + force, wall.Area + area);
            }
        });
        return [.. walls.Values];
    }

    // By member: the resultant of the pressures on its whole piece, and the area of its walls.
    private static Wall[] Push(Wall[] walls, Selection selection, double[] pressures)
    {
        var forces = new SpatialVector[selection.Members.Length];
        double[] areas = new double[forces.Length];
        foreach (Wall wall in walls)
        {
            forces[wall.Member] += pressures[wall.Pore] * wall.Force;
            areas[wall.Member] += wall.Area;
        }

        selection.Sum(MemoryMarshal.Cast<SpatialVector, double>(forces.AsSpan()), SpatialVector.Width);
        selection.Sum(areas, 1);
        return [.. forces.Select((force, member) => new Wall(member, Pore: -1, force, areas[member]))];
    }

    private Matrix<double> FindHeld(Matrix<double> squares)
    {
        Wall[] whole = Push(_walls, _selection, new double[_pores.Count]);
        double[] noise = new double[Slots];
        foreach (int member in _led)
        {
            double least = NoSweep * whole[member].Area / Math.Sqrt(_loose[member].Volume);
            noise.AsSpan(_slotOf[member], SpatialVector.Width).Fill(least);
        }

        _body.World.AllReduce(noise, Reduction.Sum);
        double[] norms = [.. noise.Select((least, n) => squares[n, n] > least * least ? Math.Sqrt(squares[n, n]) : 0)];
        var spectrum = squares.MapIndexed((i, j, entry) => norms[i] * norms[j] > 0 ? entry / (norms[i] * norms[j]) : 0)
            .Evd(Symmetricity.Symmetric);
        return Matrix<double>.Build.DenseOfColumnVectors(Enumerable.Range(0, Slots)
            .Where(n => spectrum.D[n, n] > Dependent)
            .Select(n => spectrum.EigenVectors.Column(n).MapIndexed((slot, entry) => norms[slot] * entry))).QR().Q;
    }

    private Matrix<double> Invert(Matrix<double> stiffness) =>
        _held * _held.TransposeThisAndMultiply(stiffness * _held).Solve(_held.Transpose());

    private Matrix<double> Stiffness(Func<double[], double[]> pressures)
    {
        double[] entries = [.. Enumerable.Range(0, Slots).SelectMany(
            slot => OwnForces(pressures(Sweep(Vector<double>.Build.Dense(Slots, n => n == slot ? 1 : 0)))))];
        _body.World.AllReduce(entries, Reduction.Sum);
        Matrix<double> matrix = Matrix<double>.Build.Dense(Slots, Slots, entries);
        return (matrix + matrix.Transpose()) / 2;
    }

    private SpatialVector[] Motions(Vector<double> amplitudes)
    {
        var motions = new SpatialVector[_loose.Length];
        for (int member = 0; member < motions.Length; member++)
        {
            if (_slotOf[member] >= 0)
            {
                for (int n = 0; n < _loose[member].NullMotions.Length; n++)
                {
                    motions[member] += amplitudes[_slotOf[member] + n] * _loose[member].NullMotions[n];
                }
            }
        }

        return motions;
    }

    private double[] OwnForces(double[] pressures)
    {
        double[] forces = new double[Slots];
        Array.ForEach(_walls, wall => AddWork(forces, wall.Member, pressures[wall.Pore] * wall.Force));
        return forces;
    }

    private Vector<double> Forces(Func<int, SpatialVector> onWholePiece)
    {
        double[] forces = new double[Slots];
        Array.ForEach(_led, member => AddWork(forces, member, onWholePiece(member)));
        return Reduced(forces);
    }

    private void AddWork(double[] forces, int member, SpatialVector force)
    {
        foreach ((int n, SpatialVector motion) in _loose[member].NullMotions.Index())
        {
            forces[_slotOf[member] + n] += motion.Dot(force);
        }
    }

    private Vector<double> Reduced(double[] shares)
    {
        _body.World.AllReduce(shares, Reduction.Sum);
        return Vector<double>.Build.Dense(shares);
    }

    /// <summary>This rank's faces of a piece at one pore, with a unit pressure's resultant about the piece's centre.</summary>
    private readonly record struct Wall(int Member, int Pore, SpatialVector Force, double Area);
}
