using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;
using Msmfe.Tests.Support;
using Msmfe.Tests.Theory;
using static Msmfe.Tests.Supports.Voxels;

namespace Msmfe.Tests.Supports;

/// <summary>Which models are taken, trimmed or refused, and in what words.</summary>
internal sealed class VerdictTests
{
    private static readonly Load Gravity = new() { Gravity = [0, 0, -1] };

    // A slab on a clamp, a speck above it, and a cell that touches only the corner of a bump on the slab.
    private static readonly Problem Specks = Scan(
        new(6, 6, 6), cell => cell.Z < 2 || cell is (1, 1, 2) or (2, 2, 3) or (4, 4, 4) or (4, 4, 5), Clamp(Side.ZMinus));

    [Test]
    public void PiecesThatNothingHoldsAreLeftOutAndCounted()
    {
        Verdict verdict = Examine(Specks);
        Assert.That(verdict.Accepted!.Body.Cells.TotalCount, Is.EqualTo(73));
        Assert.That(verdict.Accepted.NullSpace, Is.Null);
        Assert.That(verdict.Warnings.Single(), Does.StartWith("left out 2 pieces of 3 cells").And.Contain("(2, 2, 3)"));
    }

    [Test]
    public void LoadedSpecksAreRefusedUnlessTheUserDropsThem()
    {
        Problem problem = Specks with { Load = Gravity };
        Assert.That(
            Examine(problem).Refusal,
            Does.Contain("2 cells that has the cell (4, 4, 4)").And.Contain("net force is (0, 0, -2)")
                .And.Contain("solver.drop_loose_pieces=true"));
        Verdict dropped = Examine(problem with { Solver = new SolverSettings(DropLoosePieces: true) });
        Assert.That(dropped.Accepted!.Body.Cells.TotalCount, Is.EqualTo(73));
        Assert.That(dropped.Warnings.Single(), Does.Contain("together with their load"));
    }

    [Test]
    public void DroppingNeverTakesTheMainPiece() => Assert.That(
        Examine(Specks with { Boundaries = [], Load = Gravity, Solver = new SolverSettings(DropLoosePieces: true) }).Refusal,
        Does.Contain("no support holds the body").And.Contain("net force is (0, 0, -73)"));

    [TestCase(1)]
    [TestCase(5)]
    public void ThousandsOfSpecksAreCountedOnceEach(int ranks)
    {
        Problem problem = Scan(
            new(45, 30, 32), cell => cell.Z == 0 || (cell.X % 3 != 2 && cell.Y % 2 == 0 && cell.Z % 2 == 0), Clamp(Side.ZMinus));
        Assert.That(
            ThreadRanks.Run(ranks, world => Examine(problem, world).Warnings.Single()),
                Is.All.StartsWith("left out 3,375 pieces of 6,750 cells"));
    }

    [Test]
    public void APieceIsFollowedAsItWindsThroughAllTheRanks()
    {
        Problem snake = Scan(new(40, 21, 1), cell => cell.Y % 2 == 0 || cell.X == (cell.Y % 4 == 1 ? 39 : 0), Clamp(Side.YMinus));
        Assert.That(ThreadRanks.Run(6, world => Examine(snake, world).AllSaid), Is.All.Empty);
    }

    [Test]
    public void APeriodicSideJoinsPieces()
    {
        Problem arch = Scan(new(6, 2, 4), cell => cell.X == 0 || (cell.X == 5 && cell.Z == 3), Clamp(Side.ZMinus));
        Assert.That(Examine(arch).Warnings.Single(), Does.StartWith("left out 1 piece of 2 cells"));
        Assert.That(Examine(arch.Periodic("x")).AllSaid, Is.Empty);
    }

    [Test]
    public void AStaircaseThatWrapsDiagonallyCanTurnAboutTheDiagonal() => Assert.That(
        Examine(Scan(new(4, 4, 2), cell => (cell.X - cell.Y + 4) % 4 < 2).Periodic("xy")).Notes.Single(),
        Does.Contain("move along x, y and z and to turn about the direction (0.707107, 0.707107, 0)"));

    [Test]
    public void ASupportOneFaceWideIsAHingeOnlyWithoutSprings()
    {
        Problem problem =
            Scan(new(4, 3, 3), _ => true, Clamp(Side.XMinus) with { Where = Models.Parse("z < 1") }) with { Load = Gravity };
        Assert.That(Examine(problem).AllSaid, Is.Empty);
        problem = problem with { Method = Method.Msmfe1 };
        Assert.That(Examine(problem).Refusal, Does.Contain("free to turn about y,").And.Contain("hinge"));
        Assert.That(Examine(problem.Refine(2)).AllSaid, Is.Empty);
    }

    [Test]
    public void ANarrowSupportOfOneTangentLetsItsFacesTwist()
    {
        // The plate's end is held in x and y, and one of its long edges in z.
        Problem problem = Scan(
            new(4, 3, 1), _ => true, Models.HeldIn(Side.XMinus, 3, [0, 0, 0]), Models.HeldIn(Side.YPlus, 4, [0, 0, 0])) with
        {
            Load = Gravity,
        };
        Assert.That(
            Examine(problem).Refusal, Does.Contain("free to turn about x,").And.Contain("twist").And.Not.Contain("hinge"));
        Assert.That(Examine(problem.Refine(2)).AllSaid, Is.Empty);
    }

    [Test]
    public void AClampHoldsAMemberOneCellThick() =>
        Assert.That(Examine(Scan(new(10, 1, 1), _ => true, Clamp(Side.XMinus)) with { Load = Gravity }).AllSaid, Is.Empty);

