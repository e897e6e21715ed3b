using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Problems;
using Msmfe.Tests.ProblemFiles;
using Msmfe.Tests.Support;
using Msmfe.Tests.Supports;

namespace Msmfe.Tests.Model;

/// <summary>What is said of materials once they are evaluated. Their first entry is on line 4.</summary>
internal sealed class MaterialTests
{
    private const string Clamp = "[[boundary]]\nside = \"x-\"\ndisplacement = [0, 0, 0]\n";
    private const string LastCell = "x > 0.5 and y > 0.7 and z > 0.8";

    private static IEnumerable<TestCaseData> Faults =>
    [
        new("young = 1\npoisson = 0.5", "poisson is 0.5.*0.4999"),
        new("young = 1\npoisson = -1", "poisson is -1"),
        new("young = 0\npoisson = 0.3", "young is 0.*void = true"),
        new("young = 1e-200\npoisson = 0.3", "other units"),
        new("lambda = -1\nmu = 1", "lambda is -1.*bulk modulus"),
        new("bulk = 1\nshear = -2", "shear modulus is -2"),
        new("bulk = 1\nshear = -1", "shear modulus is -1.*trapped fluid, give bulk, and shear = 0.*empty or drained"),
        new("bulk = 0\nshear = 0", "bulk is 0"),
        new("bulk = -1\nshear = 2", "bulk is -1"),
        new($"young = 1\npoisson = \"if({LastCell}, 0.6, 0.3)\"", @"the cell \(1, 2, 3\).*poisson is 0.6"),
        new($"young = \"sqrt(if({LastCell}, -x, x))\"\npoisson = 0.3", @"\(0.75, 0.833333, 0.875\)"),
        new(Stiffness(2, 2), "not positive definite.*from -1 to 3"),
        new(Stiffness(0.2, 0.3), "not symmetric: row 2, column 1 is 0.3, but row 1, column 2 is 0.2"),
    ];

    [TestCaseSource(nameof(Faults))]
    public void AFaultIsNamedWithItsLineOnEveryRank(string material, string pattern) =>
        Assert.That(Refusals($"[[material]]\n{material}\n"), Has.All.Match($"^p.toml:[456]: .*{pattern}"));

    [Test]
    public void ACellWithNoMaterialIsNamed() => Assert.That(
        Refusals($"{ProblemText.Steel}where = \"not ({LastCell})\"\n"), Has.All.Match(@"the cell \(1, 2, 3\).* has no material"));

    [Test]
    public void ABodyOfVoidsIsRefused() => Assert.That(
        Refusals($"{ProblemText.Steel}[[material]]\nwhere = \"x > 0\"\nvoid = true\n"), Has.All.Contain("every cell is void"));

    [TestCase("where = \"x > 2\"\nvoid = true\n", 1)]
    [TestCase("where = \"x > 2\"\nyoung = 1\npoisson = 0\n", 1)]
    [TestCase($"where = \"{LastCell}\"\nvoid = true\n", 0)]
    [TestCase($"where = \"{LastCell}\"\nvoid = true\n{ProblemText.Steel}where = \"z > 0.5\"\n", 1)]
    [TestCase($"where = \"{LastCell}\"\nvoid = true\n{ProblemText.Steel}", 0)]
    public void AnEntryThatNoCellHasIsWarnedOf(string entry, int warnings)
    {
        foreach (Verdict verdict in Examine($"{ProblemText.Steel}[[material]]\n{entry}"))
        {
            Assert.That(
                verdict.Warnings, Has.Count.EqualTo(warnings).And.All.StartWith("p.toml:7: no cell has this [[material]]"));
        }
    }

    [Test]
    public void TheContrastIsThatOfTheWholeBody() => Assert.That(
        Examine(
            $"[[material]]\nmu = \"if({LastCell}, 500, 2)\"\nlambda = 1\n")
            .Select(verdict => verdict.Accepted!.Body.Materials.Contrast),
        Has.All.EqualTo(250).Within(1e-10));

    [Test]
    public void AFieldIsReadAcrossRanksAndRefinement()
    {
        Problem problem =
            Voxels.Scan(new Index3(3, 5, 3), cell => cell != new Index3(1, 2, 1), Voxels.Clamp(Side.XMinus)).Refine(3);
        var voids = ThreadRanks.Run(4, world =>
        {
            var body = Voxels.Examine(problem, world).Accepted!.Body;
            return body.Block.Owned.Cells().Where(cell => body.Cells.EntryOf(cell) < 0).ToArray();
        });
        Assert.That(
            voids.SelectMany(cells => cells), Is.EquivalentTo(new CellBox(new Index3(3, 6, 3), new Index3(6, 9, 6)).Cells()));
    }

    private static Verdict[] Examine(string materials)
    {
        Problem problem = ProblemText.Parse(ProblemText.SmallGrid + materials + Clamp);
        return ThreadRanks.Run(4, world => Voxels.Examine(problem, world));
    }

    private static IEnumerable<string> Refusals(string materials) =>
        Examine(materials).Select(verdict => verdict.Refusal ?? "accepted");

    private static string Stiffness(double upper, double lower) => FormattableString.Invariant(
        $"stiffness = [[1, {upper}, 0, 0, 0, 0], [{lower}, 1, 0, 0, 0, 0], [0, 0, 1, 0, 0, 0], ")
        + "[0, 0, 0, 1, 0, 0], [0, 0, 0, 0, 1, 0], [0, 0, 0, 0, 0, 1]]";
}
