using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Runs;
using Msmfe.Elasticity.Problems;
using Msmfe.Flow.Homogenization;
using Msmfe.Tests.Support;
using Msmfe.Tests.Supports;

namespace Msmfe.Tests.Homogenization;

internal sealed class EffectiveConductivityTests
{
    // From -1 to 1, as if at random, and the same in each box of 3×3×3 cells.
    private const string Scatter = "sin(1e4*sin(12.9*floor(x/3) + 78.2*floor(y/3) + 37.7*floor(z/3)))";

    [Test]
    public void ALaminateIsExactOnAGradedGrid(
        [Values(PotentialConditions.Periodic, PotentialConditions.Insulated)] PotentialConditions conditions,
        [Values(7, 1e8)] double contrast, [Values(1, 3)] int ranks)
    {
        var grid = new Grid(GridAxis.Graded(5, 2e-3, 4), GridAxis.Graded(13, 1e-3, 20), GridAxis.Uniform(2, 1e-4));
        ReadOnlySpan<double> nodes = grid.Y.Nodes;
        double share = (nodes[9] - nodes[4]) / grid.Y.Length;
        Material layer = Conductor(contrast, 2 * contrast, 3 * contrast) with
        {
            Where = Parse(FormattableString.Invariant($"y > {nodes[4]} and y < {nodes[9]}")),
        };
        Outcome outcome = Homogenize(grid, [Conductor(1), layer], conditions, ranks);
        double[] exact =
            [1 - share + share * contrast, 1 / (1 - share + share / (2 * contrast)), 1 - share + 3 * share * contrast];
        Assert.That(outcome.Diagonal, Is.EqualTo(exact).Within(1e-9).Percent);
        double[] bounds = [outcome.Bounds.Upper.X, outcome.Bounds.Lower.Y, outcome.Bounds.Upper.Z];
        Assert.That(bounds, Is.EqualTo(exact).Within(1e-9).Percent);
        Assert.That(outcome.Result.Tensor[0, 1], Is.Zero.Within(1e-6 * Math.Sqrt(exact[0] * exact[1])));
        Assert.That(outcome.Warnings, Is.Empty);
    }

    [Test]
    public void AUniformBlockComesBack([Values] PotentialConditions conditions)
    {
        var grid = new Grid(GridAxis.Graded(6, 3, 5), GridAxis.Uniform(1, 0.1), GridAxis.Graded(4, 9, 0.3));
        Outcome outcome = Homogenize(grid, [Conductor(2e-20, 3e-20, 5e-21)], conditions);
        Assert.That(outcome.Entries, Is.EqualTo(new[] { 2e-20, 0, 0, 0, 3e-20, 0, 0, 0, 5e-21 }).Within(1e-33));
        Assert.That(outcome.Iterations, Is.All.Zero);
    }

    // With κ = f(x) g(y), the flux along x is g(y) times a constant.
    [Test]
    public void ASeparableConductivityHasItsClosedForm()
    {
        Outcome outcome = Homogenize(Box(32, 32, 1), [Conductor(Parse("(2 + sin(pi*x/16)) * (5 + 3*cos(pi*y/16))"))]);
        Assert.That(outcome.Diagonal, Is.EqualTo(new[] { Math.Sqrt(3) * 5, 2 * 4, 2 * 5 }).Within(1e-9));
    }

    // Obnosov's formula, for square inclusions that fill a quarter of the plane.
    [Test]
    public void SquareInclusionsConvergeToTheirClosedForm()
    {
        double Error(int n) => Homogenize(
            Box(n, n, 1), [Conductor(Parse($"if(x < {n / 2} and y < {n / 2}, 10, 1)"))]).Diagonal[0] / Math.Sqrt(31.0 / 13) - 1;
        double fine = Error(64);
        Assert.That(fine, Is.InRange(-1.5e-3, 0));
        Assert.That(Error(32) / fine, Is.GreaterThan(2.5));
    }

    // A period of the staircase has 16 faces of conductance 1 in series, and advances by 8 along x and y, in a volume of 64.
    [Test]
    public void AStaircaseConductsAlongTheDiagonalAlone([Values(1, 3)] int ranks)
    {
        Material stairs = Conductor(1) with { Where = Parse("abs(x - y - 0.5) < 1 or y - x > 6.5") };
        Outcome outcome = Homogenize(Box(8, 8, 1), [new Material(null), stairs], ranks: ranks);
        Assert.That(outcome.Entries, Is.EqualTo(new[] { 1, 1, 0, 1, 1, 0, 0, 0, 4 }.Select(n => n / 16.0)).Within(1e-9));
        Assert.That(outcome.Result.Principal, Is.EqualTo(new[] { 0.25, 0.125, 0 }).Within(1e-9));
    }

