using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Model;

namespace Msmfe.Flow.Steps;

/// <summary>The values of the coupled solver that were chosen by experiment.</summary>
internal static class FlowTuning
{
    /// <summary>
    /// Most steps gain a digit in two iterations, and lose little by a restart. Short cycles keep their basis, and so their memory,
    /// small. A cycle that gains less goes on.
    /// </summary>
    public static Tuning Solver { get; } = Tuning.Default with { GmresUsualSteps = 4, GmresRestartReduction = 0.05 };

    /// <summary>The memory that flow adds to an elastic solve on this rank, fitted to measured runs.</summary>
    public static long FurtherBytes(Body body) => (200L + 40 * body.Problem.Traits.UnknownsPerCell) * body.Cells.Count;
}
