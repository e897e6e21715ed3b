using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Support;
using static Msmfe.Tests.ProblemFiles.ProblemText;

namespace Msmfe.Tests.ProblemFiles;

internal sealed class ProblemFileTests
{
    [Test]
    public void AReferenceProblemIsReadAsWritten()
    {
        string path = Checkout.PathOf("tests/reference/mixed-msmfe0-exact.toml");
        Problem problem = ProblemFile.Load(path);

        Assert.That((problem.Method, problem.Coupling), Is.EqualTo((Method.Msmfe0, RotationCoupling.Exact)));
        Assert.That(problem.Grid.X.Nodes.ToArray(), Is.EqualTo(new[] { 2.381, 2.656, 2.784, 3.014, 3.258, 3.406 }));
        Assert.That(problem.Materials[1].Origin, Is.EqualTo($"{path}:13"));
        Assert.That(problem.Materials[1].Where!.Origin, Is.EqualTo($"{path}:14: where"));
        Assert.That(problem.Materials[1].Elasticity!.Constants[6 + 3].ConstantValue, Is.EqualTo(1.209));
        Assert.That(Describe(problem.Boundaries[1]), Is.EqualTo("x+: u0 t0 t0"));
        Assert.That(problem.Boundaries[1].Origin, Is.EqualTo($"{path}:21"));
        Assert.That(ValueOf(problem.Load.BodyForce![0]), Is.EqualTo(1.138 + 0.349 * 2 - 0.639 * 3).Within(1e-14));
        Assert.That(problem.Solver, Is.EqualTo(new SolverSettings(1e-10)));
        Assert.That(problem.Warnings, Is.Empty);
    }

    [TestCase("cells = [2, 1, 1]\nsize = [3, 1, 1]", new[] { 0, 1.5, 3 })]
    [TestCase("cells = 2.0\nspacing = 0.25\norigin = [-1, 0, 0]", new[] { -1, -0.75, -0.5 })]
    [TestCase("cells = [3, 1, 1]\nsize = 7\ngrading = [4, 1, 1]", new[] { 0.0, 1, 3, 7 })]
    [TestCase("x = [1, 2, \"2 * L\"]\ncells = [2, 5, 5]\nsize = [5, 1, 1]", new[] { 1.0, 2, 6 })]
    [TestCase("x = [1, 2, 4]\ncells = 5\nspacing = 1", new[] { 1.0, 2, 4 })]
    [TestCase("cells = [\"L * 0.1 / 0.1 - 1\", 1, 1]\nsize = \"L\"", new[] { 0, 1.5, 3 })]
    public void EveryFormOfGridGivesItsNodes(string grid, double[] nodes) =>
        Assert.That(
            Parse($"[constants]\nL = 3\n[grid]\n{grid}\n{Steel}").Grid.X.Nodes.ToArray(), Is.EqualTo(nodes).Within(1e-14));

    [Test]
    public void ConstantsUseEarlierOnesAndKeepTheirCase()
    {
        Problem problem = Parse(SmallGrid + "[constants]\nG = 4\ng = \"G / 8\"\n[[material]]\nbulk = \"g\"\nshear = \"G * z\"");

        Assert.That(problem.Materials[0].Elasticity!.Form, Is.EqualTo(ElasticityForm.BulkShear));
        Assert.That(problem.Materials[0].Elasticity!.Constants.Select(ValueOf), Is.EqualTo(new[] { 0.5, 12 }));
    }

    [Test]
    public void ConstantsComeInTheOrderOfTheFormAndNotOfTheFile() =>
        Assert.That(
            Parse(SmallGrid + "[[material]]\nmu = 2\nlambda = 7").Materials[0].Elasticity!.Constants.Select(ValueOf),
            Is.EqualTo(new[] { 7, 2 }));

    [TestCase("side = \"z-\"\ndisplacement = [1, \"y\", 0]", "z-: u1 u2 u0")]
    [TestCase("side = [\"x-\", \"x+\"]\npressure = \"2 * y\"", "x-: t4 t0 t0, x+: t-4 t0 t0")]
    [TestCase("side = \"all\"\nroller = true", "x-: u0 t0 t0, x+: u0 t0 t0, z-: t0 t0 u0, z+: t0 t0 u0")]
    [TestCase("side = \"z+\"\ndisplacement_z = -1\ntraction_x = 3\nroller = false", "z+: t3 . u-1")]
    public void BoundariesAreWrittenOutBySideAndComponent(string boundary, string rules) =>
        Assert.That(
            string.Join(
                ", ", Parse($"{SmallGrid}periodic = [\"y\"]\n{Steel}[[boundary]]\n{boundary}").Boundaries.Select(Describe)),
            Is.EqualTo(rules));

