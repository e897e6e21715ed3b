using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Mixed.Pressures;

namespace Msmfe.Tests.Flow;

/// <summary>A column that is loaded and drained on top.</summary>
[TestFixture("msmfe0")]
[TestFixture("msmfe1")]
internal sealed class TerzaghiTests(string method)
{
    private const double Height = 7, Load = 3e4;

    private static readonly Poroelastic Clay = new(Bulk: 8e6, Shear: 3e6, Biot: 0.8, Storage: 2e-8, Mobility: 1e-9);

    [TestCase(0.05, 0.99687)]
    [TestCase(0.2, 0.77231)]
    [TestCase(0.848, 0.15711)]
    public void TheSeriesHasItsPublishedValuesAtTheBase(double time, double share) =>
        Assert.That(Series(Height, rate => Math.Exp(-rate * time)), Is.EqualTo(share).Within(1e-5));

    // Backward Euler damps each mode by 1/(1 + rate·Δt) a step. With that in the series, only the error in space is left.
    [Test]
    public void ThePressureIsOfSecondOrderInSpace()
    {
        double Error(int cells) => Misfit(Column(Clay, cells, end: 0.2, count: 4)[^1], rate => Math.Pow(1 + rate * 0.05, -4));
        Assert.That(Math.Log2(Error(20) / Error(40)), Is.EqualTo(2).Within(0.1));
    }

    [Test]
    public void ThePressureIsOfFirstOrderInTime()
    {
        double Error(int count) => Misfit(Column(Clay, 100, end: 0.2, count)[^1], rate => Math.Exp(-rate * 0.2));
        Assert.That(Math.Log2(Error(16) / Error(32)), Is.EqualTo(1).Within(0.1));
    }

    [TestCase(8e6, 0)]
    [TestCase(8e6, 2e-8)]
    [TestCase(3e11, 0)]
    [TestCase(3e11, 1e-11)]
    public void TheUndrainedPressureIsExactAndAShortStepDoesNotOvershoot(double bulk, double storage)
    {
        Poroelastic soil = Clay with { Bulk = bulk, Storage = storage };
        SolvedStep[] steps = Column(soil, 10, end: 1e-6, count: 1);

        Assert.That(steps[0].Pressure, Is.All.EqualTo(Undrained(soil)).Within(1e-5).Percent);
        Assert.That(steps[1].Pressure, Is.All.InRange(0.999 * Undrained(soil), (1 + 1e-7) * Undrained(soil)));
    }

    [Test]
    public void ANearlyIncompressibleSkeletonConsolidatesAsTheSeriesSays()
    {
        Poroelastic soil = Clay with { Bulk = 3e11, Storage = 0 };
        SolvedStep last = Column(soil, 40, end: 0.2, count: 4)[^1];

        Assert.That(Misfit(last, rate => Math.Pow(1 + rate * 0.05, -4), soil), Is.LessThan(3e-4));
    }

    [Test]
    public void InTheEndItHasSettledAndDrainedAsADryColumnWould()
    {
        SolvedStep last = Column(Clay, 5, end: 1e9, count: 2)[^1];
        double settlement = Load * Height / Clay.Confined;

        Assert.That(last.Summary.Sides[(int)Side.ZPlus].MeanDisplacement.Z, Is.EqualTo(-settlement).Within(1e-5).Percent);
        Assert.That(last.Fluid.Boundaries.Single().Volume, Is.EqualTo(Clay.Biot * settlement * 0.3 * 2).Within(1e-5).Percent);
        Assert.That(last.Fluid.Stored, Is.EqualTo(-last.Fluid.Drained).Within(1e-5).Percent);
    }

    private static double Undrained(Poroelastic soil) =>
        soil.Biot * Load / (soil.Biot * soil.Biot + soil.Storage * soil.Confined);

    private static double Series(double depth, Func<double, double> decay) => Enumerable.Range(0, 2000)
        .Select(n => (n + 0.5) * Math.PI).Sum(m => 2 / m * Math.Sin(m * depth / Height) * decay(m * m));

    private static double Misfit(SolvedStep step, Func<double, double> decay, Poroelastic? soil = null)
    {
        double[] column = [.. step.Pressure.Where((_, cell) => cell % 4 == 0)];
        return FlowRun.Misfit(
            column, column.Select((_, k) => Undrained(soil ?? Clay) * Series(Height * (1 - (k + 0.5) / column.Length), decay)));
    }

    // The end is in units of H²/c.
    private SolvedStep[] Column(Poroelastic soil, int cells, double end, int count) => FlowRun.Of(FormattableString.Invariant($"""
        method = "{method}"
        [grid]
        cells = [2, 2, {cells}]
        size = [0.3, 2, {Height}]
        {soil.Toml}
        [[boundary]]
        side = ["x-", "x+", "y-", "y+", "z-"]
        roller = true
        [[boundary]]
        side = "z+"
        pressure = {Load}
        pore_pressure = 0
        [flow]
        undrained = true
        end = {end * Height * Height / soil.Consolidation}
        count = {count}
        """));
}
