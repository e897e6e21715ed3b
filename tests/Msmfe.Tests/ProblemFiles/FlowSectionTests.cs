using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.Checkpoints;
using static Msmfe.Tests.ProblemFiles.ProblemText;

namespace Msmfe.Tests.ProblemFiles;

internal sealed class FlowSectionTests
{
    // Nine lines, which end in [flow].
    private const string Porous = Cuboid + "mobility = 2\ndensity = 1\n[flow]\n";
    private const string OneStep = Porous + "steps = [1]\n";
    private const string Top = "[[boundary]]\nside = 'z+'\n";

    [TestCase("steps = [0, 0.5, '2 * 1']", new[] { 0, 0.5, 2 })]
    [TestCase("steps = [1, 2]\nundrained = true", new[] { 0.0, 1, 2 })]
    [TestCase("steps = [0, 1]\nundrained = true", new[] { 0.0, 1 })]
    [TestCase("end = 1\ncount = 5", new[] { 0.2, 0.4, 0.6, 0.8, 1 })]
    [TestCase("end = 70\ncount = 3\ngrowth = 2\nundrained = true", new[] { 0.0, 10, 30, 70 })]
    [TestCase("end = 7\ncount = 3\ngrowth = 0.5", new[] { 4.0, 6, 7 })]
    public void TheStepsEndAtTheseTimes(string keys, double[] times) =>
        Assert.That(Parse(Porous + keys).Flow!.Times, Is.EqualTo(times));

    [TestCase("write_fields = 3", new[] { 2, 5, 6 })]
    [TestCase("write_fields = 3\nundrained = true", new[] { 0, 3, 6, 7 })]
    [TestCase("write_fields = [0.3, 0.11]", new[] { 1, 2, 6 })]
    [TestCase("write_fields = 'last'", new[] { 6 })]
    public void TheseStepsWriteTheirFields(string keys, int[] steps) =>
        Assert.That(Parse($"{Porous}end = 0.7\ncount = 7\n{keys}").Flow!.FieldSteps, Is.EquivalentTo(steps));

    [Test]
    public void TheFluidsConditionsLeaveTheSupportsAlone()
    {
        Problem problem = Parse(
            $"{OneStep}{Top}roller = true\npore_pressure = 3\n{Top}flux = 1\nwhere = 'x < 0.5'\nname = 'well'\n"
            + "[[boundary]]\nside = ['x-', 'x+']\nflux = 'normal_x * t'\n",
            "boundary.well.flux=7");

        Assert.That(problem.Boundaries.Select(Describe), Is.EqualTo((string[])["z+: t0 t0 u0"]));
        Assert.That(
            problem.Flow!.Boundaries.Select(rule => $"{rule.Faces.Name} {rule.Kind} {ValueOf(rule.Value.AtTime(2))}"),
            Is.EqualTo((string[])[" Pressure 3", "well Flux 7", " Flux -2", " Flux 2"]));
        Assert.That(problem.Warnings, Is.Empty);
    }

    [Test]
    public void AnEntryThatIsHiddenFromTheFluidIsPointedOut() => Assert.That(
        Parse($"{OneStep}{Top}pressure = 1\npore_pressure = 0\n{Top}flux = 1\n").Warnings.Single(),
        Does.StartWith("p.toml:11: this boundary has no effect on the fluid"));

    [Test]
    public void LoadsKnowTheTimeUnlessTheUserHasAnotherT()
    {
        const string Text = $"{OneStep}{Top}force = [0, 0, '2 * t']\n";
        static double Force(Problem problem) => ValueOf(problem.Boundaries[0].Components[2]!.Value.AtTime(4));

        Assert.That(Force(Parse(Text)), Is.EqualTo(8));
        Assert.That(Force(Parse($"{Text}[constants]\nt = 5")), Is.EqualTo(10));
    }

