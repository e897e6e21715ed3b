using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.Multigrid;
using static Msmfe.Tests.Theory.Models;

namespace Msmfe.Tests.Recovery;

/// <summary>With the springs' moments on the supports, MSMFE-0's sides balance the load's force and its moment.</summary>
internal sealed class MomentBalanceTests
{
    private static readonly Vec3 Weight = new(0.3, -0.5, -1);
    private static readonly Formula[] Bent = Vector("y^2 + z", "y*z - x", "x + y");
    private static readonly Formula[] Sloped = Vector("x*y - z", "1 - 2*y*z + x", "y + z - x");

    private static readonly Dictionary<string, BoundaryRule[]> Supports = new()
    {
        ["a clamp"] = [Held(Side.XMinus, Bent)],
        ["a clamp at the upper end"] = [Held(Side.YPlus, Bent)],
        ["part of a side"] = [Held(Side.ZMinus, Bent) with { Where = Parse("x + y < 0.9") }],
        ["some components"] = [HeldIn(Side.XMinus, 3, Bent), HeldIn(Side.YPlus, 5, Bent), HeldIn(Side.ZMinus, 6, Bent)],
    };

    private static IEnumerable<string> SupportNames => Supports.Keys;

    [Test]
    public void TheSidesBalanceTheWeight(
        [ValueSource(nameof(SupportNames))] string supports, [Values(1, 4)] int layers, [Values(0.3, 0.4999)] double poisson)
    {
        Grid grid = Graded(5, 3, layers);
        var problem = new Problem
        {
            Grid = grid,
            Materials = [new(ElasticLaw.YoungPoisson(2, poisson)) { Expansion = 0.1 }, new(Triclinic) { Where = Parse("x > y") }],
            Boundaries = [.. Sides.All.Select(side => Loaded(side, Sloped)), .. Supports[supports]],
            Load = new Load { BodyForce = [Weight.X, Weight.Y, Weight.Z], Temperature = Parse("x*y + z") },
            Solver = new SolverSettings(1e-12),
        };
        Vec3 weight = grid.Volume * Weight, centre = 0.5 * (grid.Node(default) + grid.Node(grid.Cells));
        IReadOnlyList<SideResult> sides = Cubes.Solve(problem, layers).Sides;
        Assert.That(sides.Aggregate(weight, (sum, side) => sum + side.Force).Length, Is.LessThan(1e-10), "force");
        Assert.That(sides.Aggregate(centre.Cross(weight), (sum, side) => sum + side.Moment).Length, Is.LessThan(1e-10), "moment");
    }

    [Test]
    public void AClampOfOneFaceCarriesAnyCouple()
    {
        // On the unit square, the traction (2(y − ½) + 4(z − ½), −6(z − ½), 0) has no force, and the moment (6, 4, −2)/12.
        var problem = new Problem
        {
            Grid = Box(new Index3(4, 1, 1), new Vec3(3, 1, 1)),
            Materials = [new(Triclinic)],
            Boundaries = [Held(Side.XMinus, [0, 0, 0]), Loaded(Side.XPlus, Vector("2*y + 4*z - 3", "3 - 6*z", "0"))],
            Solver = new SolverSettings(1e-12),
        };
        IReadOnlyList<SideResult> sides = Cubes.Solve(problem).Sides;
        Vec3 couple = 1 / 12.0 * new Vec3(6, 4, -2);
        Assert.That((sides[(int)Side.XPlus].Moment - couple).Length, Is.LessThan(1e-12), "the load");
        Assert.That((sides[(int)Side.XMinus].Moment + couple).Length, Is.LessThan(1e-10), "the reaction");
    }

    // Every section carries the whole shear force, and a couple at the end adds none.
    [Test]
    public void ABeamsMeanShearStressIsItsLoadOverItsSection(
        [Range(0, 2)] int along, [Values(1, 2)] int turn, [Values(1, 2)] int depth)
    {
        int across = (along + turn) % 3;
        Formula[] traction = [0, 0, 0];
        traction[across] = 0.7;
        traction[along] = 3 * (Formula.Coordinate(across) - 1);
        var problem = new Problem
        {
            Grid = Box(Index3.Of(d => d == along ? 5 : depth), new Vec3(2, 2, 2).With(along, 6)),
            Materials = [new(ElasticLaw.YoungPoisson(40, 0.3))],
            Boundaries = [Held(Sides.Of(along, false), [0, 0, 0]), Loaded(Sides.Of(along, true), traction)],
            Solver = new SolverSettings(1e-12),
        };
        double shear = Cubes.Solve(problem, depth).MeanStress[3 + (turn == 1 ? along : across)];
        Assert.That(shear, Is.EqualTo(0.7).Within(1e-10));
    }
}
