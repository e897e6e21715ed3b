using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Pressures;

internal sealed class PressurePreconditionerTests
{
    [TestCase(8, 8, 8, "")]
    [TestCase(19, 13, 11, "")]
    [TestCase(12, 9, 7, "xyz")]
    [TestCase(40, 27, 1, "z")]
    [TestCase(2, 30, 3, "xz")]
    [TestCase(50, 1, 1, "")]
    [TestCase(1, 1, 1, "xyz")]
    public void HourglassModesOfABoxCostFewIterations(int nx, int ny, int nz, string periodic) =>
        Assert.That(Iterations(new PressureBody(new Index3(nx, ny, nz), periodic, _ => true)), Is.LessThanOrEqualTo(40));

    [Test]
    public void HourglassModesOfABallCostFewIterations() => Assert.That(
        Iterations(new PressureBody(new Index3(16, 16, 16), "", cell => InBall(cell, 8, 7))), Is.LessThanOrEqualTo(40));

    // Coarse grids cannot tell these apart.
    [Test]
    public void HourglassModesOfManySmallPiecesCostFewIterations() => Assert.That(
        Iterations(new PressureBody(new Index3(14, 14, 14), "", cell => cell.X % 3 < 2 && cell.Y % 4 < 3 && cell.Z % 5 < 4)),
        Is.LessThanOrEqualTo(51));

    [TestCase("", 2)]
    [TestCase("y", 5)]
    [TestCase("xyz", 6)]
    public void IsTheSameOnAnyNumberOfRanks(string periodic, int ranks)
    {
        var body = new PressureBody(new Index3(27, 24, 23), periodic, cell => cell.Z > 0 && !InBall(cell, 12, 7));
        double[] residual = body.Apply(RandomPressure(body));
        BoxArray Precondition(ICommunicator world)
        {
            PressureSpace space = body.On(world);
            BoxArray pressure = BoxArray.Over(space.Owned);
            PreconditionerOf(body, space).Apply(body.Part(residual, space.Owned), pressure.Values);
            return pressure;
        }

        double[] alone = Precondition(SingleRank.Instance).Values;
        foreach (BoxArray part in ThreadRanks.Run(ranks, Precondition))
        {
            Assert.That(part.Values, Is.EqualTo(body.Part(alone, part.Box)).Within(1e-6));
        }
    }

    private static PressurePreconditioner PreconditionerOf(PressureBody body, PressureSpace space) =>
        new(space, body.Part(body.Apply([.. body.Vertices.Cells().Select(_ => 1.0)]), space.Owned), new Profiler());

    private static bool InBall(Index3 cell, double centre, double radius) =>
        Enumerable.Range(0, 3).Sum(axis => Math.Pow(cell[axis] + 0.5 - centre, 2)) < radius * radius;

    private static double[] RandomPressure(PressureBody body)
    {
        var random = new Random(1);
        return [.. body.Vertices.Cells().Select(_ => random.NextDouble() - 0.5)];
    }

    // Conjugate gradients, until the form of the error has fallen by 1e-16: far enough to need the modes that only c holds.
    private static int Iterations(PressureBody body)
    {
        static double Dot(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();
        static double[] Add(double[] a, double weight, double[] b) => [.. a.Zip(b, (x, y) => x + weight * y)];
        PressurePreconditioner preconditioner = PreconditionerOf(body, body.On(SingleRank.Instance));
        double[] error = RandomPressure(body), residual = body.Apply(error), direction = new double[error.Length];
        (double goal, double previous, int iterations) = (1e-16 * Dot(error, residual), 1, 0);
        for (; Dot(error, residual) > goal && iterations < 200; iterations++)
        {
            double[] step = new double[error.Length];
            preconditioner.Apply(residual, step);
            double current = Dot(residual, step);
            (direction, previous) = (Add(step, current / previous, direction), current);
            double[] image = body.Apply(direction);
            double length = current / Dot(direction, image);
            (error, residual) = (Add(error, -length, direction), Add(residual, -length, image));
        }

        return iterations;
    }
}
