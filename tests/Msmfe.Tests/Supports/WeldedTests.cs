using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Connectivity;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.Advice;
using Msmfe.Tests.ProblemFiles;
using Msmfe.Tests.Support;
using Msmfe.Tests.Theory;

namespace Msmfe.Tests.Supports;

/// <summary>The supports of trilinear elements, with and without welds at edges and corners.</summary>
internal sealed class WeldedTests
{
    private static readonly Load Weight = new() { Gravity = [0, 0, -1] };

    [TestCase("", 1)]
    [TestCase("xyz", 2)]
    [TestCase("y", 3)]
    public void WeldedPiecesAreThoseOfAFloodFill(string periodic, int seed)
    {
        var random = new Random(seed);
        var box = new CellBox(default, new Index3(8, 7, 6));
        HashSet<Index3> solid = [.. box.Cells().Where(_ => random.NextDouble() < 0.12)];
        Problem problem = Voxels.Scan(box.End, solid.Contains).Periodic(periodic);
        var keys = new Dictionary<Index3, long>();
        void Flood(Index3 at, long key)
        {
            Index3 cell = Index3.Of(d => problem.Grid[d].IsPeriodic ? (at[d] + box.End[d]) % box.End[d] : at[d]);
            if (solid.Contains(cell) && keys.TryAdd(cell, key))
            {
                var around = new CellBox(cell - new Index3(1, 1, 1), cell + new Index3(2, 2, 2));
                around.Cells().ToList().ForEach(next => Flood(next, key));
            }
        }

        box.Cells().ToList().ForEach(cell => Flood(cell, box.Key(cell)));
        foreach (int ranks in (int[])[1, 3, 8])
        {
            var found = ThreadRanks.Run(ranks, world =>
            {
                CellNumbering cells = BodyBuilder.Build(problem, new RunContext(world)).Cells;
                var pieces = new Pieces(cells, welded: true);
                return cells.Block.Owned.Cells().Where(solid.Contains)
                    .ToDictionary(cell => cell, cell => pieces.Fragments.Keys[pieces.FragmentOf(cell)]);
            });
            Assert.That(found.SelectMany(part => part), Is.EquivalentTo(keys));
        }
    }

    [Test]
    public void ACheckerboardIsFirmAndCarriesItsWeight()
    {
        Problem board = Welded(new Index3(4, 4, 4), cell => (cell.X + cell.Y + cell.Z) % 2 == 0) with { Load = Weight };
        Assert.That(Said.Of(board), Is.Empty);
        Assert.That(Energy(board, 8), Is.EqualTo(Energy(board, 1)).Within(1e-6).Percent.And.GreaterThan(0));
        Assert.That(Voxels.Examine(board with { Contacts = Contacts.Faces }).Refusal, Does.Contain("do not hold each other"));
    }

    [Test]
    public void AnUnloadedChainStaysAndIsSaidToSwing()
    {
        Problem chain = Welded(new Index3(4, 4, 4), cell => cell.X == cell.Y && cell.Y == cell.Z);
        Problem moved = chain with { Boundaries = [.. chain.Boundaries, BoundaryRule.Displacement(Side.ZPlus, 1, 1, 1)] };
        Assert.That(Said.Of(moved), Has.One.Contains("holds 2 pieces of 2 cells, which may swing"));
        Assert.That(Energy(moved, 8), Is.EqualTo(Energy(moved, 1)).Within(1e-6).Percent.And.GreaterThan(0.01));
    }

    [Test]
    public void AWeightThatSwingsTheEndOfAChainIsRefusedOrDropped()
    {
        Problem chain = Welded(new Index3(3, 3, 3), cell => cell.X == cell.Y && cell.Y == cell.Z) with { Load = Weight };
        Assert.That(
            ThreadRanks.Run(8, world => Voxels.Examine(chain, world).Refusal),
            Is.All.Contains("the cell (2, 2, 2)").And.All.Contains("swings about them"));
        Assert.That(
            Said.Of(chain with { Solver = chain.Solver with { DropLoosePieces = true } }),
            Has.One.Contains("left out 2 pieces of 2 cells"));
    }

    [TestCase(1)]
    [TestCase(3)]
    public void AWeightThatSwingsALinkageIsNamedAfterTheSolve(int ranks)
    {
        // Three cells in an arch, with hinges along y between them and to two clamped feet.
        Problem arch = Welded(new Index3(5, 1, 3), cell => cell.Z == 2 - Math.Abs(cell.X - 2)) with
        {
            Load = new Load { Gravity = [1, 0, 0] },
        };
        Assert.That(Said.Of(arch), Has.One.Contains("If their load swings them"));
        string[] failures = ThreadRanks.Run(ranks, world =>
        {
            using var simulation = Simulation.Create(arch, new RunContext(world));
            return Worded.FailureOf(() => simulation.Solve());
        });
        Assert.That(failures, Is.All.Contains("like a linkage").And.All.Contains("keep_largest_piece"));
    }

