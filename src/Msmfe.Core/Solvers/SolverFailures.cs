using Msmfe.Core.Faults;

namespace Msmfe.Core.Solvers;

/// <summary>What ends a solve early. All ranks see it at once, in the result of a reduction.</summary>
internal static class SolverFailures
{
    public static MsmfeException Breakdown() => new MsmfeException(FailureKind.NotConverged, new SolverBreakdown()).Everywhere();

    public static MsmfeException Overflow() => new MsmfeException(FailureKind.NotConverged, new SolverOverflow()).Everywhere();
}
