using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Verification;
using Msmfe.Tests.Formulas;
using Msmfe.Tests.Support;
using static Msmfe.Tests.Theory.Models;

namespace Msmfe.Tests.Verification;

/// <summary>The derived loads, against ones worked out on paper.</summary>
internal sealed class ManufacturedSolutionTests
{
    private static readonly Vec3 Point = new(0.25, 0.5, 0.75);

    private static readonly Problem Plain = new()
    {
        Grid = Box(new Index3(2, 2, 2), new Vec3(1, 1, 1)),
        Materials = [new(ElasticLaw.LambdaMu(3, 2))],
        ExactDisplacement = Vector("x^2 * y", "0", "0"),
        Boundaries = [ExactTraction(Side.XMinus)],
    };

    [Test]
    public void LeavesOtherProblemsAlone()
    {
        Problem problem = Plain with { ExactDisplacement = null, Boundaries = [] };
        Assert.That(ManufacturedSolution.Apply(problem), Is.SameAs(problem));
    }

    [TestCase(ElasticityForm.LambdaMu, 3, 2)]
    [TestCase(ElasticityForm.YoungPoisson, 5.2, 0.3)]
    [TestCase(ElasticityForm.BulkShear, 13 / 3.0, 2)]
    public void DerivesTheBodyForceAndTheTraction(ElasticityForm form, double first, double second)
    {
        // σ_xx = 14xy, σ_yy = σ_zz = 6xy and σ_xy = 2x².
        Problem problem = ManufacturedSolution.Apply(Plain with { Materials = [new(new ElasticLaw(form, [first, second]))] });
        Assert.That(problem.Load.BodyForce!.Select(b => b.At(Point)), Is.EqualTo(new[] { -7, -2.5, 0 }).Within(1e-13));
        Assert.That(Traction(problem, Point), Is.EqualTo(new[] { -1.75, -0.125, 0 }).Within(1e-13));
    }

    [Test]
    public void HoldsEverySideThatIsNotPeriodicBeforeTheUsersRules()
    {
        Problem problem =
            ManufacturedSolution.Apply(Plain with { Grid = Plain.Grid with { Z = Plain.Grid.Z.WithPeriodicity(true) } });
        Assert.That(
            problem.Boundaries.Select(rule => (rule.Side.Name(), rule.Components[0]!.IsDisplacement)),
            Is.EqualTo(new[] { ("x-", true), ("x+", true), ("y-", true), ("y+", true), ("x-", false) }));
    }

    [Test]
    public void DifferentiatesASmoothMaterialButNotAJump()
    {
        // With λ = 0 and μ = 1 + x: σ_xx = 4(1 + x)xy. Beyond x = ¼, μ = 10 and σ_xx = 40xy.
        Material[] materials =
        [
            new(ElasticLaw.LambdaMu(0, Parse("1 + x"))),
            new(ElasticLaw.LambdaMu(0, 10)) { Where = Parse("x >= 0.25") },
            new(null) { Where = Parse("z < 0.1") },
        ];
        Formula force = ManufacturedSolution.Apply(Plain with { Materials = materials }).Load.BodyForce![0];
        Assert.That(force.At(Point, Point with { X = 0.2 }), Is.EqualTo(-3).Within(1e-13));
        Assert.That(force.At(Point, Point with { X = 0.3 }), Is.EqualTo(-20).Within(1e-13));
    }

    [Test]
    public void KeepsTheShearModulusBesideAHugeLambda()
    {
        // The displacement has no divergence, so σ_xx = 2μy whatever λ is.
        const double Poisson = 0.5 - 1e-9;
        Problem problem = ManufacturedSolution.Apply(Plain with
        {
            Materials = [new(ElasticLaw.YoungPoisson(1e5, Poisson))],
            ExactDisplacement = Vector("x * y", "-y^2 / 2", "0"),
        });
        Assert.That(Traction(problem, Point).First(), Is.EqualTo(-0.5e5 / (1 + Poisson)).Within(4).Ulps);
    }

    [Test]
    public void RefusesASecondBodyForce([Values] bool gravity)
    {
        Formula[] given = [0, 0, Formula.Constant(-9.81, "a.toml:12")];
        Problem problem = Plain with { Load = gravity ? new Load { Gravity = given } : new Load { BodyForce = given } };
        Assert.That(Worded.FailureOf(() => ManufacturedSolution.Apply(problem)), Does.StartWith("a.toml:12: [exact]"));
    }

    [Test]
    public void NamesTheDisplacementWhoseDerivativeIsInfinite()
    {
        Problem problem =
            ManufacturedSolution.Apply(Plain with { ExactDisplacement = [0, Parse("sqrt(x)").WithOrigin("a.toml:9"), 0] });
        Assert.That(
            () => Traction(problem, default).ToArray(),
            Throws.TypeOf<MsmfeException>().With.Message.StartsWith("a.toml:9 (the stress"));
    }

    private static IEnumerable<double> Traction(Problem problem, Vec3 point) =>
        problem.Boundaries[^1].Components.Select(condition => condition!.Value.At(point));
}
