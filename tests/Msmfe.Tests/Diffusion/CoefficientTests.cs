using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Flow.Diffusion;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Diffusion;

internal sealed class CoefficientTests
{
    [TestCase("mobility = 2", 2, 2, 2)]
    [TestCase("mobility = [1, 0, \"3*cell\"]", 1, 0, 6)]
    [TestCase("mobility = [1, 2, 0]\norientation = { axis = [0, 0, 1] }", 0, 2, 1)]
    [TestCase("mobility = [1, 2, 3]\norientation = { quaternion = [1, 1, 1, 1] }", 3, 1, 2)]
    [TestCase("mobility = [1, 1e-12, 3]\norientation = { euler = [1.5708, 0, 0] }", 1e-12, 1, 3)]
    [TestCase("mobility = [5, 5, 1]\norientation = { euler = [\"x\", 0, 0] }", 5, 5, 1)]
    public void TheValuesLieAlongTheGridsAxes(string keys, double x, double y, double z)
    {
        Problem problem = Read(keys);
        Assert.That(problem.Warnings, Is.Empty);
        double[][] values = Sample(problem, SingleRank.Instance);
        Assert.That(values.Select(axis => axis[^1]), Is.EqualTo(new[] { x, y, z }).Within(1e-10).Percent);
    }

    [TestCase("", "has no mobility, which is needed in the cell (8, 0, 0)")]
    [TestCase("mobility = [1, \"8 - x\", 1]", "is -0.5 in the cell (8, 0, 0)")]
    [TestCase("mobility = [1, 2, 2]\norientation = { axis = [1, 1, 0] }", "a full tensor in the cell (8, 0, 0)")]
    [TestCase("mobility = [1, 1e-8, 1e-10]\norientation = { euler = [0, 0.5, 0] }", "sees only the gradient across their face")]
    public void BadValuesAreRefusedOnAllRanks(string keys, string cause)
    {
        string[] messages = ThreadRanks.Run(
            3, world => Assert.Throws<MsmfeException>(() => Sample(Read(keys), world))!.Finding.InWords());
        Assert.That(messages, Has.All.StartWith("a.toml:10: ").And.All.Contain("\"shale\"").And.All.Contain(cause));
    }

    private static double[][] Sample(Problem problem, ICommunicator world) =>
        Coefficient.Sample(BodyBuilder.Build(problem, new RunContext(world)), "mobility", material => material.Mobility);

    private static Problem Read(string keys) => ProblemFile.Parse(
        $"""
        [constants]
        cell = 2
        [grid]
        cells = [9, 1, 1]
        size = [9, 1, 1]
        [[material]]
        young = 1
        poisson = 0.3
        mobility = 1
        [[material]]
        name = "shale"
        where = "x > 8"
        young = 1
        poisson = 0.3
        {keys}
        """, "a.toml", "");
}
