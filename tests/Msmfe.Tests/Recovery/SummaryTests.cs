using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.Multigrid;
using Msmfe.Tests.Support;
using Msmfe.Tests.Supports;
using Msmfe.Tests.Theory;

namespace Msmfe.Tests.Recovery;

/// <summary>Probes and side integrals against closed forms.</summary>
internal sealed class SummaryTests
{
    private const double Lambda = 2, Mu = 1, Expansion = 0.05;

    // The gradient of a linear displacement, by rows, with a stretch, a shear and a rotation about each axis.
    private static readonly Vec3[] Gradient = [new(0.3, 0.2, -0.1), new(0.5, -0.4, 0.7), new(0.6, -0.2, 0.9)];

    [Test]
    public void ALinearStateIsExactOnTheSidesAndAtProbes([Values] Method method, [Values(1, 8)] int ranks)
    {
        Grid grid = Models.Graded(4, 4, 4);
        Vec3 low = grid.Node(default), high = grid.Node(grid.Cells);
        Vec3[] points = [new(0.31, 0.47, 0.83), grid.Node(new Index3(2, 2, 2)), low, high with { Y = 0.4 }];
        var u = Models.Vector("0.3 * x + 0.2 * y - 0.1 * z", "0.5 * x - 0.4 * y + 0.7 * z", "0.6 * x - 0.2 * y + 0.9 * z");
        BoundaryRule Rule(Side side) => side == Side.ZPlus
            ? BoundaryRule.Traction(side, Stress(2).X, Stress(2).Y, Stress(2).Z) : Models.Held(side, u);
        SolveSummary summary = Cubes.Solve(
            new Problem
            {
                Method = method,
                Grid = grid,
                Materials = [new Material(ElasticLaw.LambdaMu(Lambda, Mu)) { Expansion = Expansion }],
                Boundaries = [.. Sides.All.Select(Rule)],
                Load = new Load { Temperature = 1 },
                Probes = [.. points.Select(point => new Probe(point.ToString(), point))],
                Solver = new SolverSettings(1e-13),
            },
            ranks);

        foreach (Side side in Sides.All)
        {
            int d = side.Axis();
            double area = grid.Volume / grid[d].Length;
            Vec3 centre = (0.5 * (low + high)).With(d, (side.IsUpper() ? high : low)[d]), force = side.Sign() * area * Stress(d);
            SideResult result = summary.Sides[(int)side];
            Assert.That(result.Area, Is.EqualTo(area).Within(1e-12));
            AssertClose(result.Force, force, $"the force on {side}");
            AssertClose(result.Moment, centre.Cross(force), $"the moment on {side}");
            AssertClose(result.MeanDisplacement, Displacement(centre), $"the displacement of {side}");
        }

        double[] stress = [Stress(0).X, Stress(1).Y, Stress(2).Z, Stress(0).Y, Stress(1).Z, Stress(0).Z];
        Assert.That(summary.MeanStress, Is.EqualTo(stress).Within(1e-10));
        Assert.That(summary.Probes, Has.Count.EqualTo(points.Length));
        foreach ((ProbeResult probe, Vec3 point) in summary.Probes.Zip(points))
        {
            AssertClose(probe.Displacement, Displacement(point), $"the probe at {point}");
            Assert.That(probe.Stress, Is.EqualTo(stress).Within(1e-10));
        }
    }

    [Test]
    public void TheClampCarriesTheMomentOfTheWeight([Values(Method.Msmfe0, Method.Msmfe1)] Method method) =>
        AssertClose(Cubes.Solve(Cubes.Clamped(8, method)).Sides[0].Moment, new Vec3(0.5, -0.5, 0), "the moment", 1e-8);

    [Test]
    public void ASideCountsOnlyItsSolidFaces()
    {
        Problem problem = Voxels.Scan(
            new Index3(4, 3, 5), cell => cell.X > 0, BoundaryRule.Roller(Side.ZMinus), BoundaryRule.Pressure(Side.ZPlus, 2));
        SolveSummary summary = Cubes.Solve(problem, 3);
        Assert.That(summary.Sides.Select(side => side.Area), Is.EqualTo(new[] { 0, 15, 15, 15, 9, 9 }).Within(1e-12));
        AssertClose(summary.Sides[(int)Side.ZMinus].Moment, new Vec3(2.5, 1.5, 0).Cross(new Vec3(0, 0, 18)), "the moment", 1e-8);
        AssertClose(summary.Sides[(int)Side.ZPlus].MeanDisplacement, new Vec3(0, 0, -10), "the shortening", 1e-8);
    }

    [Test]
    public void AProbeOnAPeriodicSideIsTheSameAtBothEnds()
    {
        Problem problem = Cubes.LogNormal(6, Method.Msmfe0).Periodic("y") with
        {
            Probes = [new Probe("low", new Vec3(0.6, 0, 0.4)), new Probe("high", new Vec3(0.6, 1, 0.4))],
        };
        foreach (int ranks in new[] { 1, 8 })
        {
            IReadOnlyList<ProbeResult> probes = Cubes.Solve(problem, ranks).Probes;
            AssertClose(probes[0].Displacement, probes[1].Displacement, "the displacement");
            Assert.That(probes[0].Stress, Is.EqualTo(probes[1].Stress).Within(1e-10));
        }
    }

    [Test]
    public void AProbeInAVoidIsRefused()
    {
        Problem problem = Voxels.Scan(new Index3(3, 3, 3), cell => cell != new Index3(1, 1, 1), Voxels.Clamp(Side.XMinus));
        Problem At(double x) => problem with { Probes = [new Probe("hole", new Vec3(x, 1.5, 1.5))] };
        Assert.That(
            Worded.FailureOf(() => Cubes.Solve(At(1.5), 2)), Does.Contain("\"hole\"").And.Contain("void"));
        Assert.That(Cubes.Solve(At(1), 2).Probes, Has.Count.EqualTo(1), "The void's surface is solid.");
    }

    private static Vec3 Displacement(Vec3 point) => new(Gradient[0].Dot(point), Gradient[1].Dot(point), Gradient[2].Dot(point));

    private static Vec3 Stress(int d)
    {
        double pressure = Lambda * (Gradient[0].X + Gradient[1].Y + Gradient[2].Z) - (3 * Lambda + 2 * Mu) * Expansion;
        return Mu * (Gradient[d] + Displacement(Vec3.Along(d, 1))) + Vec3.Along(d, pressure);
    }

    private static void AssertClose(Vec3 actual, Vec3 expected, string what, double tolerance = 1e-10) =>
        Assert.That((actual - expected).Length, Is.LessThan(tolerance), $"{what} is {actual}, not {expected}");
}
