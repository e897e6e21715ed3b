using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Tests.ProblemFiles;
using Msmfe.Tests.Support;
using static Msmfe.Tests.Faults.Answer;

namespace Msmfe.Tests.Faults;

/// <summary>The files in tests/faults that invite a wrong answer give the right one.</summary>
[TestFixture(1)]
[TestFixture(3)]
internal sealed class WrongAnswerTests(int ranks)
{
    private static readonly string[] Methods =
        ["method=msmfe0", "rotation_coupling=exact", "rotation_coupling=vertex", "method=msmfe1", "method=msmfe1-scaled"];

    private static readonly string[] Layers = ["100 < z < 102", "100 <= z <= 102"];

    [Test]
    public void ABeamOfTwoMaterialsBendsAsBeamTheorySays() =>
        Assert.That(Ratio.Of(Solve("two-material-beam").Displacement("tip").Z, -0.0116), Is.EqualTo(1).Within(0.05));

    [Test]
    public void ASoftCoatLeavesASheetItsStiffness() =>
        Assert.That(Ratio.Of(Solve("coated-sheet").Displacement("tip").Z, -0.1526), Is.EqualTo(1).Within(0.02));

    [Test]
    public void ShortCellsKeepABeamsDeflectionAndStress()
    {
        Answer answer = Solve("short-cells");
        Assert.That(Ratio.Of(answer.Displacement("tip").Z, -0.191), Is.EqualTo(1).Within(0.02));
        Assert.That(Ratio.Of(answer.Stress("surface")[Xx], 30), Is.EqualTo(1).Within(0.02));
    }

    [Test]
    public void AFinShowsItsBendingStressAndIsPointedOut()
    {
        Answer answer = Solve("fin");
        Assert.That(Ratio.Of(answer.Stress("s")[Xx], 102), Is.EqualTo(1).Within(0.02));

        // The fin holds too little of the energy for the warning on the springs' share. Its root is at x = 20, 10 < z < 11.
        Assert.That(answer.Summary.StabilizationEnergyFraction, Is.LessThan(0.1));
        Assert.That(answer.Warnings.Single(), Does.Match(@"bending stress .* thin part near \(20\.5, (8|9|10|11)\.5, 10\.5\)"));
        Assert.That(answer.Summary.HiddenBending!.Stress, Is.EqualTo(6 * 2 * 9.5).Within(10).Percent);
    }

    [Test]
    public void ATemperatureThatVariesAcrossOneCellBowsIt()
    {
        Answer answer = Solve("thermal-bow");
        Assert.That(Ratio.Of(answer.Displacement("tip").Z, -0.2), Is.EqualTo(1).Within(1e-4));
        Assert.That(answer.Warnings, Is.Empty);
    }

    [Test]
    public void AStepInPorePressureCompactsItsLayer(
        [ValueSource(nameof(Methods))] string method, [ValueSource(nameof(Layers))] string layer)
    {
        Answer answer = Solve("step-pressure", method, $"load.pore_pressure=if({layer}, -10e6, 0)");
        Assert.That(Ratio.Of(answer.Displacement("top").Z, -10e6 * 2 * 1.25 * 0.5 / (5e9 * 0.75)), Is.EqualTo(1).Within(1e-4));
    }

    [Test]
    public void AStepInTemperatureShrinksItsLayer(
        [ValueSource(nameof(Methods))] string method, [ValueSource(nameof(Layers))] string layer)
    {
        string text = File.ReadAllText(Checkout.PathOf("tests/faults/step-pressure.toml"))
            .Replace("pore_pressure", "temperature");
        Answer answer =
            To(ProblemText.Parse(text, method, "material.0.expansion=1e-5", $"load.temperature=if({layer}, -100, 0)"), ranks);
        Assert.That(Ratio.Of(answer.Displacement("top").Z, -100 * 1e-5 * 2 * 1.25 / 0.75), Is.EqualTo(1).Within(1e-4));
    }

    [Test]
    public void AnArmOnASoftJointFollowsItsPost() =>
        Assert.That(Ratio.Of(Solve("soft-joint").Displacement("tip").Z, -0.0025), Is.EqualTo(1).Within(0.02));

    [Test]
    public void ASteeplyGradedBurdenSinksAsGeertsmaSaysAndItsProbeHonoursItsSides()
    {
        Answer answer = Solve("steep-grading");
        Assert.That(Ratio.Of(answer.Displacement("centre").Z, -6.3e-5), Is.EqualTo(1).Within(0.2));
        Assert.That(new[] { answer.Displacement("centre").X, answer.Displacement("centre").Y }, Is.All.Zero);
        Assert.That(answer.Stress("centre").Skip(Zz), Is.All.Zero);
    }

    private Answer Solve(string name, params string[] overrides) => ToFile($"tests/faults/{name}.toml", ranks, overrides);
}
