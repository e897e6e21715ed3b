using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Model;

namespace Msmfe.Flow.Steps;

/// <summary>The values of the coupled solver that were chosen by experiment.</summary>
internal static class FlowTuning
{
    public static Tuning Solver { get; } = Tuning.Default with
    {
        GmresUsualSteps = int.Parse(Environment.GetEnvironmentVariable("STEPS") ?? "20"),
    };

    /// <summary>The memory that flow adds to an elastic solve on this rank, fitted to measured runs.</summary>
    public static long FurtherBytes(Body body) => (200L + 40 * body.Problem.Traits.UnknownsPerCell) * body.Cells.Count;
}