    [Test]
    public void ACoupleOnAFreeBodyIsRefusedWithItsMoment() => Assert.That(
        Examine(Scan(
            new(4, 2, 2), _ => true,
            BoundaryRule.Traction(Side.XMinus, 0, -1, 0), BoundaryRule.Traction(Side.XPlus, 0, 1, 0))).Refusal,
        Does.Contain("net force is (0, 0, 0), and the net moment is (0, 0, 16) about its centre (2, 1, 1)"));

    // The integral of (π/2) sin(πy/2) over 0 < y < 2 is 2, which two-point quadrature misses by 0.3%.
    [TestCase("1", true)]
    [TestCase("1.02", false)]
    public void BalanceIsJudgedWithinTheErrorOfQuadrature(string pull, bool balanced)
    {
        Verdict verdict = Examine(Scan(
            new(4, 2, 2), _ => true, BoundaryRule.Traction(Side.XMinus, Models.Parse("-pi / 2 * sin(pi * y / 2)"), 0, 0),
            BoundaryRule.Traction(Side.XPlus, Models.Parse(pull), 0, 0)));
        Assert.That(verdict.AllSaid, Does.Contain(balanced ? "The load is balanced" : "its load is not balanced"));
    }

    [Test]
    public void AnotherLoadCaseMustBeBalancedToo()
    {
        Problem problem = Scan(new(2, 2, 2), _ => true, BoundaryRule.Roller(Side.ZMinus)) with { Load = Gravity };
        Problem sideways = problem with { Load = new Load { Gravity = [1, 0, 0] } };
        Assert.That(
            Worded.FailureOf(() => Examine(problem).Accepted!.RequireBalanced(sideways.LoadCase)), Does.Contain("(8, 0, 0)"));
    }

    [TestCase(Method.Msmfe1)]
    [TestCase(Method.Msmfe1Scaled)]
    public void AThinMemberIsRefusedWithItsPlaceAndTakenOnceRefined(Method method)
    {
        Problem pin = Scan(new(8, 4, 4), cell => cell.X < 4 || cell is (_, 1, 2), Clamp(Side.XMinus)) with { Method = method };
        Assert.That(Examine(pin).Refusal,
            Does.Contain("one cell thick").And.Contain("(4, 1, 2)").And.Contain("msmfe0").And.Contain("--refine 2"));
        Assert.That(Examine(pin.Refine(2)).AllSaid, Is.Empty);
    }

    [Test]
    public void Msmfe1TakesOrdinaryThinAndPorousModels()
    {
        BoundaryRule[] rollers = [.. Sides.All.Select(BoundaryRule.Roller)];
        static bool OutsidePores(Index3 cell) =>
            new Vec3(cell.X % 12 - 5.3, cell.Y % 12 - 5.6, cell.Z % 12 - 5.4).Length > 4.9;
        static bool Gyroid(Index3 cell) => Enumerable.Range(0, 3)
            .Sum(d => Math.Sin(Math.PI * (cell[d] + 0.5) / 12) * Math.Cos(Math.PI * (cell[(d + 1) % 3] + 0.5) / 12)) > 0.3;
        Problem[] models =
        [
            Scan(new(8, 3, 1), _ => true, Clamp(Side.XMinus), rollers[4], rollers[5]),
            Scan(new(8, 3, 1), _ => true, Clamp(Side.XMinus)).Periodic("z"),
            Scan(new(1, 1, 9), _ => true, rollers[..5]),
            Scan(new(1, 1, 9), _ => true).Periodic("xyz"),
            Scan(new(1, 1, 1), _ => true, [.. Sides.All.Select(Clamp)]),
            Scan(new(24, 24, 24), OutsidePores, Clamp(Side.ZMinus)),
            Scan(new(24, 24, 24), Gyroid).Periodic("xyz"),
        ];
        Assert.That(models.Select(model => Examine(model with { Method = Method.Msmfe1 }).Refusal), Is.All.Null);
    }

    [Test]
    public void Msmfe1RefusesToWeldAFreePieceToOneThatItTouches() => Assert.That(
        Examine(Scan(new(4, 4, 2), cell => cell.X / 2 == cell.Y / 2, Clamp(Side.XMinus), BoundaryRule.Roller(Side.ZMinus)) with
        {
            Method = Method.Msmfe1,
        }).Refusal,
        Does.Contain("(2, 2, 0)").And.Contain("touches another"));

    [Test]
    public void TheVertexCouplingNeedsEveryLayerHeld()
    {
        Problem cantilever = Scan(new(8, 3, 3), _ => true, Clamp(Side.XMinus)) with { Coupling = RotationCoupling.Vertex };
        Assert.That(Examine(cantilever).Refusal, Does.Contain("x = 0.5").And.Contain("free edges").And.Contain("stabilized"));
        Assert.That(Examine(cantilever with { Boundaries = [Clamp(Side.XMinus), Clamp(Side.YMinus)] }).AllSaid, Is.Empty);
    }

    [Test]
    public void TheScaledMethodWarnsOnlyWhereTheShearModulusVaries()
    {
        Problem Layers(string lambda, string mu, BoundaryRule support) => Scan(new(3, 3, 3), _ => true, support) with
        {
            Method = Method.Msmfe1Scaled,
            Materials = [new Material(ElasticLaw.LambdaMu(Models.Parse(lambda), Models.Parse(mu)))],
        };
        Assert.That(Examine(Layers("1 + z", "1", Clamp(Side.ZMinus))).AllSaid, Is.Empty);
        Assert.That(Examine(Layers("1", "1 + z", Clamp(Side.ZMinus))).Warnings.Single(), Does.Contain("shear modulus varies"));
        Assert.That(Examine(Layers("1", "1 + z", BoundaryRule.Roller(Side.ZMinus))).Refusal, Does.Contain("free to turn"));
    }
}
