using Msmfe.Elasticity.Results;

namespace Msmfe.Flow.Steps;

/// <summary>The outcome of one time step. It outlives the simulation that made it.</summary>
/// <param name="Index">Counted from 0.</param>
/// <param name="Time">When the step ends.</param>
internal sealed record StepResult(int Index, double Time, Solution Solution, FluidBalance Fluid);
