using Msmfe.Core.Faults;

namespace Msmfe.Core.Solvers;

/// <summary>What ends a solve early. All ranks see it at once, in the result of a reduction.</summary>
internal static class SolverFailures
{
    public static MsmfeException Breakdown() => new MsmfeException(
        FailureKind.NotConverged,
        "the solver broke down: the model can move without straining, or its stiffnesses or cell sizes differ by too many "
        + "orders of magnitude; check the supports, and make very soft materials void").Everywhere();

    public static MsmfeException Overflow() => new MsmfeException(
        FailureKind.NotConverged, "the forces overflow; choose units in which loads and moduli are nearer to 1").Everywhere();
}
