using System.Globalization;
using Msmfe.Elasticity.Mixed.Pressures;
using static Msmfe.Tests.Faults.Answer;
using static Msmfe.Tests.Faults.Structures;

namespace Msmfe.Tests.Faults;

/// <summary>Beams of several layers, each one cell thick, against their closed forms.</summary>
internal sealed class LayeredBeamTests
{
    [Test]
    public void ABimetalStripCurlsAsTimoshenkoSays([Values(4, 20, 400)] int along)
    {
        Answer answer = To($$"""
            grid = { cells = [{{along}}, 1, 2], size = [20, 1, 1], z = [0, 0.25, 1] }
            material = [
                { young = 100e3, poisson = 0.3, expansion = 2e-5 },
                { where = 'z < 0.25', young = 200e3, poisson = 0.3, expansion = 1e-5 },
            ]
            load.temperature = 100
            probe = [
                { name = 'left', point = [5, 0.5, 0.5] },
                { name = 'middle', point = [10, 0.5, 0.5] },
                { name = 'right', point = [15, 0.5, 0.5] },
            ]
            """);
        const double Thicknesses = 1.0 / 3, Moduli = 2, Sum = 1 + Thicknesses, Product = Thicknesses * Moduli;
        const double Timoshenko = 6e-3 * Sum * Sum / (3 * Sum * Sum + (1 + Product) * (Thicknesses * Thicknesses + 1 / Product));
        double rise = answer.Displacement("middle").Z - (answer.Displacement("left").Z + answer.Displacement("right").Z) / 2;
        double curvature = 2 * rise / (5 * 5);
        Assert.That(Ratio.Of(curvature, Timoshenko), Is.EqualTo(1).Within(1e-3));
    }

    [Test]
    public void ASandwichBendsInItsSkinsAndShearsInItsCore([Values(10, 50, 300)] int along) => AssertSandwich(along);

    [TestCase(10, 1, 21)]
    [TestCase(10, 1, 21e3)]
    [TestCase(10, 0.1, 21)]
    [TestCase(10, 0.1, 2e6)]
    [TestCase(16, 0.1, 21e3)]
    [TestCase(50, 1, 21)]
    [TestCase(50, 1, 21e3)]
    public void ACoatedSheetOnShortCellsHasItsDeflectionAndStresses(int shortness, double coat, double young) =>
        AssertCoatedSheet(shortness, coat, young);

    [Test]
    public void AThinLayerOnVeryShortCellsHasItsStress() => Assert.Multiple(() =>
    {
        AssertCoatedSheet(20, 0.1, 21e3);
        AssertCoatedSheet(50, 0.1, 21);
        AssertSandwich(500);
    });

    private static void AssertSandwich(int along)
    {
        Answer answer = To($$"""
            grid = { cells = [{{along}}, 1, 3], size = [200, 1, 11], z = [0, 0.5, 10.5, 11], periodic = ['y'] }
            material = [{ young = 70e3, poisson = 0 }, { where = '0.5 < z < 10.5', young = 70, poisson = 0 }]
            boundary = [{{Clamp}}, { side = 'x+', where = '0.5 < z < 10.5', traction = [0, 0, -0.1] }]
            probe = [
                { name = 'tip', point = [200, 0.5, 5.5] },
                { name = 'skin', point = [100, 0.5, 11] },
                { name = 'core', point = [100, 0.5, 5.5] },
            ]
            """);
        const double Bending = (70e3 * (11 * 11 * 11 - 1000) + 70 * 1000) / 12, Shear = 35 * 10.5 * 10.5 / 10;
        Assert.That(Ratio.Of(answer.Displacement("tip").Z, -8e6 / (3 * Bending) - 200 / Shear), Is.EqualTo(1).Within(0.01));
        Assert.That(Ratio.Of(answer.Stress("skin")[Xx], 100 * 5.5 * 70e3 / Bending), Is.EqualTo(1).Within(0.01));
        Assert.That(Ratio.Of(answer.Stress("core")[Xz], -1 / 10.5), Is.EqualTo(1).Within(0.01));
    }

    // A steel sheet 1 thick, whose cells are so many times shorter than that, under a coat of the given thickness and modulus.
    private static void AssertCoatedSheet(int shortness, double coat, double young)
    {
        Answer answer = To(string.Create(CultureInfo.InvariantCulture, $$"""
            constants.top = {{1 + coat}}
            grid = { cells = [{{20 * shortness}}, 1, 2], size = [20, 1, 'top'], z = [0, 1, 'top'], periodic = ['y'] }
            material = [{ young = 210e3, poisson = 0 }, { where = 'z > 1', young = {{young}}, poisson = 0 }]
            boundary = [{{Clamp}}, { side = 'x+', where = 'z < 1', traction = [0, 0, -1] }]
            probe = [
                { name = 'tip', point = [20, 0.5, 0.5] },
                { name = 'steel', point = [10, 0.5, 0] },
                { name = 'coat', point = [10, 0.5, 'top'] },
            ]
            """));
        const double Steel = 210e3;
        double neutral = (Steel / 2 + young * coat * (1 + coat / 2)) / (Steel + young * coat);
        double Layer(double modulus, double from, double to) =>
            modulus * (Math.Pow(to - neutral, 3) - Math.Pow(from - neutral, 3)) / 3;
        double bending = Layer(Steel, 0, 1) + Layer(young, 1, 1 + coat), curvature = 10 / bending;
        Assert.That(Ratio.Of(answer.Displacement("tip").Z, -8000 / (3 * bending) - 48 / Steel), Is.EqualTo(1).Within(0.01));
        Assert.That(Ratio.Of(answer.Stress("steel")[Xx], -Steel * curvature * neutral), Is.EqualTo(1).Within(0.01));
        Assert.That(Ratio.Of(answer.Stress("coat")[Xx], young * curvature * (1 + coat - neutral)), Is.EqualTo(1).Within(0.01));
    }
}
