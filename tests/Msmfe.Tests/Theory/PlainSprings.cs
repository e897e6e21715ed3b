using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Tests.Theory;

/// <summary>
/// The springs of MSMFE-0's stabilized coupling, listed face by face from the rules in docs/method.md. With all of the mixed
/// system's unknowns y, their stretches are e = E y − rest, and their energy less the tractions' work is ½ eᵀK e − workᵀy.
/// </summary>
internal sealed class PlainSprings
{
    private readonly SaddlePointSystem _system;
    private readonly Grid _grid;
    private readonly List<Spring> _springs = [];

    // Pairs whose mean is not weighted by their springs, and how much more of their moment bends the first face.
    private readonly List<(int First, int Second, double Shift)> _reweighted = [];

    public PlainSprings(SaddlePointSystem system, Grid grid)
    {
        (_system, _grid) = (system, grid);
        Work = Vector<double>.Build.Dense(system.Size);
        foreach (PlainCell cell in system.Cells)
        {
            foreach (Side side in Sides.All)
            {
                if (system.Neighbour(cell, side) is not { } neighbour)
                {
                    AddSurface(new CellFace(cell, side));
                }
                else if (side.IsUpper())
                {
                    AddInnerFace([new CellFace(cell, side), new CellFace(neighbour, Sides.Of(side.Axis(), false))]);
                }
            }
        }

        Stretching = Matrix<double>.Build.DenseOfRowVectors(_springs.Select(spring => spring.Stretch));
        Rest = Vector<double>.Build.DenseOfEnumerable(_springs.Select(spring => spring.Rest));
        Stiffness = Matrix<double>.Build.Dense(_springs.Count, _springs.Count);
        for (int n = 0; n < _springs.Count; n++)
        {
            Stiffness[Reader(n), Reader(n)] += _springs[n].Stiffness;
        }

        foreach (IGrouping<object, int> pair in Enumerable.Range(0, _springs.Count).Where(n => _springs[n].Bends).GroupBy(PairOf))
        {
            if (pair.ToArray() is [int first, int second])
            {
                Relieve(first, second);
            }
        }
    }

    /// <summary>E.</summary>
    public Matrix<double> Stretching { get; }

    public Vector<double> Rest { get; }

    /// <summary>K.</summary>
    public Matrix<double> Stiffness { get; }

    public Vector<double> Work { get; }

    public Vector<double> Moments(Vector<double> unknowns) => Stiffness * (Stretching * unknowns - Rest);

    public double Energy(Vector<double> unknowns) => Moments(unknowns) * (Stretching * unknowns - Rest) / 2;

    /// <summary>The normal stress along d at a corner: ±6M/(a h_s) for each moment M on the face there.</summary>
    public double BendingStress(Vector<double> moments, PlainCell cell, int corner, int d)
    {
        var face = new CellFace(cell, Sides.Of(d, Bit(corner, d)));
        Vector<double> bending = moments.Clone();
        foreach ((int first, int second, double shift) in _reweighted)
        {
            bending[first] += shift * (moments[first] + moments[second]);
            bending[second] -= shift * (moments[first] + moments[second]);
        }

        return _springs.Zip(bending, (spring, moment) => !spring.Bends || !spring.Faces.Contains(face) ? 0
            : (Bit(corner, spring.Axis) ? 6 : -6) * moment / (face.Area * spring.Width)).Sum();
    }

    private static bool Bit(int corner, int axis) => (corner >> axis & 1) == 1;

    private void AddInnerFace(CellFace[] faces)
    {
        AddTwist(faces, 0);
        AddBending(faces, faces[0].S, 0);
        AddBending(faces, faces[0].T, 0);
    }

    // A support takes the place of the second cell. A traction's first moments work on the tilts and on the twist.
    private void AddSurface(CellFace face)
    {
        (int d, int s, int t) = (face.Normal, face.S, face.T);
        Condition On(int i) => _system.ConditionOn(face.Cell, face.Side, i);
        double Slope(int i, int along) => face.Cell.Slope(
            ReferenceRules.Face(face.Side), along, point => face.Cell.At(On(i).Value, point));
        double Moment(int i, int along) =>
            On(i).IsDisplacement ? 0 : Slope(i, along) * face.Area * Math.Pow(face.Cell.Widths[along], 2) / 12;

        if (On(s).IsDisplacement && On(t).IsDisplacement)
        {
            AddTwist([face], face.Side.Sign() * (Slope(t, s) - Slope(s, t)) / 2);
        }

        Work[_system.Rotation(face.Cell, 0, d)] += Moment(t, s) - Moment(s, t);
        foreach (int along in new[] { s, t })
        {
            if (On(d).IsDisplacement)
            {
                AddBending([face], along, face.Side.Sign() * Slope(d, along));
            }

            foreach (int quarter in face.Quarters)
            {
                Work.Add(Moment(d, along) / 4 * Tilt(face, quarter, along), Work);
            }
        }
    }

    // A stretch is the value above the face less that below it, to which a support adds its own part.
    private void AddTwist(CellFace[] faces, double support)
    {
        (int d, int s, int t) = (faces[0].Normal, faces[0].S, faces[0].T);
        Vector<double> stretch = Vector<double>.Build.Dense(_system.Size);
        Array.ForEach(faces, face => stretch[_system.Rotation(face.Cell, 0, d)] -= face.Side.Sign());
        double compliance = faces.Sum(face => face.Depth * (face.Cell.Softness(d, s) + face.Cell.Softness(d, t)) / 2);
        double narrowest = Math.Min(faces[0].Cell.Widths[s], faces[0].Cell.Widths[t]);
        _springs.Add(new Spring(faces, d, 0, stretch, -support, faces[0].Area * narrowest * narrowest / (6 * compliance)));
    }

