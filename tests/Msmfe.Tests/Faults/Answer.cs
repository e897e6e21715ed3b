using Msmfe.Cli.Studies;
using Msmfe.Core.Mesh;
using Msmfe.Core.Runs;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Elasticity.Verification;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.ProblemFiles;
using Msmfe.Tests.Support;
using Msmfe.Tests.Supports;

namespace Msmfe.Tests.Faults;

/// <summary>What a converged solve of a problem file tells its user.</summary>
internal sealed record Answer(SolveSummary Summary, SolutionErrors? Errors, IReadOnlyList<string> Warnings)
{
    /// <summary>Places in a probe's stress.</summary>
    public const int Xx = 0, Yy = 1, Zz = 2, Xy = 3, Yz = 4, Xz = 5;

    public static Answer To(string text, params string[] overrides) => To(ProblemText.Parse(text, overrides), 1);

    /// <param name="path">From the checkout's root.</param>
    public static Answer ToFile(string path, int ranks, params string[] overrides) =>
        To(ProblemFile.Load(Checkout.PathOf(path), overrides), ranks);

    public static Answer To(Problem problem, int ranks) => ThreadRanks.Run(ranks, world =>
    {
        var said = new Verdict();
        Level level = Level.Solve(problem, new RunContext(world) { Observer = said }).Level;
        return new Answer(level.Summary, level.Errors, said.Warnings);
    })[0];

    public Vec3 Displacement(string probe) => Probe(probe).Displacement;

    public IReadOnlyList<double> Stress(string probe) => Probe(probe).Stress;

    public SideResult On(Side side) => Summary.Sides[(int)side];

    private ProbeResult Probe(string name) => Summary.Probes.Single(probe => probe.Name == name);
}
