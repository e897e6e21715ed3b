using Msmfe.Core.Algebra;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Mixed.Recovery;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Flow.Coupling;
using Msmfe.Flow.Diffusion;

namespace Msmfe.Flow.Steps;

/// <summary>
/// The pore pressure at the user's points. In a cell it runs linearly from the centre to each face, whose pressure follows from
/// the flow through it. On a face, edge or vertex a probe takes the mean over the cells with fluid that meet there, but a
/// prescribed pressure wins.
/// </summary>
internal sealed class PressureProbes(PorousBody porous)
{
    private readonly Touch[][] _touches =
    [
        .. porous.Body.Problem.Probes.Select(
            probe => Array.ConvertAll(Probes.Touching(porous.Body, probe), at => Touch.Of(at, porous.Conductances))),
    ];

    private Body Body => porous.Body;

    /// <summary>Collective. By probe, in the user's units.</summary>
    /// <param name="p">With its ghosts.</param>
    /// <param name="drains">False in an undrained step, in which all of the surface is sealed.</param>
    public double[] Read(FluidLoads loads, CellVector<double> p, bool drains)
    {
        // For each probe: the sum and the count of the prescribed values, of those in cells with fluid, and of those in any cell.
        double[] sums = Body.World.Together(() => _touches.SelectMany(touches =>
        {
            double[] prescribed = drains ? [.. touches.SelectMany(touch => Prescribed(touch, loads.Flow))] : [];
            double[] all = Array.ConvertAll(touches, touch => InCell(touch, loads, p, drains));
            double[] wet = [.. all.Where((_, n) => !porous.IsDry[Body.Cells.EntryOf(touches[n].Cell)])];
            return (double[])[prescribed.Sum(), prescribed.Length, wet.Sum(), wet.Length, all.Sum(), all.Length];
        }).ToArray());
        Body.World.AllReduce(sums, Reduction.Sum);
        return [.. sums.Chunk(6).Select(probe => probe.Chunk(2).First(kind => kind[1] > 0)).Select(kind => kind[0] / kind[1])];
    }

    private double InCell(Touch touch, FluidLoads loads, CellVector<double> p, bool drains)
    {
        int entry = Body.Cells.EntryOf(touch.Cell);
        double change = p[0, entry];
        for (int d = 0; d < 3; d++)
        {
            if (touch.Conductances[d] > 0)
            {
                Side side = Sides.Of(d, touch.Local[d] > 0);
                double fall = Outflow(touch.Cell, side, loads, p, drains) / touch.Conductances[d];
                change += Math.Abs(touch.Local[d]) * (side.Sign() * loads.Weight(d, entry) - fall);
            }
        }

        return (loads.Initial?[entry] ?? 0) + Body.Units.Stress * change;
    }

    private double Outflow(Index3 cell, Side side, FluidLoads loads, CellVector<double> p, bool drains)
    {
        int own = Body.Cells.EntryOf(cell);
        int other = Body.Cells.EntryOf(cell.Step(side.Axis(), side.Sign()));
        if (other < 0)
        {
            return drains && porous.Faces.NumberOf(cell, side) is >= 0 and int face ? loads.Outflow(face, p) : 0;
        }

        return side.IsUpper()
            ? loads.Upwards(side.Axis(), own, other, p[0, own] - p[0, other])
            : -loads.Upwards(side.Axis(), other, own, p[0, other] - p[0, own]);
    }

    // One value for each face through the point that has a pressure. It is taken just inside the face, as it may jump on the
    // edge.
    private IEnumerable<double> Prescribed(Touch touch, FlowSettings flow)
    {
        static double Inside(double local) => Math.Clamp(local, ProbeInCell.OnFace / 100 - 1, 1 - ProbeInCell.OnFace / 100);
        var inside = new Vec3(Inside(touch.Local.X), Inside(touch.Local.Y), Inside(touch.Local.Z));
        foreach (Side side in Sides.All.Where(side => side.Sign() * touch.Local[side.Axis()] >= 1 - 2 * ProbeInCell.OnFace))
        {
            if (porous.Faces.NumberOf(touch.Cell, side) is >= 0 and int number
                && porous.Faces.All[number] is { Conductance: > 0 } face)
            {
                PointBatch batch = Body.Fields.NewBatch();
                Body.Fields.Add(batch, touch.Cell, inside.With(side.Axis(), side.Sign()));
                double[] value = new double[PointBatch.Capacity];
                flow.Boundaries[face.Rule].Value.Evaluate(batch, value);
                yield return value[0];
            }
        }
    }

    /// <param name="Local">From −1 to 1 across the cell.</param>
    /// <param name="Conductances">By axis, from the cell's centre to a face.</param>
    private sealed record Touch(Index3 Cell, Vec3 Local, double[] Conductances)
    {
        public static Touch Of(ProbeInCell at, Conductances faces) =>
            new(at.Cell, at.Local, [.. Enumerable.Range(0, 3).Select(d => faces.HalfCell(at.Cell, d))]);
    }
}
