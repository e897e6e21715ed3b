using System.Runtime.InteropServices;
using Msmfe.Core.Connectivity;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Supports;

/// <summary>
/// The resultant of the forces on a piece as the user gave them, about the grid's first corner. The discrete load would not
/// do, since it keeps moments only to second order. Eigenstrains and prescribed displacements have no resultant.
/// </summary>
/// <param name="Fine">By Gauss's three-point rule.</param>
/// <param name="Coarse">By the two-point rule. The difference bounds the error.</param>
/// <param name="Gross">The integral of the forces' magnitudes.</param>
internal readonly record struct NetLoad(SpatialVector Fine, SpatialVector Coarse, double Gross)
{
    /// <summary>Of the gross load. It lets a user write a third as 0.333333.</summary>
    public const double Tolerance = 1e-6;

    // A rough formula on a coarse grid must not excuse a load that is plainly out of balance.
    private const double LargestQuadratureError = 1e-2;

    /// <summary>Collective. The load on each wanted fragment alone.</summary>
    public static NetLoad[] OnFragments(Body body, Pieces pieces, LoadCase loadCase, Func<int, bool> wanted) =>
        body.World.Together(() => new Integrator(body, pieces, pieces.Fragments.Each(wanted)).Integrate(loadCase));

    /// <summary>Collective. The load on each member's whole piece.</summary>
    public static NetLoad[] OnPieces(NetLoad[] byFragment, Selection selection)
    {
        NetLoad[] loads = Array.ConvertAll(selection.Members, fragment => byFragment[fragment]);
        selection.Sum(MemoryMarshal.Cast<NetLoad, double>(loads.AsSpan()), 2 * SpatialVector.Width + 1);
        return loads;
    }

    public SpatialVector About(Vec3 point, Grid grid) => Moved(Fine, point, grid);

    /// <summary>The share of the gross load that would set the piece moving.</summary>
    public double Imbalance(LoosePiece piece, Grid grid) => Gross == 0 ? 0 : piece.Imbalance(About(piece.Centre, grid)) / Gross;

    public bool IsBalanced(LoosePiece piece, Grid grid) => Gross == 0 || Imbalance(piece, grid)
        <= Tolerance + Math.Min(LargestQuadratureError, piece.Imbalance(Moved(Fine - Coarse, piece.Centre, grid)) / Gross);

    private static SpatialVector Moved(SpatialVector load, Vec3 point, Grid grid) =>
        load with { Angular = load.Angular - (point - grid.Node(default)).Cross(load.Linear) };

    private sealed class Integrator(Body body, Pieces pieces, bool[] wanted)
    {
        private readonly NetLoad[] _loads = new NetLoad[wanted.Length];
        private readonly PointBatch _batch = body.Fields.NewBatch();
        private readonly double[][] _values =
            [new double[PointBatch.Capacity], new double[PointBatch.Capacity], new double[PointBatch.Capacity]];
        private readonly Point[] _points = new Point[PointBatch.Capacity];

        public NetLoad[] Integrate(LoadCase loadCase)
        {
            if (Array.IndexOf(wanted, true) < 0)
            {
                return _loads;
            }

            if (loadCase.Load.BodyForce is { } force)
            {
                AddOverCells([.. force], null);
            }

            if (loadCase.Load.Gravity is { } gravity)
            {
                AddOverCells([.. gravity], MaterialProperty.Sample(body, material => material.Density ?? 0));
            }

            for (int rule = 0; rule < loadCase.BoundaryValues.Count; rule++)
            {
                for (int i = 0; i < 3; i++)
                {
                    if (body.Boundary.ValueOnFaces(loadCase, rule, i) is { ConstantValue: not 0 } value)
                    {
                        AddTraction(rule, i, value);
                    }
                }
            }

            return _loads;
        }

        /// <summary>
        /// Points in local coordinates, with their shares of a cell or a face in the fine and in the coarse rule.
        /// </summary>
        private static List<Point> Rule(bool varies, Side? face)
        {
            double outer = Math.Sqrt(0.6);
            double inner = Math.Sqrt(1.0 / 3);
            (double At, double Fine, double Coarse)[] line = varies
                ? [(-outer, 5.0 / 18, 0), (0, 8.0 / 18, 0), (outer, 5.0 / 18, 0), (-inner, 0, 0.5), (inner, 0, 0.5)]
                : [(0, 1, 1)];
            List<Point> points = [new Point(default, 1, 1)];
            for (int d = 0; d < 3; d++)
            {
                var nodes = face?.Axis() == d ? [(face.Value.Sign(), 1, 1)] : line;
                points = [.. points.SelectMany(point => nodes.Select(
                    node => new Point(point.At.With(d, node.At), point.Fine * node.Fine, point.Coarse * node.Coarse)))];
            }

            return points.FindAll(point => point.Fine + point.Coarse > 0);
        }

        private void AddOverCells(Formula[] components, double[]? factors)
        {
            List<Point> points = Rule(Array.Exists(components, formula => formula.VariesWithinCell), null);
            foreach ((Index3 cell, _, int entry) in body.Cells.Owned)
            {
                Add(components, points, cell, null, factors?[entry] ?? 1);
            }

            Flush(components);
        }

        // Over the faces on which the rule makes this component a traction.
        private void AddTraction(int rule, int component, Formula traction)
        {
            Formula[] components = [0, 0, 0];
            components[component] = traction;
            List<Point>[] pointsBySide = [.. Sides.All.Select(side => Rule(traction.VariesWithinCell, side))];
            foreach (BoundaryFace face in body.Boundary.Owned)
            {
                if (face.Rules[component] == rule && !face.Holds(component))
                {
                    Add(components, pointsBySide[(int)face.Side], face.Cell, face.Side, 1);
                }
            }

            Flush(components);
        }

        private void Add(Formula[] components, List<Point> points, Index3 cell, Side? face, double factor)
        {
            int fragment = pieces.FragmentOf(cell);
            if (!wanted[fragment] || factor == 0)
            {
                return;
            }

            Vec3 widths = body.Grid.Widths(cell);
            Vec3 arm = body.Grid.Centre(cell) + pieces.Shift(fragment) - body.Grid.Node(default);
            double measure = factor * widths.X * widths.Y * widths.Z / (face is { } side ? widths[side.Axis()] : 1);
            if (_batch.Count + points.Count > PointBatch.Capacity)
            {
                Flush(components);
            }

            foreach ((Vec3 at, double fine, double coarse) in points)
            {
                Vec3 offset = 0.5 * new Vec3(at.X * widths.X, at.Y * widths.Y, at.Z * widths.Z);
                _points[_batch.Count] = new Point(arm + offset, measure * fine, measure * coarse);
                body.Fields.Add(_batch, cell, at);
            }
        }

        private void Flush(Formula[] components)
        {
            if (_batch.Count == 0)
            {
                return;
            }

            for (int i = 0; i < 3; i++)
            {
                components[i].Evaluate(_batch, _values[i]);
            }

            for (int n = 0; n < _batch.Count; n++)
            {
                (Vec3 arm, double fine, double coarse) = _points[n];
                SpatialVector force = SpatialVector.Force(new Vec3(_values[0][n], _values[1][n], _values[2][n]), arm);
                ref NetLoad sum = ref _loads[pieces.FragmentAt[_batch.Cell[n]]];
                sum = new NetLoad(
                    sum.Fine + fine * force, sum.Coarse + coarse * force, sum.Gross + Math.Abs(fine) * force.Linear.Length);
            }

            _batch.Clear();
        }

        private readonly record struct Point(Vec3 At, double Fine, double Coarse);
    }
}
