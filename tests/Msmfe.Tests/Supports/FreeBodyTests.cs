using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.Support;
using Msmfe.Tests.Theory;
using static Msmfe.Tests.Supports.Voxels;

namespace Msmfe.Tests.Supports;

/// <summary>Solutions of bodies that their supports leave free, and of the loads that act within a body.</summary>
internal sealed class FreeBodyTests
{
    [Test]
    public void PureTensionGivesTheStretchAboutTheCentre([Values] Method method)
    {
        Problem problem =
            Scan(new(5, 4, 3), _ => true, BoundaryRule.Pressure(Side.XMinus, -2), BoundaryRule.Pressure(Side.XPlus, -2));
        problem = problem with { Method = method, Grid = Models.Graded(5, 4, 3) };
        Solution solution = Models.Solve(problem);
        foreach (Index3 cell in problem.Grid.Box.Cells())
        {
            Vec3 r = problem.Grid.Centre(cell) - new Vec3(0.4, 0.45, 0.6);
            Assert.That(solution.Read(ResultField.Displacement, cell),
                Is.EqualTo(new[] { 2 * r.X, -0.6 * r.Y, -0.6 * r.Z }).Within(1e-9));
        }
    }

    [Test]
    public void FrictionlessPlatensMeasureYoungsModulus([Values] Method method)
    {
        BoundaryRule platen = new(Side.ZPlus, [null, null, Condition.Displacement(-0.06)]);
        Problem columns =
            Scan(new(7, 3, 6), cell => cell.X != 3, BoundaryRule.Roller(Side.ZMinus), platen) with { Method = method };
        Assert.That(Models.Solve(columns).Summary.Sides[(int)Side.ZPlus].Force.Z, Is.EqualTo(-0.01 * 18).Within(1e-10));
        Assert.That(Examine(columns).Notes.Single(),
            Does.StartWith("2 pieces are loose").And.Contain("move along x and y and to turn about z"));
    }

    // An end couple balances the end forces exactly in the data, but only to second order in the discrete load.
    [Test]
    public void AFreeBeamConvergesThoughItsDiscreteMomentsDoNotBalance([Values(Method.Msmfe0, Method.Msmfe1)] Method method)
    {
        Problem beam = Scan(
            new(8, 2, 2), _ => true,
            BoundaryRule.Traction(Side.XMinus, Models.Parse("24 * (z - 1)"), 0, Models.Parse("-1.5 * z * (2 - z)")),
            BoundaryRule.Traction(Side.XPlus, 0, 0, Models.Parse("1.5 * z * (2 - z)"))) with
        {
            Method = method,
        };

        // With ν = 0 the plane solution holds: bending M²L/6EI with M = 32 and I = 4/3, and shear 1.2 V²L/2GA with V = 4.
        const double Energy = 32 * 32 * 8 / (6 * 4.0 / 3) + 1.2 * 4 * 4 * 8 / (2 * 0.5 * 4);
        beam = beam with { Materials = [new Material(ElasticLaw.YoungPoisson(1, 0))] };
        double Error(int layers) => Math.Abs(
            Models.Solve((beam with { Grid = Models.Box(new(4 * layers, 1, layers), new(8, 2, 2)) }).Periodic("y"))
                .Summary.StrainEnergy / Energy - 1);

        // MSMFE-0's term in h² is so small that the one in h³ hides it on these grids. This difference cancels the latter.
        double Leading(int layers) => method == Method.Msmfe0 ? 8 * Error(layers) - Error(layers / 2) : Error(layers);
        Assert.That(Math.Log2(Leading(24) / Leading(48)), Is.EqualTo(2).Within(0.1));
    }

    [Test]
    public void FreeThermalExpansionGivesNoStress([Values] Method method, [Values(0.3, 0.4999)] double poisson)
    {
        Problem frame = Scan(new(6, 6, 4), cell => cell.X / 2 != 1 || cell.Y / 2 != 1) with
        {
            Method = method,
            Load = new Load { Temperature = 50 },
        };
        frame = frame with
        {
            Materials = [new Material(ElasticLaw.YoungPoisson(200, poisson)) { Expansion = 1e-3 }, frame.Materials[1]],

            // The load on trilinear elements grows with the bulk modulus, and so does the residual.
            Solver = method == Method.Trilinear ? new SolverSettings(1e-13) : frame.Solver,
        };
        var said = new Verdict();
        using var simulation = Simulation.Create(frame, new RunContext(SingleRank.Instance) { Observer = said });
        Solution solution = simulation.Solve();
        Assert.That(said.Warnings, method == Method.Trilinear && poisson > 0.49 ? Has.One.Contains("locks") : Is.Empty);
        foreach (Index3 cell in frame.Grid.Box.Cells().Where(cell => simulation.Body.Cells.EntryOf(cell) >= 0))
        {
            Vec3 growth = 0.05 * (frame.Grid.Centre(cell) - new Vec3(3, 3, 2));
            Assert.That(solution.Read(ResultField.Stress, cell), Is.All.EqualTo(0).Within(1e-8 * 200 * 0.05));
            Assert.That(
                solution.Read(ResultField.Displacement, cell), Is.EqualTo(new[] { growth.X, growth.Y, growth.Z }).Within(1e-9));
        }
    }

