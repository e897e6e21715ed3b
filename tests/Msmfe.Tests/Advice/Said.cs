using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Elasticity.Verification;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.ProblemFiles;
using Msmfe.Tests.Support;
using Msmfe.Tests.Supports;

namespace Msmfe.Tests.Advice;

/// <summary>The warnings that a check gives, which must be the same on any number of ranks.</summary>
internal static class Said
{
    public static Problem Fault(string name, params string[] overrides) =>
        ProblemFile.Load(Checkout.PathOf($"tests/faults/{name}.toml"), overrides);

    public static List<string> Of(string text, params string[] overrides) => Of(ProblemText.Parse(text, overrides));

    public static List<string> Of(Problem problem)
    {
        List<string> alone = Check(problem, SingleRank.Instance);
        foreach (int ranks in (int[])[3, 8])
        {
            Assert.That(ThreadRanks.Run(ranks, world => Check(problem, world)), Is.All.EqualTo(alone), $"on {ranks} ranks");
        }

        return alone;
    }

    public static SolveSummary Solve(Problem problem)
    {
        using var simulation = Simulation.Create(problem, new RunContext(SingleRank.Instance));
        return simulation.Solve().Summary;
    }

    private static List<string> Check(Problem problem, ICommunicator world)
    {
        var verdict = new Verdict();
        var context = new RunContext(world) { Observer = verdict };
        Simulation.Check(ManufacturedSolution.Apply(Cropping.Apply(problem, world)), context);
        return verdict.Warnings;
    }
}
