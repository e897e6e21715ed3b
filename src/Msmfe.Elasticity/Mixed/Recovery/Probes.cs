using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Mixed.Recovery;

/// <summary>
/// The solution at the user's points. On a face, edge or vertex a probe takes the mean over the solid cells that meet there, but
/// a displacement that any of their faces prescribes wins.
/// </summary>
internal static class Probes
{
    private const double OnFace = ProbeInCell.OnFace;

    /// <summary>The entries of this rank's cells that the probes read.</summary>
    public static IEnumerable<int> Entries(Body body) =>
        body.Problem.Probes.SelectMany(probe => Around(body.Cells, probe.Point)).Select(touch => body.Cells.EntryOf(touch.Cell));

    /// <summary>This rank's cells that touch a probe, each with the probe's place in it.</summary>
    public static ProbeInCell[] Touching(Body body, Probe probe) =>
        [.. Around(body.Cells, probe.Point).Select(touch => new ProbeInCell(body, touch.Cell, touch.Point))];

    /// <summary>Collective.</summary>
    public static void RequireInSolid(Body body)
    {
        foreach (Probe probe in body.Problem.Probes)
        {
            if (!body.World.Any(Around(body.Cells, probe.Point).Count > 0))
            {
                throw body.Problem.Refusal(new ProbeOutsideSolid(probe.Name, probe.Point));
            }
        }
    }

    /// <summary>Collective.</summary>
    public static ProbeResult[] Evaluate(Body body, IProbedCells cells, Loading loading) =>
        [.. body.Problem.Probes.Select(probe => Evaluate(probe, body, cells, loading))];

    private static ProbeResult Evaluate(Probe probe, Body body, IProbedCells cells, Loading loading)
    {
        ProbeInCell[] around = Touching(body, probe);

        // Three rows for the computed displacement, three for the prescribed one, and six for the stress.
        double[][] samples =
        [
            .. Enumerable.Range(0, 3).Select(i => around.Select(cell => cell.Displacement(cells)[i]).ToArray()),
            .. Enumerable.Range(0, 3).Select(i => around.SelectMany(cell => cell.HeldDisplacements(loading, i)).ToArray()),
            .. Enumerable.Range(0, 6)
                .Select(n => around.Select(cell => cell.Stress(cells, loading, n % 3, (n + n / 3) % 3)).ToArray()),
        ];
        double[] sums = [.. samples.Select(values => values.Sum()), .. samples.Select(values => (double)values.Length)];
        body.World.AllReduce(sums, Reduction.Sum);
        double Count(int n) => sums[samples.Length + n];
        double Mean(int n) => sums[n] / Count(n);
        double Displacement(int i) => Mean(Count(3 + i) > 0 ? 3 + i : i);
        return new ProbeResult(
            probe.Name, new Vec3(Displacement(0), Displacement(1), Displacement(2)), [.. Enumerable.Range(6, 6).Select(Mean)]);
    }

    // The owned solid cells that touch the point. On a periodic side the point lies at both ends of the axis.
    private static List<Touch> Around(CellNumbering cells, Vec3 point)
    {
        var touches = new List<Touch>();
        Visit(point, 0);
        return touches;

        void Visit(Vec3 image, int d)
        {
            if (d == 3)
            {
                foreach ((Index3 cell, _, _) in cells.SolidIn(OwnedCellsAt(cells, image)))
                {
                    touches.Add(new Touch(cell, image));
                }

                return;
            }

            GridAxis axis = cells.Grid[d];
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

    private static CellBox OwnedCellsAt(CellNumbering cells, Vec3 point)
    {
        int Locate(int d, int direction)
        {
            GridAxis axis = cells.Grid[d];
            return axis.Locate(point[d] + direction * OnFace * axis.Widths[axis.Locate(point[d])]);
        }

        CellBox owned = cells.Block.Owned;
        Index3 start = Index3.Of(d => Math.Max(Locate(d, -1), owned.Start[d]));
        return new CellBox(start, Index3.Of(d => Math.Max(start[d], Math.Min(Locate(d, 1) + 1, owned.End[d]))));
    }

    private sealed record Touch(Index3 Cell, Vec3 Point);
}