    [TestCase("traction = \"exact\"", "x+: t0 t0 t0")]
    [TestCase("traction_y = \"exact\"\ndisplacement_z = \"exact\"", "x+: . t0 u3")]
    public void ASideMayTakeTheExactTraction(string conditions, string rule)
    {
        Problem problem = Parse(
            Cuboid + "[exact]\ndisplacement = [\"x*y\", 0, \"z\"]\n[[boundary]]\nside = \"x+\"\n" + conditions);

        Assert.That(problem.ExactDisplacement!.Select(ValueOf), Is.EqualTo(new[] { 2, 0, 3 }));
        Assert.That(problem.Boundaries.Single().TakesExactTraction);
        Assert.That(Describe(problem.Boundaries[0]), Is.EqualTo(rule));
    }

    [Test]
    public void ListsOfTablesMayBeInterleaved()
    {
        Problem problem = Parse(
            Cuboid + "[[probe]]\nname = \"a\"\npoint = [0, 0, 0]\n[[Material]]\nwhere = \"x > 0.5\"\nvoid = true");

        Assert.That(problem.Materials.Select(material => material.Elasticity is null), Is.EqualTo(new[] { false, true }));
    }

    [Test]
    public void AProbeOnASideIsInsideDespiteRounding()
    {
        Problem problem = Parse($"[grid]\ncells = 3\nspacing = 0.7\n{Steel}[[probe]]\nname = \"end\"\npoint = [2.1, 0, 1]");

        Assert.That(problem.Probes.Single(), Is.EqualTo(new Probe("end", new Vec3(3 * 0.7, 0, 1))));
    }

    [TestCase("material.0.poisson=0.49", "poisson = 0.3", "poisson = 0.49")]
    [TestCase("Material[0].Young = 2*L + x", "young = 210", "young = 7")]
    [TestCase("material.steel.density=8", "young = 210", "young = 210\ndensity = 8")]
    [TestCase("method=msmfe1", "rotation_coupling = \"vertex\"", "method = \"msmfe1\"")]
    [TestCase("grid.cells=[5,6,7]", "[2, 3, 4]", "[5, 6, 7]")]
    [TestCase("grid.cells.2=9", "[2, 3, 4]", "[2, 3, 9]")]
    [TestCase("constants.L=4", "L = 3", "L = 4")]
    [TestCase("solver.tolerance=1e-3", "[constants]", "[solver]\ntolerance = 1e-3\n[constants]")]
    [TestCase("solver.drop_loose_pieces=true", "[constants]", "[solver]\ndrop_loose_pieces = true\n[constants]")]
    [TestCase("boundary.0={side=\"x-\", roller=true}", "[constants]", "[[boundary]]\nside = \"x-\"\nroller = true\n[constants]")]
    public void AnOverrideActsAsAnEditOfTheFile(string setting, string before, string after)
    {
        const string Text = $"rotation_coupling = \"vertex\"\n{Cuboid}name = \"steel\"\nbiot = \"1 / L\"\n[constants]\nL = 3\n";

        Assert.That(Describe(Parse(Text, setting)), Is.EqualTo(Describe(Parse(Text.Replace(before, after)))));
        Assert.That(Describe(Parse(Text, setting)), Is.Not.EqualTo(Describe(Parse(Text))));
    }

    [TestCase(Steel, "p.toml:7: this material has no \"where\"")]
    [TestCase(
        "[[boundary]]\nside = \"x-\"\nroller = true\n[[boundary]]\nside = \"x-\"\npressure = 1",
        "p.toml:7: this boundary has no effect")]
    public void AnEntryThatIsWhollyReplacedIsWarnedOf(string more, string warning) =>
        Assert.That(Parse(Cuboid + more).Warnings.Single(), Does.StartWith(warning));

    [Test]
    public void ReplacingOneOfManySidesIsNotWarnedOf() =>
        Assert.That(
            Parse(Cuboid + "[[boundary]]\nside = \"all\"\nroller = true\n[[boundary]]\nside = \"z+\"\npressure = 1").Warnings,
            Is.Empty);
}
