using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Discretizations;
using Msmfe.Elasticity.Mixed.Recovery;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Trilinear.Recovery;

/// <summary>A <see cref="TrilinearSolve"/> as a method of its own, with all fields and the whole summary.</summary>
internal sealed class RecoveredSolve(TrilinearSolve solve, RunContext context) : IDiscreteSolve
{
    private TrilinearResults? _results;

    public bool IsErrorSmall => solve.IsErrorSmall;

    public void StartFrom(Action<IUnknowns> fill) => solve.StartFrom(fill);

    public Convergence Iterate(StoppingRule rule) => solve.Iterate(rule);

    public Solution Recover(Convergence convergence, bool keepInterior)
    {
        context.Observer?.Stage("stress recovery");
        using var timing = context.Profiler["recovery"].Time();
        ForceScale.RequireRepresentable(solve.LargestLoad);
        _results ??= new TrilinearResults(solve, new Arena());
        _results.Recover(solve);
        return new Solution(Summarize(_results, convergence), _results, keepInterior ? _results : null);
    }

    private SolveSummary Summarize(TrilinearResults cells, Convergence convergence)
    {
        Body body = solve.Body;
        TrilinearSystem system = solve.System;
        using var scratch = new Arena();
        CellVector<double> spare = system.Layout.NewVector<double>(scratch);
        CellVector<double> residual = system.Layout.NewVector<double>(scratch);
        solve.AddLoads(spare);
        residual.AddMultiple(-1, spare);
        system.Elements.AddAllRows(1, cells.Elements.Displacement, residual, context.Profiler["recovery/halo"]);

        // What is left at the components that no support holds is out of balance.
        var scale = new ForceScale(body);
        spare.CopyFrom(residual);
        system.Supports.ClearFixed(spare);
        for (int node = 0; node < system.Nodes.Count; node++)
        {
            scale.AddImbalance(spare.VectorAt(node));
        }

        double energy = 0;
        SymmetricTensor stress = default;
        foreach ((Index3 cell, int place, int entry) in body.Cells.Owned)
        {
            energy += body.Sizes.Volume(cell) * cells.EnergyDensity[0, entry];
            stress += body.Sizes.Volume(cell) * SymmetricTensor.At(cells.Stress, entry);
            scale.AddCell(cells, cell, place, entry);
        }

        double[] sums = [energy, .. stress.ToArray()];
        body.World.AllReduce(sums, Reduction.Sum);
        (bool isStrained, double equilibriumError) = scale.Judge(sums[0], solve.LargestLoad);
        var balance = new NodeBalance(cells.Elements, solve.Loading, residual, spare);
        var surface = new SurfaceTotals(cells.Elements, solve.Loading, balance);
        double toMeanStress = body.Units.Stress * Math.Pow(body.Units.Length, 3) / body.Grid.Volume;
        var summary = new SolveSummary
        {
            Convergence = convergence,
            StrainEnergy = body.Units.Force * sums[0],
            StabilizationEnergyFraction = 0,
            Sides = surface.BySide(),
            Boundaries = surface.ByEntry(),
            EquilibriumError = equilibriumError,
            MeanStress = Array.ConvertAll(sums[1..], sum => toMeanStress * sum),
            Probes = Probes.Evaluate(body, cells, solve.Loading),
        };
        return DerivedTotals.AddTo(summary, cells, solve.Loading, isStrained);
    }
}
