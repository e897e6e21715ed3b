using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Mixed.Pressures;

namespace Msmfe.Tests.Flow;

/// <summary>
/// A quarter of a slab between rigid plates, drained at its sides. The plate is moved as the closed form moves it.
/// </summary>
[TestFixture("msmfe0")]
[TestFixture("msmfe1")]
internal sealed class MandelTests(string method)
{
    private const double HalfWidth = 100, Height = 30, Force = 6e8;

    private static readonly Poroelastic Rock =
        new(Bulk: 3.3e9, Shear: 2.475e9, Biot: 1, Storage: 6.0606e-11, Mobility: 9.869e-11);

    // The roots of tan r = r (1 − ν)/(ν_u − ν).
    private static readonly double[] Roots =
    [
        .. Enumerable.Range(0, 100).Select(n => Enumerable.Range(0, 100).Aggregate(
            (n + 0.5) * Math.PI,
            (r, _) => n * Math.PI + Math.Atan(r * (1 - Rock.Poisson) / (Rock.UndrainedPoisson - Rock.Poisson)))),
    ];

    private static double Undrained => Force * Rock.Skempton * (1 + Rock.UndrainedPoisson) / (3 * HalfWidth);

    [TestCase(1000, 1.0753)]
    [TestCase(5000, 0.8729)]
    [TestCase(20_000, 0.2444)]
    public void TheSeriesHasItsPublishedValuesAtTheCentre(double time, double share) =>
        Assert.That(Pressure(0, rate => Math.Exp(-rate * time)) / Undrained, Is.EqualTo(share).Within(1e-4));

    [Test]
    public void TheRiseAtTheCentreIsWithinOnePercent()
    {
        SolvedStep last = Slab(cells: 40, end: 1000, count: 40, rate => $"exp(-{rate}*t)")[^1];
        double rise = Pressure(0, rate => Math.Exp(-rate * 1000)) - Undrained;

        TestContext.Out.WriteLine($"The rise is {(last.ProbedPressure - Undrained) / rise:F4} of the closed form's.");
        Assert.That(last.ProbedPressure - Undrained, Is.EqualTo(rise).Within(1).Percent);
        Assert.That(last.Summary.Sides[(int)Side.ZPlus].Force.Z, Is.EqualTo(-Force).Within(0.1).Percent);
    }

    // Backward Euler damps each mode by 1/(1 + rate·Δt) a step. With that in the series, only the error in space is left.
    [Test]
    public void ThePressureIsOfSecondOrderInSpace()
    {
        double Error(int cells) => Misfit(
            Slab(cells, end: 4000, count: 4, rate => $"(1 + {rate}*1000)^(-t/1000)")[^1], rate => Math.Pow(1 + rate * 1000, -4));
        Assert.That(Math.Log2(Error(20) / Error(40)), Is.EqualTo(2).Within(0.1));
    }

    [Test]
    public void ThePressureIsOfFirstOrderInTime()
    {
        double Error(int count) =>
            Misfit(Slab(cells: 100, end: 4000, count, rate => $"exp(-{rate}*t)")[^1], rate => Math.Exp(-rate * 4000));
        Assert.That(Math.Log2(Error(16) / Error(32)), Is.EqualTo(1).Within(0.1));
    }

    private static double Rate(double root) => root * root * Rock.Consolidation / (HalfWidth * HalfWidth);

    private static double Weight(double root) => Math.Sin(root) / (root - Math.Sin(root) * Math.Cos(root));

    private static double Pressure(double x, Func<double, double> decay) =>
        2 * Undrained * Roots.Sum(r => Weight(r) * (Math.Cos(r * x / HalfWidth) - Math.Cos(r)) * decay(Rate(r)));

    private static double Misfit(SolvedStep step, Func<double, double> decay)
    {
        double[] row = step.Pressure[..(step.Pressure.Length / 4)];
        return FlowRun.Misfit(row, row.Select((_, i) => Pressure(HalfWidth * (i + 0.5) / row.Length, decay)));
    }

    private SolvedStep[] Slab(int cells, double end, int count, Func<double, FormattableString> decay)
    {
        string modes = string.Join(" + ", Roots.Select(
            r => FormattableString.Invariant($"{Weight(r) * Math.Cos(r)}*{FormattableString.Invariant(decay(Rate(r)))}")));
        double scale = Height * Force / (Rock.Shear * HalfWidth);
        return FlowRun.Of(FormattableString.Invariant($"""
            method = "{method}"
            [grid]
            cells = [{cells}, 2, 2]
            size = [{HalfWidth}, 1, {Height}]
            {Rock.Toml}
            [[boundary]]
            side = ["x-", "y-", "y+", "z-"]
            roller = true
            [[boundary]]
            side = "x+"
            pore_pressure = 0
            [[boundary]]
            side = "z+"
            displacement_z = "{scale}*({(Rock.Poisson - 1) / 2} + {1 - Rock.UndrainedPoisson}*({modes}))"
            [flow]
            end = {end}
            count = {count}
            [[probe]]
            name = "centre"
            point = [0, 0, 0]
            """));
    }
}
