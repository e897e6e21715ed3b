using Msmfe.Core.Algebra;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>
/// Adds each kind of load to the nodes, as its work on their shape functions, in the solver's units. The sums are whole on this
/// rank's own nodes, and not on its ghosts. Nothing here communicates.
/// </summary>
internal static class NodeLoads
{
    /// <summary>The body force, the weight and the tractions.</summary>
    public static void AddForces(CellVector<double> forces, Body body, NodeNumbering nodes, Loading loading)
    {
        Load load = loading.Case.Load;
        if (load.BodyForce is { } bodyForce)
        {
            AddBodyForce(forces, body, nodes, bodyForce, null);
        }

        if (load.Gravity is { } gravity)
        {
            AddBodyForce(forces, body, nodes, gravity, BodyForce.Density(body));
        }

        foreach (BoundaryFace face in loading.Boundary.HasData ? body.Boundary.Faces : [])
        {
            if (nodes.TouchingCells.Contains(face.Cell))
            {
                AddTraction(forces, body, nodes, face, loading.Boundary);
            }
        }
    }

    /// <summary>−∫ σ* : ε(v).</summary>
    public static void AddPrestress(CellVector<double> forces, Body body, Elements elements, Prestress prestress)
    {
        // No strain has the last mode.
        int count = Math.Min(prestress.ModeCount, Modes.Count - 1);
        if (count == 0)
        {
            return;
        }

        elements.AddLoads(forces, (cell, place, entry, work) =>
        {
            Vec3 perHalfWidth = -body.Sizes.Volume(cell) * body.Sizes.InverseHalfWidths(cell);
            for (int mode = 0; mode < count; mode++)
            {
                SymmetricTensor stress = prestress.Of(place, entry, mode);
                Vec3 weights = Modes.MeanSquare(mode) * perHalfWidth;
                work[mode | 1] += ((mode & 1) == 0 ? weights.X : 0) * stress.Column(0);
                work[mode | 2] += ((mode & 2) == 0 ? weights.Y : 0) * stress.Column(1);
                work[mode | 4] += ((mode & 4) == 0 ? weights.Z : 0) * stress.Column(2);
            }
        });
    }

    private static void AddTraction(
        CellVector<double> forces, Body body, NodeNumbering nodes, BoundaryFace face, BoundaryValues values)
    {
        int place = body.Block.Padded.Offset(face.Cell);
        double share = NodeSupports.AreaOf(body, face) / (4 * body.Units.Stress);
        for (int i = 0; i < 3; i++)
        {
            Bilinear traction = face.Holds(i) ? default : values.On(face.Cell, face.Side, i);
            if (traction != default)
            {
                for (int n = 0; n < 4; n++)
                {
                    // A corner's shape function has its centroid a third of the way from the face's centre.
                    double force = share * traction.At((n & 1) == 0 ? -1.0 / 3 : 1.0 / 3, n < 2 ? -1.0 / 3 : 1.0 / 3);
                    forces[i, nodes.NodeOf(place, NodeSupports.CornerOf(face.Side, n))] += force;
                }
            }
        }
    }

    private static void AddBodyForce(
        CellVector<double> forces, Body body, NodeNumbering nodes, IReadOnlyList<Formula> formulas, double[]? density)
    {
        int points = formulas.Any(formula => formula.VariesWithinCell) ? 8 : 1;
        double scale = Math.Pow(body.Units.Length, 3) / (8 * points * body.Units.Force);
        PointBatch batch = body.Fields.NewBatch();
        double[] samples = new double[PointBatch.Capacity];
        double[] shares = new double[PointBatch.Capacity];

        // At 8·point + corner: eight times the corner's shape function at the point.
        double[] shapes = new double[8 * points];
        for (int n = 0; n < shapes.Length; n++)
        {
            Vec3 at = Point(n / 8);
            Index3 corner = NodeNumbering.Corner(n % 8);
            shapes[n] = (1 + (2 * corner.X - 1) * at.X) * (1 + (2 * corner.Y - 1) * at.Y) * (1 + (2 * corner.Z - 1) * at.Z);
        }

        foreach ((Index3 cell, _, int entry) in body.Cells.SolidIn(nodes.TouchingCells))
        {
            shares[batch.Count] = scale * body.Sizes.Volume(cell) * (density?[entry] ?? 1);
            for (int point = 0; point < points; point++)
            {
                body.Fields.Add(batch, cell, Point(point));
            }

            if (batch.IsFull)
            {
                Flush();
            }
        }

        Flush();

        Vec3 Point(int n) => points == 1 ? default : LocalPoints.Gauss * LocalPoints.Corner(n);

        void Flush()
        {
            for (int i = 0; i < 3; i++)
            {
                if (formulas[i].ConstantValue != 0)
                {
                    formulas[i].Evaluate(batch, samples);
                    Spread(i);
                }
            }

            batch.Clear();
        }

        void Spread(int component)
        {
            for (int first = 0; first < batch.Count; first += points)
            {
                for (int corner = 0; corner < 8; corner++)
                {
                    double sum = 0;
                    for (int point = 0; point < points; point++)
                    {
                        sum += shapes[8 * point + corner] * samples[first + point];
                    }

                    forces[component, nodes.NodeOf(batch.Cell[first], corner)] += shares[first] * sum;
                }
            }
        }
    }
}
