using System.Runtime.InteropServices;
using Msmfe.Core.Algebra;
using Msmfe.Core.Connectivity;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Supports;

/// <summary>
/// The null space Z of the reduced matrix: the free motions of the loose pieces, with ZᵀMZ = I. A solution loses Z ZᵀM u,
/// so that it has no mean motion. A load loses M Z Zᵀf, the inertia forces that would balance it.
/// </summary>
internal sealed class FreeMotions : INullSpace
{
    private readonly Selection _selection;
    private readonly LoosePiece[] _pieces;
    private readonly SpatialVector[] _sums;
    private readonly List<Run> _runs = [];
    private readonly GridAxis _x;
    private readonly bool _hasRotations;

    // MSMFE-0's rotations come times this length, and its moments divided by it.
    private readonly double _length;

    /// <param name="loose">By member of the selection.</param>
    public FreeMotions(Body body, Pieces pieces, Selection selection, LoosePiece[] loose)
    {
        _selection = selection;
        _pieces = loose;
        _sums = new SpatialVector[loose.Length];
        _x = body.Grid.X;
        _length = body.Units.Length;
        _hasRotations = !body.Problem.Traits.HasVertexRotations;
        int? nextPlace = null;
        foreach ((Index3 cell, int place, int entry) in body.Cells.Owned)
        {
            int fragment = pieces.FragmentAt[place];
            int index = selection.IndexOf(fragment);
            if (index < 0)
            {
                continue;
            }

            if (place != nextPlace)
            {
                Vec3 arm = body.Grid.Centre(cell).With(0, 0) + pieces.Shift(fragment) - loose[index].Centre;
                _runs.Add(new Run(index, entry - cell.X, cell.X, cell.X, arm, body.Grid.Widths(cell)));
            }

            _runs[^1] = _runs[^1] with { End = cell.X + 1 };
            nextPlace = place + 1;
        }
    }

    public void Balance(CellVector<double> forces) => Project(forces, isLoad: true);

    public void Remove(CellVector<double> displacement) => Project(displacement, isLoad: false);

    /// <summary>Collective. By member: the resultant of the forces on its whole piece, about the piece's centre.</summary>
    public SpatialVector[] Resultants(CellVector<double> forces)
    {
        Sum(forces, isLoad: true);
        return [.. _sums];
    }

    /// <summary>Adds a rigid motion, given by member, to the owned cells of each piece.</summary>
    public void Move(CellVector<double> displacement, SpatialVector[] motions)
    {
        foreach (ref readonly Run run in CollectionsMarshal.AsSpan(_runs))
        {
            Subtract(displacement, run, -1 * motions[run.Piece], timesInertia: false);
        }
    }

    private void Sum(CellVector<double> vector, bool isLoad)
    {
        Array.Clear(_sums);
        foreach (ref readonly Run run in CollectionsMarshal.AsSpan(_runs))
        {
            _sums[run.Piece] += Resultant(vector, run, timesInertia: !isLoad);
        }

        _selection.Sum(MemoryMarshal.Cast<SpatialVector, double>(_sums.AsSpan()), SpatialVector.Width);
    }

    private void Project(CellVector<double> vector, bool isLoad)
    {
        Sum(vector, isLoad);
        for (int index = 0; index < _sums.Length; index++)
        {
            SpatialVector motion = default;
            foreach (SpatialVector free in _pieces[index].NullMotions)
            {
                motion += free.Dot(_sums[index]) * free;
            }

            _sums[index] = motion;
        }

        foreach (ref readonly Run run in CollectionsMarshal.AsSpan(_runs))
        {
            Subtract(vector, run, _sums[run.Piece], timesInertia: isLoad);
        }
    }

    private SpatialVector Resultant(CellVector<double> vector, in Run run, bool timesInertia)
    {
        double x = 0;
        double y = 0;
        double z = 0;
        double yMoment = 0;
        double zMoment = 0;
        Vec3 couple = default;
        for (int i = run.Start; i < run.End; i++)
        {
            int entry = run.EntryAtZero + i;
            double mass = timesInertia ? Volume(run, i) : 1;
            double arm = run.ArmAtZero.X + _x.Centre(i);
            double alongY = mass * vector[1, entry];
            double alongZ = mass * vector[2, entry];
            x += mass * vector[0, entry];
            y += alongY;
            z += alongZ;
            yMoment -= arm * alongZ;
            zMoment += arm * alongY;
            if (_hasRotations)
            {
                Vec3 spin = timesInertia ? Spin(run, i) : new Vec3(1, 1, 1);
                couple += new Vec3(spin.X * vector[3, entry], spin.Y * vector[4, entry], spin.Z * vector[5, entry]);
            }
        }

        return SpatialVector.Force(new Vec3(x, y, z), run.ArmAtZero.With(0, 0))
            + new SpatialVector(default, new Vec3(0, yMoment, zMoment) + _length * couple);
    }

    private void Subtract(CellVector<double> vector, in Run run, SpatialVector motion, bool timesInertia)
    {
        Vec3 onAxis = motion.Linear + motion.Angular.Cross(run.ArmAtZero.With(0, 0));
        Vec3 turn = _length * motion.Angular;
        for (int i = run.Start; i < run.End; i++)
        {
            int entry = run.EntryAtZero + i;
            double mass = timesInertia ? Volume(run, i) : 1;
            double arm = run.ArmAtZero.X + _x.Centre(i);
            vector[0, entry] -= mass * onAxis.X;
            vector[1, entry] -= mass * (onAxis.Y + arm * motion.Angular.Z);
            vector[2, entry] -= mass * (onAxis.Z - arm * motion.Angular.Y);
            if (_hasRotations)
            {
                Vec3 spin = timesInertia ? Spin(run, i) : new Vec3(1, 1, 1);
                vector[3, entry] -= spin.X * turn.X;
                vector[4, entry] -= spin.Y * turn.Y;
                vector[5, entry] -= spin.Z * turn.Z;
            }
        }
    }

    private double Volume(in Run run, int i) => _x.Widths[i] * run.Widths.Y * run.Widths.Z;

    private Vec3 Spin(in Run run, int i) =>
        Volume(run, i) / (_length * _length) * LoosePiece.OwnInertia(run.Widths.With(0, _x.Widths[i]));

    /// <summary>The cells from Start to End of a row along x. Entry and arm are extended back to i = 0 and x = 0.</summary>
    private readonly record struct Run(int Piece, int EntryAtZero, int Start, int End, Vec3 ArmAtZero, Vec3 Widths);
}