    [Test]
    public void AConfinedColumnConvergesAtSecondOrder([Values] Method method, [Values(0.25, 0.4999)] double poisson)
    {
        // Density 2 − z and pressure cos z in a unit column: σ_zz = −∫ρg from z up, and M u′ = σ_zz + biot·p.
        const double Biot = 0.8;
        double modulus = (1 - poisson) / ((1 + poisson) * (1 - 2 * poisson));
        static double Vertical(double z) => -(1.5 - 2 * z + z * z / 2);
        double Settlement(double z) => (-(1.5 * z - z * z + z * z * z / 6) + Biot * Math.Sin(z)) / modulus;
        double Lateral(double z) => poisson / (1 - poisson) * (Vertical(z) + Biot * Math.Cos(z)) - Biot * Math.Cos(z);
        double[] Errors(int layers)
        {
            var column = new Problem
            {
                Method = method,
                Grid = Models.Box(new Index3(2, 2, layers), new Vec3(0.2, 0.2, 1)),
                Materials = [new Material(ElasticLaw.YoungPoisson(1, poisson)) { Density = Models.Parse("2 - z"), Biot = Biot }],
                Boundaries = [.. Sides.All.Take(5).Select(BoundaryRule.Roller)],
                Load = new Load { Gravity = [0, 0, -1], PorePressure = Models.Parse("cos(z)") },
                Solver = new SolverSettings(1e-11),
            };
            Solution solution = Models.Solve(column);
            double Error(ResultField field, int component, Func<double, double> exact) =>
                column.Grid.Box.Cells()
                    .Max(cell => Math.Abs(solution.Read(field, cell)[component] - exact(column.Grid.Centre(cell).Z)));
            return [Error(ResultField.Displacement, 2, Settlement), Error(ResultField.Stress, 2, Vertical),
                Error(ResultField.Stress, 0, Lateral)];
        }

        Assert.That(Errors(16).Zip(Errors(32), (coarse, fine) => Math.Log2(coarse / fine)), Is.All.EqualTo(2).Within(0.1));
    }

    [Test]
    public void RanksAgreeEvenWhereOneHasNoSolidLeft([Values(Method.Msmfe0, Method.Msmfe1)] Method method)
    {
        // A pierced, heated block on a roller, under a weightless one that floats and is left out.
        Problem problem = Scan(
            new(6, 6, 30), cell => cell.Z is < 14 or > 15 && (cell.X / 2 != 1 || cell.Z / 4 != 1),
            BoundaryRule.Roller(Side.ZMinus));
        problem = problem.Periodic("y") with
        {
            Method = method,
            Materials = [Solid with { Density = Models.Parse("z < 15"), Expansion = 0.1, Biot = 0.7 }, problem.Materials[1]],
            Load = new Load
            {
                Gravity = [0, 0, -0.01],
                Temperature = Models.Parse("sin(x + z)"),
                PorePressure = Models.Parse("x * z / 50"),
            },
        };
        Solution alone = Models.Solve(problem);
        foreach (int ranks in new[] { 2, 5 })
        {
            Solution[] shared = ThreadRanks.Run(ranks, world => Models.Solve(problem, world));
            Assert.That(
                shared[^1].Cells.Block.Cells().Select(cell => alone.Read(ResultField.Solid, cell)[0]), Is.Not.Empty.And.All.Zero);
            foreach (ResultField field in new[] { ResultField.Displacement, ResultField.Stress })
            {
                double[] differences = [.. shared.SelectMany(part => part.Cells.Block.Cells()
                    .SelectMany(cell => part.Read(field, cell).Zip(alone.Read(field, cell), (a, b) => Math.Abs(a - b))))];
                Assert.That(differences.Max(), Is.LessThan(1e-7), $"{field} on {ranks} ranks");
            }
        }
    }

    [TestCase(1, true)]
    [TestCase(4, false)]
    public void BendingThatTheSpringsCarryIsWarnedOf(int refinement, bool warns)
    {
        var said = new Verdict();
        Problem beam =
            Scan(new(10, 1, 1), _ => true, Clamp(Side.XMinus), BoundaryRule.Traction(Side.XPlus, 0, 0, 1)).Refine(refinement);
        using var simulation = Simulation.Create(beam, new RunContext(SingleRank.Instance) { Observer = said });
        simulation.Solve();
        Assert.That(said.Warnings, warns ? Has.One.Contains("--refine") : Is.Empty);
    }
}
