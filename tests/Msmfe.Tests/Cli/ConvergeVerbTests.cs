using System.Globalization;
using Msmfe.Core.Faults;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Cli;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class ConvergeVerbTests : IDisposable
{
    // A confined column under its own weight: σ_zz = z − 1, and with λ + 2μ = 1 the energy is 1/6 and the top sinks by ½.
    private const string Column = """
        [grid]
        cells = [2, 2, 2]
        size = [1, 1, 1]
        [[material]]
        lambda = 0.5
        mu = 0.25
        [[boundary]]
        side = ["x-", "x+", "y-", "y+", "z-"]
        roller = true
        [load]
        body_force = [0, 0, -1]
        [[probe]]
        name = "middle"
        point = [0.5, 0.5, 0.5]
        """;

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Test]
    public void ReportsErrorsAndRatesAsATableACsvAndAPlot([Values(1, 2)] int ranks)
    {
        string[] words = Words(Checkout.PathOf("examples/paper-example-1.toml"));
        CommandResult result =
            (ranks == 1 ? MsmfeCommand.RunInProcess(words) : new MsmfeCommand(words) { Ranks = ranks }.Run()).Succeeded();
        Assert.That(result.Out, Does.Match(@"16 x 16 x 16 +\d\.\d{3}e-02 +1\.0\d"));
        Assert.That(result.Error, Does.Not.Contain("rate"));
        Dictionary<string, double> finest = FinestRow();
        Assert.That((finest["h"], finest["unknowns"]), Is.EqualTo((1 / 16.0, 6.0 * 4096)));
        Assert.That(finest["stress_rate"], Is.EqualTo(1).Within(0.1));
        Assert.That(finest["centre_displacement_rate"], Is.EqualTo(2).Within(0.1));
        Assert.That(File.ReadAllBytes(_scratch.PathOf("out/convergence.png"))[1..4], Is.EqualTo("PNG"u8.ToArray()));
        Assert.That(_scratch.PathOf("out/finest.pvtr"), Does.Exist);
    }

    [Test]
    public void ExtrapolatesWithoutAnExactSolution()
    {
        CommandResult result = MsmfeCommand.RunInProcess(Words(_scratch.Write("column.toml", Column), "--no-fields")).Succeeded();
        Dictionary<string, double> finest = FinestRow();
        Assert.That(finest["strain_energy"], Is.Not.EqualTo(1 / 6.0).Within(1e-3));
        Assert.That(finest["strain_energy_rate"], Is.EqualTo(2).Within(1e-3));
        Assert.That(finest["strain_energy_extrapolated"], Is.EqualTo(1 / 6.0).Within(1e-6));
        Assert.That(finest["middle.displacement.z_extrapolated"], Is.EqualTo(-0.375).Within(1e-5));
        Assert.That(result.Out, Does.Match(@"z-\.force\.z +1 +1 +1 +settled +1\n").And.Not.Contain("z-.force.x"));
        Assert.That(_scratch.PathOf("out/finest.pvtr"), Does.Not.Exist);
    }

    [Test]
    public void FollowsNamedBoundariesAndTheFailureLoad()
    {
        string post = _scratch.Write("post.toml", """
            grid = { cells = [1, 1, 4], size = [1, 3, 8] }
            material = [{ young = 10, poisson = 0 }, { where = 'z > 6', void = true }]
            boundary = [{ side = 'z-', displacement = [0, 0, 0] }, { name = 'top', side = 'z+', depth = 2, force = [0, 0, -1] }]
            [failure]
            """);
        MsmfeCommand.RunInProcess(Words(post, "--no-fields")).Succeeded();
        Assert.That(FinestRow()["boundaries.top.stiffness"], Is.EqualTo(10.0 * 3 / 6).Within(1e-6));
        Assert.That(FinestRow()["failure.load"], Is.EqualTo(0.007 * 10 * 3).Within(1e-6));
    }

    [Test]
    public void CopesWithNothingToPlot()
    {
        MsmfeCommand.RunInProcess(Words(_scratch.Write("column.toml", Column), "--set", "load.body_force=[0, 0, 0]")).Succeeded();
        Assert.That(FinestRow()["strain_energy_extrapolated"], Is.Zero);
    }

    [Test]
    public void WarnsOfAnExactSolutionThatContradictsASupport()
    {
        string[] clamp = ["--set", "boundary.0.side=x+", "--set", "boundary.0.displacement=[0, 0, 0]", "--levels", "2"];
        CommandResult result =
            MsmfeCommand.RunInProcess(Words(Checkout.PathOf("examples/paper-example-1.toml"), clamp)).Succeeded();
        Assert.That(result.Error, Does.Contain("warning: the last rate is well below 1"));
    }

    [Test]
    public void ExplainsTheDisplacementErrorOfAFreeBody()
    {
        string[] free = ["--set", "boundary.0.side=all", "--set", "boundary.0.traction=exact", "--levels", "2"];
        string[] words = Words(Checkout.PathOf("examples/paper-example-1.toml"), free);
        Assert.That(MsmfeCommand.RunInProcess(words).Succeeded().Error, Does.Contain("by a rigid motion"));
    }

    [Test]
    public void TheScaledMethodWarnsOnlyWhereTheShearModulusVaries([Values(1, 2)] int example)
    {
        string[] words =
            Words(Checkout.PathOf($"examples/paper-example-{example}.toml"), "--method", "msmfe1-scaled", "--levels", "2");
        Assert.That(MsmfeCommand.RunInProcess(words).Succeeded().Error.Split("shear modulus"), Has.Length.EqualTo(example));
    }

    [Test]
    public void ShowsTheCoarserGridsWhenAFinerOneFails()
    {
        // Only the third grid has cell centres this near the top.
        string path = _scratch.Write("column.toml", Column.Replace("mu = 0.25", "mu = 'sqrt(0.9 - z)'"));
        CommandResult result = MsmfeCommand.RunInProcess(Words(path));
        Assert.That(result.ExitCode, Is.EqualTo((int)FailureKind.BadInput));
        Assert.That(result.Out, Does.Contain("4 x 4 x 4").And.Not.Contain("8 x 8 x 8"));
    }

    [TestCase("1", FailureKind.BadInput, "at least 2")]
    [TestCase("40", FailureKind.BadInput, "no machine")]
    [TestCase("13", FailureKind.Environment, "memory")]
    public void RefusesLevelsThatCannotBeRun(string levels, FailureKind kind, string cause) => Assert.That(
        MsmfeCommand.RunInProcess(Words(_scratch.Write("column.toml", Column), "--levels", levels)).FailedWith(kind),
        Does.Contain(cause));

    private string[] Words(string problem, params string[] more) =>
        ["converge", problem, "--quiet", "--output", _scratch.PathOf("out"), .. more];

    private Dictionary<string, double> FinestRow()
    {
        string[] lines = File.ReadAllLines(_scratch.PathOf("out/convergence.csv"));
        return lines[0].Split(',').Zip(lines[^1].Split(',')).Where(cell => cell.Second != "")
            .ToDictionary(cell => cell.First, cell => double.Parse(cell.Second, CultureInfo.InvariantCulture));
    }
}
