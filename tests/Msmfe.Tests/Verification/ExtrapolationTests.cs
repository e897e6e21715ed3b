using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Verification;

namespace Msmfe.Tests.Verification;

internal sealed class ExtrapolationTests
{
    [Test]
    public void FindsTheLimitAndOrderOfAPowerLaw([Values(0.7, 1, 2)] double order)
    {
        var found = Extrapolation.Of([99, .. new[] { 0.4, 0.2, 0.1 }.Select(h => 5 - 3 * Math.Pow(h, order))], 1e-9);
        Assert.That(found.Order, Is.EqualTo(order).Within(1e-10));
        Assert.That(found.Limit, Is.EqualTo(5).Within(1e-10));
    }

    [TestCase(1.0, 2.0, 1.5)]
    [TestCase(1.0, 2.0, 4.0)]
    [TestCase(1.0, 2.0, 2.95)]
    [TestCase(1.0, 1.0, 2.0)]
    public void GivesNoLimitUnlessTheChangesShrinkSteadily(double coarse, double middle, double fine) =>
        Assert.That(Extrapolation.Of([coarse, middle, fine], 1e-9).Limit, Is.Null);

    [Test]
    public void DoesNotExtrapolateNoise() =>
        Assert.That(Extrapolation.Of([1 + 3e-10, 1 + 1e-10, 1], 1e-9), Is.EqualTo(new Extrapolation(null, 1)));
}
