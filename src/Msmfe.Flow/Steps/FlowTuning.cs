using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Model;

namespace Msmfe.Flow.Steps;

/// <summary>The values of the coupled solver that were chosen by experiment.</summary>
internal static class FlowTuning
{
    /// <summary>
    /// A load below this is none. A pressure that decays step by step, or a pulse's tail, would otherwise underflow.
    /// </summary>
    public const double NegligibleLoad = 1e-100;

    /// <summary>
    /// Most solves gain a digit in two iterations, and are then as fast with a basis of two steps as with all. That saves half of
    /// their memory. A slower solve keeps its steps.
    /// </summary>
    public static Tuning Solver { get; } = Tuning.Default with { GmresForgettingRate = 0.55 };

    /// <summary>The memory that flow adds to an elastic solve on this rank, fitted to measured runs.</summary>
    public static long FurtherBytes(Body body) => (280L + 20 * body.Problem.Traits.UnknownsPerCell) * body.Cells.Count;
}
