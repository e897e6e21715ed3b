using Msmfe.Problems;
using Msmfe.Results;
using Msmfe.Runtime;

namespace Msmfe;

/// <summary>How one solve differs from the plain one.</summary>
internal sealed record SolveOptions
{
    /// <summary>The simulation's problem with other loads and boundary values; all else must be the same.</summary>
    public Problem? LoadCase { get; init; }

    /// <summary>Collective. Fills in the starting guess, in place of zero.</summary>
    public Action<IUnknowns>? Start { get; init; }

    public bool KeepInterior { get; init; }
}

/// <summary>A problem that is set up and ready for any number of load cases. All its methods are collective.</summary>
internal sealed class Simulation : IDisposable
{
    public required ModelSummary Model { get; init; }

    /// <summary>Makes every check of the input that a solve would make, without the set-up.</summary>
    public static ModelSummary Check(Problem problem, RunContext context) => throw new NotImplementedException();

    public static Simulation Create(Problem problem, RunContext context) => throw new NotImplementedException();

    /// <summary>Throws <see cref="FailureKind.NotConverged"/> only on a breakdown; else see <see cref="Convergence.Converged"/>.</summary>
    public Solution Solve(SolveOptions? options = null) => throw new NotImplementedException(Model.ToString());

    public IReducedSystem Assemble() => throw new NotImplementedException(Model.ToString());

    public void Dispose()
    {
    }
}
