using MathNet.Numerics.LinearAlgebra;
using Msmfe.Elasticity.Homogenization;
using Msmfe.Elasticity.Problems;
using Msmfe.Tests.Support;
using Msmfe.Tests.Supports;
using Msmfe.Tests.Theory;
using static Msmfe.Tests.Homogenization.Cells;

namespace Msmfe.Tests.Homogenization;

internal sealed class EffectiveExpansionTests
{
    [Test]
    public void TwoPhasesMeetLevinsFormula([Values] CellConditions conditions, [Values(1, 3)] int ranks)
    {
        const double SoftBulk = 4, StiffBulk = 45, SoftExpansion = 6e-5, StiffExpansion = 5e-6;
        var problem = new Problem
        {
            Grid = Models.Graded(6, 5, 7),
            Materials =
            [
                new(new ElasticLaw(ElasticityForm.BulkShear, [SoftBulk, 1.3])) { Expansion = SoftExpansion },
                new(new ElasticLaw(ElasticityForm.BulkShear, [StiffBulk, 30]))
                {
                    Where = Models.Parse("hypot(x - 0.2 - z / 3, y - 0.4, z - 0.5) < 0.4"),
                    Expansion = StiffExpansion,
                },
            ],
        };
        EffectiveMaterial material = ThreadRanks.Run(ranks, world => Homogenize(problem, conditions, world))[^1];

        // α = α₁ I + (α₂ − α₁) (3 S I − I/K₁) / (1/K₂ − 1/K₁). Rollers give no shear.
        int count = conditions == CellConditions.Rollers ? 3 : 6;
        Vector<double> identity = Vector<double>.Build.Dense(count, n => n < 3 ? 1 : 0);
        Vector<double> levin = SoftExpansion * identity + (StiffExpansion - SoftExpansion) / (1 / StiffBulk - 1 / SoftBulk)
            * (3 * material.Stiffness.SubMatrix(0, count, 0, count).Solve(identity) - identity / SoftBulk);
        Assert.That(material.Expansion!.Take(count), Is.EqualTo(levin.ToArray()).Within(1e-8 * levin[0]));
        Assert.That(material.Expansion!.Count(double.IsNaN), Is.EqualTo(6 - count));
    }

    [Test]
    public void RodsExpandAsTheirSolidDoesAndOnlyAlongThemselves()
    {
        Problem rods = Voxels.Scan(new(4, 4, 2), cell => cell is ( < 2, < 3, _));
        Assert.That(Homogenize(rods).Expansion, Is.Null);
        Assert.That(
            Homogenize(rods with { Materials = [Voxels.Solid with { Expansion = 0.3 }, rods.Materials[1]] }).Expansion,
            Is.EqualTo(new[] { double.NaN, double.NaN, 0.3, double.NaN, double.NaN, double.NaN }).Within(1e-9));
    }
}
