using Msmfe.Core.Formulas;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.Model;
using Msmfe.Tests.Multigrid;
using Msmfe.Tests.Support;
using Msmfe.Tests.Theory;

namespace Msmfe.Tests.Elimination;

/// <summary>Which path an anisotropic material takes, and what that saves. OperatorTests compares the paths' products.</summary>
internal sealed unsafe class AnisotropyTests
{
    private static readonly ElasticLaw Fibres = new(ElasticityForm.Orthotropic, [135, 9, 9, 0.45, 0.3, 0.3, 3.1, 5, 5]);

    private static readonly Formula[] RandomAngles =
        Models.Vector("3*sin(9e3*x*y + 7e3*z)", "3*sin(8e3*y*z + 5e3*x)", "3*sin(6e3*z*x + 4e3*y)");

    [TestCase(0.3)]
    [TestCase(-0.6)]
    [TestCase(0.4999999)]
    public void AnIsotropicStiffnessBecomesAnIsotropicMaterial(double poisson)
    {
        double mu = 7 / (2 + 2 * poisson);
        double lambda = 2 * mu * poisson / (1 - 2 * poisson);
        double Entry(int m, int n) => (m < 3 && n < 3 ? lambda : 0) + (m != n ? 0 : m < 3 ? 2 * mu : mu);
        double[] stiffness = [.. Enumerable.Range(0, 36).Select(n => Entry(n / 6, n % 6))];
        CellMaterial[] materials =
        [
            CellMaterial.From(0, ElasticityForm.Stiffness, stiffness, out _),
            CellMaterial.From(0, ElasticityForm.Orthotropic, [7, 7, 7, poisson, poisson, poisson, mu, mu, mu], out _),
        ];
        foreach (CellMaterial material in materials)
        {
            Assert.That(material.Voigt, Is.Null);
            Assert.That(material.Shear, Is.EqualTo((1 + poisson) / 7).Within(1e-12).Percent);
            Assert.That(material.Bulk, Is.EqualTo((1 - 2 * poisson) / 7).Within(1e-6).Percent);
        }

        stiffness[35] *= 1 + 1e-7;
        Assert.That(CellMaterial.From(0, ElasticityForm.Stiffness, stiffness, out _).Voigt, Is.Not.Null);
    }

    [TestCase("if(z < 0.5, 0, pi/2)", "pi", "Orthotropic")]
    [TestCase("1e-8", "0", "Anisotropic")]
    public void OnlyRightAnglesKeepAnOrthotropicMaterialAligned(string first, string second, string form)
    {
        using var arena = new Arena();
        MixedBody body = BodyOf(Cube(4, Method.Msmfe0, Fibres, Models.Vector(first, second, "0")), SingleRank.Instance);
        Assert.That(Batches(body, arena).Select(batch => batch.Form.ToString()), Has.All.EqualTo(form));
    }

    // A coupling of 1e-10 sends the same random models down the general path.
    [Test]
    public void TheOrthotropicPathAgreesWithTheGeneralOne() => SmallModel.ForAll(30, 5, model =>
    {
        double[] Stresses(double coupling)
        {
            Formula[] constants =
                [.. Models.Orthotropic.Constants.Select((value, n) => n is 3 or 18 ? (Formula)coupling : value)];
            SmallModel changed = model with { Crystal = new ElasticLaw(ElasticityForm.Stiffness, constants) };
            Solution solution = Models.Solve(changed.ToProblem());
            return [.. model.Grid.Box.Cells().SelectMany(cell => solution.Read(ResultField.Stress, cell))];
        }

        double[] general = Stresses(1e-10);
        Assert.That(Stresses(0), Is.EqualTo(general).Within(1e-7 * general.Max(Math.Abs)));
    });

    [Test]
    public void OnlySharedBatchesStoreTheirFactors()
    {
        using var arena = new Arena();
        VertexBatch[] Of(Formula[] angles) => Batches(
            new MixedBody(BodyOf(Cube(8, Method.Msmfe1, Models.Triclinic, angles), SingleRank.Instance))
            {
                Anisotropy = new AnisotropyTuning { AlwaysStoredBatches = 0 },
            },
            arena);
        Assert.That(Of(RandomAngles).Select(batch => batch.Form), Has.All.EqualTo(FactorForm.Refactored));
        IEnumerable<VertexBatch> shared = Of([1, 2, 3]).GroupBy(batch => (nint)batch.Factors)
            .Where(group => group.Count() > 1).SelectMany(group => group);
        Assert.That(shared.Select(batch => batch.Form), Is.Not.Empty.And.All.EqualTo(FactorForm.Anisotropic));
    }

    [Test]
    public void TheCycleTakesNearbyMaterialsOnlyIfTheTrueOnesAreVariedAndNear([Values(1, 3)] int ranks)
    {
        bool[] Takes(ElasticLaw law, Formula[] angles, double height = 1)
        {
            Grid grid = Models.Box(new Index3(16, 16, 16), new Vec3(1, 1, height));
            Problem problem = Cube(16, Method.Msmfe0, law, angles) with { Grid = grid };
            return [.. ThreadRanks.Run(ranks, world => NearbyMaterials.For(BodyOf(problem, world)) is not null)];
        }

        Assert.That(Takes(Models.Triclinic, RandomAngles), Has.All.True);
        Assert.That(Takes(Models.Triclinic, [1, 2, 3]), Has.All.False);
        Assert.That(Takes(Models.Triclinic, Models.Vector("9*z", "1", "0")), Has.All.False);
        Assert.That(Takes(Models.Triclinic, RandomAngles, height: 0.1), Has.All.False);
        Assert.That(Takes(Fibres, RandomAngles), Has.All.False);
    }

    [Test]
    public void APolycrystalNeedsFewIterationsOnAnyRanks([Values(Method.Msmfe0, Method.Msmfe1)] Method method)
    {
        Problem problem = Cube(16, method, Models.Triclinic, RandomAngles);
        SolveSummary one = Cubes.Solve(problem);
        SolveSummary three = Cubes.Solve(problem, 3);
        Assert.That(new[] { one.Convergence.Iterations, three.Convergence.Iterations }, Has.All.AtMost(20));
        Assert.That(three.StrainEnergy, Is.EqualTo(one.StrainEnergy).Within(1e-5).Percent);
    }

    private static Problem Cube(int n, Method method, ElasticLaw law, Formula[] angles) => Cubes.Clamped(n, method) with
    {
        Materials = [new Material(law) { Orientation = new Orientation(OrientationForm.Euler, angles) }],
    };

    private static MixedBody BodyOf(Problem problem, ICommunicator world) =>
        new(BodyBuilder.Build(problem, new RunContext(world)));

    private static VertexBatch[] Batches(MixedBody body, Arena arena)
    {
        var elimination = new VertexElimination<PortableLanes<double>>(body, arena);
        return new ReadOnlySpan<VertexBatch>(elimination.Batches, elimination.Count).ToArray();
    }
}