    [Test]
    public void RandomVoxelsUnderTheirWeightAreSolvedOnlyIfTheyCanCarryIt([Range(1, 26)] int seed)
    {
        var random = new Random(seed);
        var box = new CellBox(default, new Index3(4, 3, 4));
        HashSet<Index3> solid = [default, .. box.Cells().Where(_ => random.NextDouble() < 0.3)];
        Problem problem = Welded(box.End, solid.Contains).Periodic(seed % 3 == 0 ? "x" : "") with
        {
            Load = new Load { Gravity = [0.31, 0.57, -1] },
            Solver = new SolverSettings(DropLoosePieces: true),
        };
        if (Voxels.Examine(problem).Refusal is { } refusal)
        {
            // The largest piece is never dropped.
            Assert.That(refusal, Does.Contain("its load is not balanced"));
            return;
        }

        List<string> warnings = Said.Of(problem);
        using var simulation = Simulation.Create(problem, new RunContext(SingleRank.Instance));
        var (matrix, load) = DirectSolve.Dense(simulation.Assemble());
        var modes = matrix.Evd(Symmetricity.Symmetric);
        int[] free = [.. Enumerable.Range(0, load.Count).Where(n => modes.EigenValues[n].Real < 1e-10)];
        double Work(int n) => modes.EigenVectors.Column(n) * load;
        if (free.Length > 0)
        {
            Assert.That(warnings, Has.One.Contains("may swing"));
        }

        if (free.Any(n => Math.Abs(Work(n)) > 1e-8))
        {
            Assert.That(Worded.FailureOf(() => simulation.Solve()), Does.Contain("like a linkage"));
            return;
        }

        double energy = Enumerable.Range(0, load.Count).Except(free)
            .Sum(n => Work(n) * Work(n) / (2 * modes.EigenValues[n].Real));
        Assert.That(simulation.Solve().Summary.StrainEnergy, Is.EqualTo(energy).Within(1e-4).Percent);
    }

    [Test]
    public void AUnitCellMaySpanThroughWeldsAlone()
    {
        Problem board = Welded(new Index3(2, 2, 2), cell => (cell.X + cell.Y + cell.Z) % 2 == 0).Periodic("xyz") with
        {
            Boundaries = [],
            Load = new Load { MeanStrain = [1, 0, 0, 0, 0, 0] },
        };
        Assert.That(Energy(board, 8), Is.EqualTo(Energy(board, 1)).Within(1e-6).Percent.And.GreaterThan(0.1));
        Assert.That(Voxels.Examine(board with { Contacts = Contacts.Faces }).Refusal, Is.Not.Null);
    }

    [Test]
    public void TheLargestPieceIsKeptByEveryMethod([Values] Method method)
    {
        Problem posts = Voxels.Scan(new Index3(6, 2, 2), cell => cell.X != 2, Voxels.Clamp(Side.ZMinus)) with
        {
            Method = method,
            Solver = new SolverSettings { KeepLargestPiece = true },
        };
        Assert.That(Said.Of(posts).Single(), Does.Contain("with 12 cells. Left out 1 piece of 8 cells (40%"));
        Assert.That(Voxels.Examine(posts).Accepted!.Body.Cells.TotalCount, Is.EqualTo(12));
    }

    [Test]
    public void AMixedMethodRefusesWelds() => Assert.That(
        Worded.FailureOf(() => Said.Solve(ProblemText.Parse("contacts = 'welded'\n" + ProblemText.Cuboid))),
        Does.Contain("welded contacts need trilinear elements, but the method is msmfe0"));

    [Test]
    public void OneClampedFaceHoldsAThinMember()
    {
        Problem post = Voxels.Scan(new Index3(1, 1, 3), _ => true, Voxels.Clamp(Side.ZMinus)) with
        {
            Method = Method.Trilinear,
            Load = new Load { Gravity = [1, 0, 0] },
        };
        Assert.That(Voxels.Examine(post).Accepted, Is.Not.Null.And.Property("NullSpace").Null);
    }

    [TestCase(1)]
    [TestCase(3)]
    public void AFreeBodyLosesTheMeanMotionThatItLosesWithMsmfe0(int ranks)
    {
        // The stress is uniform, so both methods are exact.
        const string Bar = """
            grid = { cells = [5, 3, 2], size = [3, 1, 2], grading = [3, 1, 2] }
            material = [{ young = 1, poisson = 0.3 }]
            boundary = [{ side = 'x-', traction = [-1, 0, -2] }, { side = 'x+', traction = [1, 0, 2] },
                        { side = 'z-', traction = [-2, 0, 0] }, { side = 'z+', traction = [2, 0, 0] }]
            probe = [{ name = 'a', point = [2.9, 0.1, 1.7] }]
            solver.tolerance = 1e-11
            """;
        Vec3 Probe(string method) => Solve(ProblemText.Parse(Bar, $"method={method}"), ranks).Probes[0].Displacement;
        Assert.That((Probe("trilinear") - Probe("msmfe0")).Length, Is.LessThan(1e-7));
    }

    private static Problem Welded(Index3 cells, Func<Index3, bool> isSolid) =>
        Voxels.Scan(cells, isSolid, Voxels.Clamp(Side.ZMinus)) with { Method = Method.Trilinear, Contacts = Contacts.Welded };

    private static double Energy(Problem problem, int ranks) => Solve(problem, ranks).StrainEnergy;

    private static SolveSummary Solve(Problem problem, int ranks) => ThreadRanks.Run(ranks, world =>
    {
        using var simulation = Simulation.Create(problem, new RunContext(world));
        SolveSummary summary = simulation.Solve().Summary;
        return summary.Convergence.Converged ? summary : throw new InvalidOperationException("The solve did not converge.");
    })[0];
}