    [TestCase(Porous, "p.toml:9: [flow] has no steps")]
    [TestCase(Porous + "steps = []", "one or more times")]
    [TestCase(Porous + "steps = [1, 1]", "steps must increase, but 1 follows 1")]
    [TestCase(Porous + "steps = [-1, 1]", "the run starts at 0")]
    [TestCase(Porous + "steps = [0]\nundrained = false", "undrained is false")]
    [TestCase(Porous + "end = 1", "has only end")]
    [TestCase(Porous + "end = 1\ncount = 1e6", "from 1 to 100,000")]
    [TestCase(Porous + "end = 1\ncount = 5000\ngrowth = 2", "the shortest of 5,000 steps is lost")]
    [TestCase(Porous + "end = 1\ncount = 100\ngrowth = 0.5", "the shortest of 100 steps is lost")]
    [TestCase(OneStep + "count = 2", "count cannot stand beside steps (p.toml:10)")]
    [TestCase(OneStep + "dt = 2", "give end and count")]
    [TestCase(OneStep + "write_fields = 0.5", "a list of times")]
    [TestCase(OneStep + "write_fields = 'first'", "\"last\" or \"all\"")]
    [TestCase(OneStep + "write_fields = [2]", "the steps run from 0 to 1")]
    [TestCase(OneStep + "fluid_density = 1000", "no effect without gravity")]
    [TestCase(OneStep + "initial_pressure = 't'", "The time t is known only")]
    [TestCase(OneStep + "[load]\ninitial_stress = ['t', 0, 0, 0, 0, 0]", "The time t is known only")]
    [TestCase(OneStep + Top + "spring = [0, 0, 't']", "The time t is known only")]
    [TestCase(OneStep + Top + "flux = 1\nwhere = 'x < t'", "The time t is known only")]
    [TestCase(OneStep + Top + "force = [0, 0, 't * x']", "cannot vary with position")]
    [TestCase(OneStep + Top + "flux = 1\npore_pressure = 0", "cannot both be prescribed")]
    [TestCase(OneStep + Top + "drained = true", "Write pore_pressure = 0")]
    [TestCase(OneStep + "[[case]]\nname = 'a'", "[[case]] cannot stand beside [flow]")]
    [TestCase(OneStep + "[exact]\ndisplacement = [0, 0, 0]", "[exact] cannot stand beside [flow]")]
    [TestCase(OneStep + "[load]\npore_pressure = 1", "load.pore_pressure cannot stand beside [flow]")]
    [TestCase(OneStep + "[load]\nmean_stress = { xx = 1 }", "mean_stress cannot stand beside [flow]")]
    [TestCase(Cuboid + "permeability = 1", "the permeability over the fluid's viscosity")]
    [TestCase(Cuboid + Top + "pore_pressure = 0", "it needs [flow]")]
    [TestCase(Cuboid + Top + "pressure = 't'", "The time t is known only")]
    public void BadInputIsRefused(string text, string message) => Assert.That(Refusal(() => Parse(text)), Does.Contain(message));

    [TestCase("material.0.mobility=3", "the materials")]
    [TestCase("material.0.storage=3", "the materials")]
    [TestCase("boundary.0.flux=2*t", "the boundary conditions")]
    [TestCase("boundary.0={side='z+',pore_pressure='t'}", "the boundary conditions")]
    [TestCase("boundary.0.where=x>0.5", "the boundary conditions")]
    [TestCase("flow.source=1", "the loads")]
    [TestCase("flow.initial_pressure=1", "the loads")]
    [TestCase("flow.fluid_density=1", "the loads")]
    [TestCase("flow.steps=[1,2]", "")]
    [TestCase("flow.write_fields=last", "")]
    public void TheFingerprintSeesWhatChangesTheFlow(string setting, string part)
    {
        static Fingerprint Of(params string[] settings) => Fingerprint.Of(
            "solve", Parse($"{OneStep}{Top}flux = 't'\n[load]\ngravity = [0, 0, -1]", settings), SingleRank.Instance);

        Assert.That(string.Concat(Of().Differences(Of(setting))), Is.EqualTo(part));
    }
}
