using Msmfe.Core.Mesh;
using Msmfe.Core.Solvers;
using Msmfe.Tests.Support;
using static Msmfe.Tests.Diffusion.DiffusionModel;

namespace Msmfe.Tests.Diffusion;

internal sealed class DiffusionCycleTests
{
    private const int Cells = 16;

    [Test]
    public void FewIterationsSufficeWithoutMass(
        [Values(
            "cube", "sealed", "flat", "needles", "graded", "anisotropic", "log-normal", "porous", "inclusions", "one layer",
            "two layers", "one cell", "closed")]
        string name) => AssertQuick(Model(name, Cells), [1e-20]);

    // One set-up serves all the steps.
    [Test]
    public void FewIterationsSufficeForAnyTimeStep(
        [Values("sealed", "flat", "graded", "log-normal", "porous", "inclusions", "burden", "two layers", "closed")]
        string name) =>
        AssertQuick(Model(name, Cells) with { Storage = _ => 1 }, [0, 1e-8, 1e8, 0.1, 100, 1e12]);

    [Test]
    public void TheMassMayDominateSomeCellsAndVanishInOthers([Values("cube", "flat", "log-normal", "burden")] string name) =>
        AssertQuick(
            Model(name, Cells) with { Storage = cell => Noise(Index3.Of(d => cell[d] / 4), 9) > 0.5 ? 1e12 : 0 }, [1, 1e8]);

    private static void AssertQuick(DiffusionModel model, double[] weights)
    {
        foreach (int ranks in new[] { 1, 3 })
        {
            Convergence[] solves = ThreadRanks.Run(ranks, world => model.Solve(world, weights))[0];
            Assert.That(solves.Select(solve => solve.Converged), Is.All.True);
            Assert.That(solves.Select(solve => solve.Iterations), Is.All.AtMost(16));
        }
    }

    private static DiffusionModel Model(string name, int n) => name switch
    {
        "cube" => new(Cube(n)),
        "sealed" => new(Cube(n)) { Drains = false },
        "flat" => new(Cube(n) with { Z = GridAxis.Uniform(n, n / 50.0) }),
        "needles" => new(Cube(n) with { Z = GridAxis.Uniform(n, n * 50.0) }),
        "graded" => new(new Grid(GridAxis.Graded(n, n, 100), GridAxis.Graded(n, n, 0.01), GridAxis.Graded(n, n, 30))),
        "anisotropic" => new(Cube(n)) { Kappa = (cell, axis) => axis == 3 * cell.Z / n ? 1 : 1e-4 },
        "log-normal" => new(Cube(n)) { Kappa = (cell, _) => Math.Exp(2.5 * Normal(cell)) },
        "porous" => new(Periodic(Cube(n))) { IsSolid = cell => Noise(cell, 1) > 0.1, Drains = false },
        "inclusions" => new(Cube(n)) { Kappa = (cell, _) => Noise(Index3.Of(d => cell[d] / 3), 1) > 0.6 ? 1e8 : 1 },
        "burden" => new(Cube(n))
        {
            Kappa = (cell, _) => Math.Abs(cell.Z - n / 2) < n / 5 ? Math.Exp(Normal(cell)) : cell.X < n / 2 ? 1e-25 : 0,
        },
        "one layer" => new(Periodic(Cube(3 * n) with { Y = GridAxis.Uniform(1, 0.01) })) { Drains = false },
        "two layers" => new(Periodic(Cube(3 * n) with { Y = GridAxis.Uniform(2, 0.02) })) { Drains = false },
        "one cell" => new(Cube(1)),
        _ => new(Cube(n)) { Kappa = (_, _) => 0 },
    };

    private static Grid Periodic(Grid grid) =>
        new(grid.X.WithPeriodicity(true), grid.Y.WithPeriodicity(true), grid.Z.WithPeriodicity(true));
}