    [Test]
    public void IslandsAndDeadEndsAddNothing(
        [Values(PotentialConditions.Periodic, PotentialConditions.Insulated)] PotentialConditions conditions,
        [Values(1, 3)] int ranks)
    {
        Material rod = Conductor(3) with { Where = Parse("y < 2 and z < 2") };
        Material others = Conductor(1e8) with { Where = Parse("y > 4 and y < 7 and z > 3 and z < 5 and abs(x - 5) > 1") };
        Material island = Conductor(1e8) with { Where = Parse("abs(x - 5) < 2 and y > 4 and y < 5 and z < 2") };
        Outcome outcome = Homogenize(Box(12, 8, 6), [new Material(null), rod, others, island], conditions, ranks);
        Assert.That(outcome.Result.Tensor[0, 0], Is.EqualTo(3.0 * 4 / 48).Within(1e-12));
        Assert.That(outcome.Entries[1..], Is.All.Zero);
        Assert.That(outcome.Warnings, Has.One.Contain("along y and z, so the sample conducts nothing"));
    }

    [Test]
    public void TheConditionsAndTheBoundsAreInOrder()
    {
        Material[] materials = [Conductor(Parse($"if({Scatter} > 0, 50, 1)"))];
        Outcome[] outcomes = [.. Enum.GetValues<PotentialConditions>().Select(kind => Homogenize(Box(9, 9, 9), materials, kind))];
        WienerBounds bounds = outcomes[0].Bounds;
        double[] linear = outcomes[(int)PotentialConditions.Linear].Diagonal;
        foreach (PotentialConditions lower in new[] { PotentialConditions.Periodic, PotentialConditions.Insulated })
        {
            double[] rising = [bounds.Lower.Y, outcomes[(int)lower].Diagonal[1], linear[1], bounds.Upper.Y];
            Assert.That(rising, Is.Ordered.And.Unique);
        }
    }

    [Test]
    public void InsulatedSidesGiveTheCellWithItsMirrorImages()
    {
        string Porous(string x, string y) => $"sin(0.7*({x}) + 0.9*({y})) + 0.5*cos(1.3*({x})) > 0.8";
        Outcome sample = Homogenize(
            Box(7, 6, 1), [Conductor(2), new Material(null) { Where = Parse(Porous("x", "y")) }], PotentialConditions.Insulated);
        Outcome mirrored = Homogenize(
            Box(14, 12, 1), [Conductor(2), new Material(null) { Where = Parse(Porous("7 - abs(x - 7)", "6 - abs(y - 6)")) }]);
        Assert.That(sample.Diagonal, Is.EqualTo(mirrored.Diagonal).Within(1e-10).And.All.GreaterThan(0.1));
    }

    // Beyond a contrast of 1e6, inclusions are as good as perfect conductors or insulators.
    [TestCase("1e8", "1e6")]
    [TestCase("1e-8", "0")]
    public void AnExtremeContrastLosesNoDigits(string extreme, string limit)
    {
        Outcome Solve(string inclusions, int ranks) =>
            Homogenize(Box(18, 18, 18), [Conductor(Parse($"if({Scatter} > 0.9, {inclusions}, 1)"))], ranks: ranks);
        Outcome one = Solve(extreme, 1);
        double[] tensor = one.Entries;
        Assert.That(Solve(extreme, 3).Entries, Is.EqualTo(tensor).Within(1e-6));
        Assert.That(Solve(limit, 1).Entries, Is.EqualTo(tensor).Within(1e-4));
        Assert.That(one.Result.Asymmetry, Is.LessThan(1e-6));
        Assert.That(one.Iterations, Is.All.AtMost(40));
        Assert.That(one.Warnings, Is.Empty);
    }

    private static Grid Box(int x, int y, int z) => new(GridAxis.Uniform(x, x), GridAxis.Uniform(y, y), GridAxis.Uniform(z, z));

    private static Formula Parse(string text) => Formula.Parse(text, FormulaScope.Empty);

    private static Material Conductor(Formula value) => Conductor(value, value, value);

    private static Material Conductor(Formula x, Formula y, Formula z) => new(ElasticLaw.Absent) { Conductivity = [x, y, z] };

    private static Outcome Homogenize(
        Grid grid, Material[] materials, PotentialConditions conditions = PotentialConditions.Periodic, int ranks = 1) =>
        ThreadRanks.Run(ranks, world =>
        {
            var heard = new Verdict();
            var cell = new ConductingCell(new Problem { Grid = grid, Materials = materials }, conditions);
            using var conduction = new Conduction(cell, new RunContext(world) { Observer = heard });
            GradientSolution[] solutions = [.. Enumerable.Range(0, 3).Select(axis => conduction.Solve(axis))];
            Assert.That(solutions.Select(solution => solution.Convergence.Converged), Is.All.True);
            return new Outcome(
                new EffectiveConductivity(conditions, [.. solutions.Select(solution => solution.Response)], heard),
                conduction.Bounds, [.. solutions.Select(solution => solution.Convergence.Iterations)], heard.Warnings);
        })[0];

    private sealed record Outcome(EffectiveConductivity Result, WienerBounds Bounds, int[] Iterations, List<string> Warnings)
    {
        public double[] Entries => Result.Tensor.ToRowMajorArray();

        public double[] Diagonal => Result.Tensor.Diagonal().ToArray();
    }
}
