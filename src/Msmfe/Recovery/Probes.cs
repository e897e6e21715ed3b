using Msmfe.Geometry;
using Msmfe.Model;
using Msmfe.Parallel;
using Msmfe.Problems;
using Msmfe.Results;

namespace Msmfe.Recovery;

/// <summary>
/// A probe takes its cell's mean stress, and the cell's displacement carried to the point by its mean strain and rotation.
/// On a face, edge or vertex it takes the mean over the solid cells that meet there.
/// </summary>
internal static class Probes
{
    // A point this close to a face, in cell widths, is on it.
    private const double OnFace = 1e-9;

    private static ReadOnlySpan<byte> VoigtOfStress => [0, 1, 2, 5, 3, 4];

    /// <summary>Collective.</summary>
    public static void RequireInSolid(Body body)
    {
        foreach (Probe probe in body.Problem.Probes)
        {
            if (!body.World.Any(Around(body, probe.Point).Count > 0))
            {
                throw MsmfeException.BadInput(body.Problem.Origin, $"the probe \"{probe.Name}\" at {probe.Point} lies in a void, "
                    + "or in a piece that was left out; move it into the solid").Everywhere();
            }
        }
    }

    /// <summary>Collective.</summary>
    public static ProbeResult[] Evaluate(Body body, CellResults cells, CellVector<double> eigenstrain)
    {
        var results = new ProbeResult[body.Problem.Probes.Count];
        for (int n = 0; n < results.Length; n++)
        {
            Probe probe = body.Problem.Probes[n];
            double[] sums = new double[10];
            foreach ((Index3 cell, Vec3 point) in Around(body, probe.Point))
            {
                int entry = body.EntryOf(cell);
                Vec3 arm = 1 / body.Units.Length * (point - body.Grid.Centre(cell));
                double[] strain = MeanStrain(body, body.MaterialOf(cell), cells.Stress, eigenstrain, entry);
                Vec3 stretch = new(
                    arm.Dot(new(strain[0], strain[3], strain[5])), arm.Dot(new(strain[3], strain[1], strain[4])),
                    arm.Dot(new(strain[5], strain[4], strain[2])));
                Vec3 displacement = cells.Unknowns.VectorAt(entry) + cells.Rotation.VectorAt(entry).Cross(arm) + stretch;
                for (int c = 0; c < 9; c++)
                {
                    sums[c] += c < 3 ? displacement[c] : body.Units.Stress * cells.Stress[c - 3, entry];
                }

                sums[9]++;
            }

            body.World.AllReduce(sums, Reduction.Sum);
            double[] mean = Array.ConvertAll(sums, sum => sum / sums[9]);
            results[n] = new ProbeResult(probe.Name, new Vec3(mean[0], mean[1], mean[2]), mean[3..9]);
        }

        return results;
    }

    private static double[] MeanStrain(
        Body body, CellMaterial material, CellVector<double> stress, CellVector<double> eigenstrain, int entry)
    {
        double[] strain = new double[6];
        for (int row = 0; row < 6; row++)
        {
            for (int column = 0; column < 6; column++)
            {
                strain[row] += material.Compliance(VoigtOfStress[row], VoigtOfStress[column]) * stress[column, entry];
            }

            strain[row] = strain[row] * body.Units.Modulus * (row < 3 ? 1 : 0.5)
                + (eigenstrain.Components == 0 ? 0 : eigenstrain[row, entry]);
        }

        return strain;
    }

    // The owned solid cells that touch the point. On a periodic side the point lies at both ends of the axis.
    private static List<Touch> Around(Body body, Vec3 point)
    {
        var touches = new List<Touch>();
        Visit(point, 0);
        return touches;

        void Visit(Vec3 image, int d)
        {
            if (d == 3)
            {
                foreach ((Index3 cell, _, _) in body.SolidIn(OwnedCellsAt(body, image)))
                {
                    touches.Add(new Touch(cell, image));
                }

                return;
            }

            GridAxis axis = body.Grid[d];
            Visit(image, d + 1);
            if (axis.IsPeriodic && image[d] - axis.Nodes[0] <= OnFace * axis.Widths[0])
            {
                Visit(image.With(d, axis.Nodes[^1]), d + 1);
            }
            else if (axis.IsPeriodic && axis.Nodes[^1] - image[d] <= OnFace * axis.Widths[^1])
            {
                Visit(image.With(d, axis.Nodes[0]), d + 1);
            }
        }
    }

    private static CellBox OwnedCellsAt(Body body, Vec3 point)
    {
        int Locate(int d, int direction)
        {
            GridAxis axis = body.Grid[d];
            return axis.Locate(point[d] + direction * OnFace * axis.Widths[axis.Locate(point[d])]);
        }

        CellBox owned = body.Block.Owned;
        Index3 start = Index3.Of(d => Math.Max(Locate(d, -1), owned.Start[d]));
        return new CellBox(start, Index3.Of(d => Math.Max(start[d], Math.Min(Locate(d, 1) + 1, owned.End[d]))));
    }

    private sealed record Touch(Index3 Cell, Vec3 Point);
}
