using System.Runtime.InteropServices;
using Msmfe.Formulas;
using Msmfe.Geometry;
using Msmfe.Model;
using Msmfe.Parallel;
using Msmfe.Problems;

namespace Msmfe.Supports;

/// <summary>
/// The resultant of the forces on a piece as the user gave them, about the grid's first corner. The discrete load would not
/// do, since it keeps moments only to second order. Eigenstrains and prescribed displacements have no resultant.
/// </summary>
/// <param name="Fine">By Gauss's three-point rule.</param>
/// <param name="Coarse">By the two-point rule. The difference bounds the error.</param>
/// <param name="Gross">The integral of the forces' magnitudes.</param>
internal readonly record struct NetLoad(Screw Fine, Screw Coarse, double Gross)
{
    /// <summary>Of the gross load. It lets a user write a third as 0.333333.</summary>
    public const double Tolerance = 1e-6;

    // A rough formula on a coarse grid must not excuse a load that is plainly out of balance.
    private const double LargestQuadratureError = 1e-2;

    /// <summary>Collective. The load on each wanted fragment alone.</summary>
    public static NetLoad[] OnFragments(Body body, Pieces pieces, Problem loadCase, Func<int, bool> wanted) =>
        body.World.Together(() => new Integrator(body, pieces, pieces.Fragments.Each(wanted)).Integrate(loadCase));

    /// <summary>Collective. The load on each member's whole piece.</summary>
    public static NetLoad[] OnPieces(NetLoad[] byFragment, Selection selection)
    {
        NetLoad[] loads = Array.ConvertAll(selection.Members, fragment => byFragment[fragment]);
        selection.Sum(MemoryMarshal.Cast<NetLoad, double>(loads.AsSpan()), 2 * Screw.Width + 1);
        return loads;
    }

    public Screw About(Vec3 point, Grid grid) => Moved(Fine, point, grid);

    /// <summary>The share of the gross load that would set the piece moving.</summary>
    public double Imbalance(LoosePiece piece, Grid grid) => Gross == 0 ? 0 : piece.Imbalance(About(piece.Centre, grid)) / Gross;

    public bool IsBalanced(LoosePiece piece, Grid grid) => Gross == 0 || Imbalance(piece, grid)
        <= Tolerance + Math.Min(LargestQuadratureError, piece.Imbalance(Moved(Fine - Coarse, piece.Centre, grid)) / Gross);

    private static Screw Moved(Screw load, Vec3 point, Grid grid) =>
        load with { Angular = load.Angular - (point - grid.Node(default)).Cross(load.Linear) };

    private sealed class Integrator(Body body, Pieces pieces, bool[] wanted)
    {
        private readonly NetLoad[] _loads = new NetLoad[wanted.Length];
        private readonly PointBatch _batch = body.Fields.NewBatch();
        private readonly double[][] _values =
            [new double[PointBatch.Capacity], new double[PointBatch.Capacity], new double[PointBatch.Capacity]];
        private readonly Point[] _points = new Point[PointBatch.Capacity];

        public NetLoad[] Integrate(Problem loadCase)
        {
            CellBox owned = Array.IndexOf(wanted, true) < 0 ? default : body.Block.Owned;
            if (loadCase.Load.BodyForce is { } force)
            {
                Add([.. force], owned, null, (_, _) => 1);
            }

            if (loadCase.Load.Gravity is { } gravity)
            {
                double[] density = MaterialProperty.Sample(body, material => material.Density ?? 0);
                Add([.. gravity], owned, null, (_, entry) => density[entry]);
            }

            foreach ((int index, BoundaryRule rule) in loadCase.Boundaries.Index())
            {
                for (int i = 0; i < 3; i++)
                {
                    if (rule.Components[i] is { IsDisplacement: false, Value.ConstantValue: not 0 } traction
                        && !body.Grid[rule.Side.Axis()].IsPeriodic)
                    {
                        Formula[] components = [0, 0, 0];
                        components[i] = traction.Value;
                        Add(components, body.Block.AlongSide(owned, rule.Side), rule.Side,
                            (cell, _) => body.Boundary.Rule(cell, rule.Side, i) == index ? 1 : 0);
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
            double outer = Math.Sqrt(0.6), inner = Math.Sqrt(1.0 / 3);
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

        private void Add(Formula[] components, CellBox cells, Side? face, Func<Index3, int, double> factorOf)
        {
            List<Point> rule = Rule(Array.Exists(components, formula => formula.VariesWithinCell), face);
            foreach ((Index3 cell, int place, int entry) in body.SolidIn(cells))
            {
                int fragment = pieces.FragmentAt[place];
                if (!wanted[fragment] || factorOf(cell, entry) is not (var factor and not 0))
                {
                    continue;
                }

                Vec3 widths = body.Grid.Widths(cell);
                Vec3 arm = body.Grid.Centre(cell) + pieces.Shift(fragment) - body.Grid.Node(default);
                double measure = factor * widths.X * widths.Y * widths.Z / (face is { } side ? widths[side.Axis()] : 1);
                if (_batch.Count + rule.Count > PointBatch.Capacity)
                {
                    Flush(components);
                }

                foreach ((Vec3 at, double fine, double coarse) in rule)
                {
                    Vec3 offset = 0.5 * new Vec3(at.X * widths.X, at.Y * widths.Y, at.Z * widths.Z);
                    _points[_batch.Count] = new Point(arm + offset, measure * fine, measure * coarse);
                    body.Fields.Add(_batch, cell, at);
                }
            }

            Flush(components);
        }

        private void Flush(Formula[] components)
        {
            for (int i = 0; i < 3 && _batch.Count > 0; i++)
            {
                components[i].Evaluate(_batch, _values[i]);
            }

            for (int n = 0; n < _batch.Count; n++)
            {
                (Vec3 arm, double fine, double coarse) = _points[n];
                Screw force = Screw.Force(new Vec3(_values[0][n], _values[1][n], _values[2][n]), arm);
                ref NetLoad sum = ref _loads[pieces.FragmentAt[_batch.Cell[n]]];
                sum = new NetLoad(
                    sum.Fine + fine * force, sum.Coarse + coarse * force, sum.Gross + Math.Abs(fine) * force.Linear.Length);
            }

            _batch.Clear();
        }

        private readonly record struct Point(Vec3 At, double Fine, double Coarse);
    }
}
