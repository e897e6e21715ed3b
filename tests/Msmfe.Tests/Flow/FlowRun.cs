using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Flow;
using Msmfe.Flow.Steps;
using Msmfe.Tests.ProblemFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Flow;

/// <summary>One step's results, with its fields on the whole grid, x fastest and a cell's components adjacent.</summary>
internal sealed record SolvedStep(double Time, SolveSummary Summary, FluidBalance Fluid, Dictionary<ResultField, double[]> Fields)
{
    public double[] Pressure => Fields[ResultField.PorePressure];

    public double ProbedPressure => Summary.Probes[0].PorePressure!.Value;
}

/// <summary>Takes problems with flow through their steps, on ranks that are threads.</summary>
internal static class FlowRun
{
    private static readonly ResultField[] Kept =
    [
        ResultField.PorePressure, ResultField.Displacement, ResultField.Stress, ResultField.Strain, ResultField.EffectiveStress,
        ResultField.DarcyFlux,
    ];

    public static SolvedStep[] Of(string text, params string[] overrides) => Of(ProblemText.Parse(text, overrides));

    /// <summary>Fails unless every step converges.</summary>
    public static SolvedStep[] Of(Problem problem, int ranks = 1)
    {
        Dictionary<ResultField, double[]>[] fields =
        [
            .. problem.Flow!.Times.Select(
                _ => Kept.ToDictionary(field => field, field => new double[field.Components * problem.Grid.Cells.Product])),
        ];
        SolvedStep[] steps = ThreadRanks.Run(ranks, world =>
        {
            using var simulation = CoupledSimulation.Create(problem, new RunContext(world));
            return Array.ConvertAll(fields, own =>
            {
                StepResult step = simulation.Advance();
                Array.ForEach(Kept, field => Gather(step.Solution.Cells, field, own[field]));
                return new SolvedStep(step.Time, step.Solution.Summary, step.Fluid, own);
            });
        })[0];
        Assert.That(steps.Select(step => step.Summary.Convergence.Converged), Is.All.True);
        return steps;
    }

    /// <summary>Writes this rank's cells.</summary>
    public static void Gather(ICellResults cells, ResultField field, double[] whole)
    {
        foreach (Index3 start in cells.Block.Count == 0 ? [] : cells.Block.Layer(Side.XMinus).Cells())
        {
            int first = field.Components * cells.Grid.Box.Offset(start);
            cells.ReadRow(field, start.Y, start.Z, whole.AsSpan(first, field.Components * cells.Block.Size.X));
        }
    }

    /// <summary>The largest difference, over the largest expected value.</summary>
    public static double Misfit(IEnumerable<double> found, IEnumerable<double> expected) =>
        found.Zip(expected, (a, b) => Math.Abs(a - b)).Max() / expected.Max(Math.Abs);
}