    private void AddBending(CellFace[] faces, int s, double support)
    {
        int d = faces[0].Normal;
        double compliance = faces.Sum(face => face.Depth * face.Cell.Softness(d, d));
        double stiffness = faces[0].Area * Math.Pow(faces[0].Cell.Widths[s], 2) / (48 * compliance);
        double bow =
            faces.Sum(face => face.Depth * face.Cell.Slope(ReferenceRules.Gauss2, s, p => face.Cell.Eigenstrain(p)[4 * d]));
        double eigenstrainJump = faces.Sum(face => -face.Side.Sign() * face.Cell.MeanEigenstrain[3 * d + s]);
        foreach (int quarter in faces[0].Quarters)
        {
            Vector<double> stretch = faces.Select(face => -face.Side.Sign() * Tilt(face, quarter, s)).Aggregate((a, b) => a + b);
            _springs.Add(new Spring(faces, s, quarter, stretch, bow - eigenstrainJump - support, stiffness));
        }
    }

    /// <summary>The entry (d, s) of Aσ + γ at a corner of a face normal to d, as a row that acts on the unknowns.</summary>
    private Vector<double> Tilt(CellFace face, int quarter, int s)
    {
        Vector<double> row = Vector<double>.Build.Dense(_system.Size);
        for (int n = 0; n < 9; n++)
        {
            row[_system.Stress(face.Cell, 9 * face.Corner(quarter) + n)] += face.Cell.Compliance[3 * face.Normal + s, n];
        }

        for (int k = 0; k < 3; k++)
        {
            row[_system.Rotation(face.Cell, 0, k)] += ReferenceRules.Skew(k, face.Normal, s);
        }

        return row;
    }

    /// <summary>The spring whose corners this one reads: itself, or the opposite one if all of its own are outer.</summary>
    private int Reader(int n)
    {
        Spring spring = _springs[n];
        bool IsFree(CellFace face, bool upper) => _system.Neighbour(face.Cell, Sides.Of(spring.Axis, upper)) is null
            && !_system.ConditionOn(face.Cell, Sides.Of(spring.Axis, upper), face.Normal).IsDisplacement;
        bool own = Bit(spring.Quarter, spring.Axis);
        return spring.Bends && spring.Faces.All(face => IsFree(face, own) && !IsFree(face, !own))
            ? _springs.FindIndex(other =>
                other.Faces == spring.Faces && other.Axis == spring.Axis && other.Quarter == (spring.Quarter ^ 1 << spring.Axis))
            : n;
    }

    private object PairOf(int n)
    {
        (CellFace face, int s, int quarter) = (_springs[n].Faces[0], _springs[n].Axis, _springs[n].Quarter);
        return (_grid.Vertex(face.Cell.Index, face.Corner(quarter)), face.Normal, s, Bit(quarter, 3 - face.Normal - s));
    }

    private void Relieve(int first, int second)
    {
        (Spring a, Spring b) = (_springs[first], _springs[second]);
        double ratio = Math.Min(1, 2 * a.Faces.Average(face => face.Depth) / Math.Max(a.Width, b.Width));
        double inSeries = a.Stiffness * b.Stiffness / (a.Stiffness + b.Stiffness);
        void AddSquare(double stiffness, double ofFirst, double ofSecond)
        {
            Stiffness[first, first] += stiffness * ofFirst * ofFirst;
            Stiffness[second, second] += stiffness * ofSecond * ofSecond;
            Stiffness[first, second] = Stiffness[second, first] += stiffness * ofFirst * ofSecond;
        }

        if (ratio >= 1.0 / 16)
        {
            AddSquare(-(1 - ratio * ratio) * inSeries, 1, -1);
            return;
        }

        // Very flat cells: the mean is weighted more by area and modulus.
        (double k1, double k2) = (Stiffness[first, first], Stiffness[second, second]);
        (double g1, double g2) = (a.Stiffness / (a.Width * a.Width), b.Stiffness / (b.Width * b.Width));
        double bySprings = 16 * ratio, share = bySprings * k1 / (k1 + k2) + (1 - bySprings) * g1 / (g1 + g2);
        Stiffness[first, first] = Stiffness[second, second] = 0;
        AddSquare(k1 + k2, share, 1 - share);
        AddSquare(ratio * ratio * inSeries + k1 * k2 / (k1 + k2) - inSeries, 1, -1);
        _reweighted.Add((first, second, k1 / (k1 + k2) - share));
    }

    /// <summary>A face, as one of its cells sees it.</summary>
    private sealed record CellFace(PlainCell Cell, Side Side)
    {
        public int Normal => Side.Axis();

        public int S => (Normal + 1) % 3;

        public int T => (Normal + 2) % 3;

        public double Area => Cell.Widths[S] * Cell.Widths[T];

        /// <summary>From the cell's centre to the face.</summary>
        public double Depth => Cell.Widths[Normal] / 2;

        /// <summary>Numbered as corners are, without the bit of the normal.</summary>
        public IEnumerable<int> Quarters => Enumerable.Range(0, 8).Where(corner => !Bit(corner, Normal));

        public int Corner(int quarter) => quarter + (Side.IsUpper() ? 1 << Normal : 0);
    }

    /// <param name="Faces">Two within the body, and one at a support.</param>
    /// <param name="Axis">That of the tilt, or the face's normal for a twist.</param>
    private sealed record Spring(CellFace[] Faces, int Axis, int Quarter, Vector<double> Stretch, double Rest, double Stiffness)
    {
        public bool Bends => Axis != Faces[0].Normal;

        public double Width => Faces[0].Cell.Widths[Axis];
    }
}
