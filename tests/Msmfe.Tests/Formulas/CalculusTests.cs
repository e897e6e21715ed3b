using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using static Msmfe.Tests.Formulas.FormulaSamples;

namespace Msmfe.Tests.Formulas;

internal sealed class CalculusTests
{
    private static IEnumerable<string> Smooth =>
    [
        .. FormulaFunction.All.Select(function => function.Name switch
        {
            "if" => "if(x < y, x * y * z, 0)",
            "acosh" => "acosh(z + x * y)",
            "clamp" => "clamp(x * y * z, 0, 1)",
            _ => function.Arguments == 1 ? $"{function.Name}(x * y * z)" : $"{function.Name}(z * y + x, x * y)",
        }),
        "-x^5 / (y + z^2.5)", "2^(x * y) * phi", "(x - 1)^-2", "(x < y) * z * x", "abs(x - y)^3", "(x - 1)^(4 * phi + 1)",
    ];

    [TestCaseSource(nameof(Smooth))]
    public void FirstAndSecondDerivativesMatchDifferences(string text)
    {
        const double H = 1e-5;
        foreach (Formula formula in new[] { Parse(text), Parse(text).Derivative(0) })
        {
            for (int axis = 0; axis < 3; axis++)
            {
                double slope = (formula.At(Point + Vec3.Along(axis, H)) - formula.At(Point - Vec3.Along(axis, H))) / (2 * H);
                Assert.That(formula.Derivative(axis).At(Point), Is.EqualTo(slope).Within(1e-7 * (1 + Math.Abs(slope))));
            }
        }
    }

    [Test]
    public void DerivativesAreExact()
    {
        Assert.That(Parse("1e15 + x^3").Derivative(0).Derivative(0).Derivative(0).ConstantValue, Is.EqualTo(6));
        Assert.That(Parse("sin(y) * phi").Derivative(0).ConstantValue, Is.Zero);
        Assert.That(Parse("x^2 + x^20").Derivative(0).Derivative(0).At(default), Is.EqualTo(2));
    }

    [TestCase("if(x < 0.5, x, 10 * x)", 0.5, 5)]
    [TestCase("if(floor(2 * x), 10 * x, x)", 0.5, 5)]
    [TestCase("x * (1 + 9 * (x >= 0.5))", 0.5, 5)]
    [TestCase("mod(x, 0.5)", 0.5, 0)]
    public void APointOnAnInterfaceTakesItsOwnCellsBranch(string text, double fromBelow, double fromAbove)
    {
        Formula formula = Parse(text).BranchByCell();
        Assert.That(formula.At(new Vec3(0.5, 0, 0), new Vec3(0.4, 0, 0)), Is.EqualTo(fromBelow));
        Assert.That(formula.At(new Vec3(0.5, 0, 0), new Vec3(0.6, 0, 0)), Is.EqualTo(fromAbove));
    }
}
