using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Multigrid;
using Msmfe.Tests.Support;
using Msmfe.Tests.Supports;
using static Msmfe.Tests.Pressures.RubberModels;
using static Msmfe.Tests.Theory.Models;

namespace Msmfe.Tests.Pressures;

/// <summary>Rubber in flat cells and in thin confined layers.</summary>
internal sealed class LayerIterationTests
{
    [TestCase("undrained-burden", 101)]
    [TestCase("salt-layer", 43)]
    [TestCase("bearing", 85)]
    public void AHardModelTakesFewIterations(string name, int most)
    {
        Problem problem = ProblemFile.Load(Checkout.PathOf($"tests/hard/{name}.toml"));
        Assert.That(Cubes.Solve(problem).Convergence.Iterations, Is.AtMost(most));
    }

    [Test]
    public void ASlabOfFlatCellsTakesFewIterations([Values(0, 1, 2)] int thin)
    {
        Problem problem = Hanging(Box(new Index3(11, 10, 9), new Vec3(30, 30, 30).With(thin, 1)), Rubber(0.4999)) with
        {
            Boundaries = [BoundaryRule.Displacement(Sides.Of(thin, upper: false), 0, 0, 0)],
        };
        Assert.That(Cubes.Solve(problem).Convergence.Iterations, Is.AtMost(60));
    }

    // The pores cut off the waves that a slab would have.
    [Test]
    public void AFoamOfFlatCellsTakesFewIterations()
    {
        var pores = new Material(Elasticity: null) { Where = Parse("cos(0.4*pi*x) + cos(0.4*pi*y + 0.3) + cos(4*pi*z) > 0.8") };
        Problem problem = Hanging(Box(new Index3(16, 16, 16), new Vec3(10, 10, 1)), Rubber(0.4999), pores) with
        {
            Boundaries = [Voxels.Clamp(Side.ZMinus), BoundaryRule.Displacement(Side.ZPlus, 0.01, 0, -0.01)],
        };
        Assert.That(Cubes.Solve(problem).Convergence.Iterations, Is.AtMost(72));
    }

    [TestCase(1, 0.49, "gmres")]
    [TestCase(20, 0.49, "cg")]
    [TestCase(20, 0.495, "gmres")]
    public void FlatCellsKeepToCgForLonger(double width, double poisson, string solver)
    {
        Problem problem = Hanging(Box(new Index3(4, 4, 4), new Vec3(width, width, 1)), Rubber(poisson));
        Assert.That(Cubes.Solve(problem).Convergence.Solver, Is.EqualTo(solver));
        Assert.That(Cubes.Solve(problem, 3).Convergence.Solver, Is.EqualTo(solver));
    }

    [Test]
    public void ABondedPadTakesFewIterationsOnAnyRanks([Values] bool periodic)
    {
        GridAxis y = GridAxis.Uniform(11, 16).WithPeriodicity(periodic);
        var grid = new Grid(GridAxis.Graded(14, 20, 3), y, GridAxis.Uniform(4, 1));
        Problem problem = Hanging(grid, Rubber(0.4999)) with
        {
            Boundaries = [Voxels.Clamp(Side.ZMinus), BoundaryRule.Displacement(Side.ZPlus, 0.01, 0, -0.01)],
        };
        SolveSummary alone = Cubes.Solve(problem);
        Assert.That(alone.Convergence.Iterations, Is.AtMost(60));
        foreach (int ranks in (int[])[3, 8])
        {
            SolveSummary shared = Cubes.Solve(problem, ranks);
            Assert.That(shared.Convergence.Iterations, Is.AtMost(alone.Convergence.Iterations + 5));
            Assert.That(shared.StrainEnergy, Is.EqualTo(alone.StrainEnergy).Within(1e-5).Percent);
        }
    }
}
