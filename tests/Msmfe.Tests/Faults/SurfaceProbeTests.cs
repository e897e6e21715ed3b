using Msmfe.Elasticity.Mixed.Pressures;
using static Msmfe.Tests.Faults.Answer;

namespace Msmfe.Tests.Faults;

/// <summary>Probes on rollers, edges and the surfaces of voids, with each method.</summary>
[TestFixture("msmfe0")]
[TestFixture("msmfe1")]
[TestFixture("msmfe1-scaled")]
internal sealed class SurfaceProbeTests(string method)
{
    [Test]
    public void APulledTubeIsExactOnItsEdgesAndInItsBore()
    {
        // A quarter of a square tube, under a stress of 2 along it.
        (double X, double Y, double Z)[] points = [(0, 0, 2), (3, 4, 4), (1.7, 2, 2), (3, 1, 2), (0.4, 3.3, 0), (1.1, 2.9, 3.7)];
        Answer answer = To(
            """
            grid = { cells = [3, 4, 4], size = [3, 4, 4], grading = [3, 1, 1] }
            material = [{ young = 10, poisson = 0.25 }, { where = 'max(y, z) < 2', void = true }]
            boundary = [{ side = ['x-', 'y-', 'z-'], roller = true }, { side = 'x+', traction = [2, 0, 0] }]
            solver.tolerance = 1e-12
            """,
            [
                $"method={method}",
                .. points.Select((p, n) => FormattableString.Invariant($"probe.{n}={{name='p{n}',point=[{p.X},{p.Y},{p.Z}]}}")),
            ]);
        foreach ((int n, (double x, double y, double z)) in points.Index())
        {
            (double u, double v, double w) = answer.Displacement($"p{n}");
            Assert.That(new[] { u, v, w }, Is.EqualTo(new[] { 0.2 * x, -0.05 * y, -0.05 * z }).Within(1e-9), $"at {points[n]}");
            Assert.That(answer.Stress($"p{n}"), Is.EqualTo(new double[] { 2, 0, 0, 0, 0, 0 }).Within(1e-9), $"at {points[n]}");
        }
    }

    [Test]
    public void BesideAHoleAProbeOnARollerHasKirschsStress()
    {
        Answer answer = To(
            """
            grid = { cells = [60, 60, 1], size = [20, 20, 1], grading = [30, 30, 1], periodic = ['z'] }
            material = [{ young = 1, poisson = 0.3 }, { where = 'hypot(x, y) < 1', void = true }]
            boundary = [{ side = ['x-', 'y-'], roller = true }, { side = 'x+', traction = [1, 0, 0] }]
            probe = [{ name = 'beside', point = [0, 2, 0.5] }]
            """,
            $"method={method}");
        Assert.That(Ratio.Of(answer.Stress("beside")[Xx], 1 + 0.5 / 4 + 1.5 / 16), Is.EqualTo(1).Within(0.02));
        Assert.That(new[] { answer.Displacement("beside").X, answer.Stress("beside")[Xy] }, Is.All.Zero);
    }
}
