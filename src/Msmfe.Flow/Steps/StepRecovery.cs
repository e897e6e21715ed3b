using System.Diagnostics.CodeAnalysis;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Mixed;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Mixed.Recovery;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Results;
using Msmfe.Flow.Coupling;

namespace Msmfe.Flow.Steps;

/// <summary>
/// Finds a step's stresses, with its pore pressure as a load, and adds the fluid's fields. Its methods are collective.
/// </summary>
internal sealed class StepRecovery(MixedSystem elastic, PorousBody porous, StepSolver solver, RunContext context)
{
    private readonly PressureProbes _probes = new(porous);

    /// <param name="body">With the loads of this step.</param>
    /// <param name="drains">False in an undrained step.</param>
    /// <returns>Its cells have room for the flux, which is still zero.</returns>
    [SuppressMessage("Reliability", "CA2000", Justification = "The arena and the results pass to the caller.")]
    public Solution Recover(MixedBody body, Loading loading, FluidLoads loads, Convergence convergence, bool drains)
    {
        using var timing = context.Profiler["recovery"].Time();
        CellVector<double> p = solver.Pressure;
        double[] swelling = new double[body.Cells.Count];
        double[] pressure = new double[body.Cells.Count];
        for (int entry = 0; entry < pressure.Length; entry++)
        {
            swelling[entry] = porous.Biot[entry] * body.Units.Stress * p[0, entry];
            pressure[entry] = (loads.Initial?[entry] ?? 0) + body.Units.Stress * p[0, entry];
        }

        Loading wet = loading.WithPorePressure(swelling);
        var memory = new Arena();
        CellVector<double> x = body.Layout.NewVector<double>(memory);
        x.CopyFrom(solver.Unknowns.U);
        x.UpdateGhosts(body.Cells, context.Profiler["recovery/halo"]);
        var cells = new MixedResults(body, memory, x, keepInterior: false);
        SolveSummary summary;
        using (var scratch = new Arena())
        {
            var totals = new RecoveryTotals(body, wet, cells, scratch);
            elastic.Discretization.Recover(wet, cells, solver.Unknowns.P, totals, scratch);
            summary = totals.Summarize(convergence, Math.Max(solver.LargestLoad, LargestPush(body, swelling)));
        }

        double[] timesBiot = loads.Initial is null
            ? swelling
            : [.. pressure.Select((value, entry) => value * porous.Biot[entry])];
        cells.KeepFlow(pressure, timesBiot);
        double[] probed = _probes.Read(loads, p, drains);
        summary = summary with
        {
            Probes = [.. summary.Probes.Select((probe, n) => probe with { PorePressure = probed[n] })],
            Compression = null,
        };

        var solution = new Solution(summary, cells, null);
        return loading.Case.Load.MeanStrain is { } strain ? WholeDisplacement.Of(solution, strain) : solution;
    }

    // Roughly the largest force of the pressure on a face. A body that swells freely has no stress to judge its balance by.
    private static double LargestPush(Body body, double[] swelling)
    {
        double largest = 0;
        foreach ((_, int place, int entry) in body.Cells.Owned)
        {
            ref readonly CellMaterial material = ref body.Materials.At(place);
            double push = Math.Abs(swelling[entry]) * material.Bulk / (material.Bulk + material.Shear);
            largest = push > largest ? push : largest;
        }

        return body.World.Max(largest) / body.Units.Stress;
    }
}
