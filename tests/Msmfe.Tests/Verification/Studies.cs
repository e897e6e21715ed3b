using Msmfe.Cli.Studies;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Verification;

namespace Msmfe.Tests.Verification;

/// <summary>Solves problems that have an exact displacement, as <c>converge</c> does.</summary>
internal static class Studies
{
    public static Level Run(Problem problem, ICommunicator? world = null) =>
        Level.Solve(problem, new RunContext(world ?? SingleRank.Instance)).Level;

    public static SolutionErrors Errors(Problem problem, ICommunicator? world = null) => Run(problem, world).Errors!;

    /// <summary>Each error's order of convergence, in that error's place.</summary>
    public static SolutionErrors Orders(SolutionErrors coarse, SolutionErrors halved)
    {
        double[] p = [.. coarse.Values.Zip(halved.Values, (before, after) => Math.Log2(before / after))];
        TestContext.Out.WriteLine($"Orders: {string.Join(", ", p.Select(order => $"{order:F2}"))}");
        return new SolutionErrors(p[0], p[1], p[2], p[3], p[4]);
    }
}
