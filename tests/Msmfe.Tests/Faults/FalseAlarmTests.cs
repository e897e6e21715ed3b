using Msmfe.Elasticity.Mixed.Pressures;
using static Msmfe.Tests.Faults.Answer;
using static Msmfe.Tests.Faults.Structures;

namespace Msmfe.Tests.Faults;

/// <summary>Sound models are not warned of thin parts. <see cref="Examples.ExampleTests"/> asks that of the examples.</summary>
internal sealed class FalseAlarmTests
{
    [Test]
    public void ABeamFourCellsDeepIsQuiet([Values(10, 40, 160)] int along) =>
        Assert.That(To(Cantilever(along, 4)).Warnings, Is.Empty);

    [Test]
    public void ABarOneCellThickThatIsOnlyPulledIsQuiet() =>
        Assert.That(To(Cantilever(10, 1), "boundary.1.traction=[1,0,0]").Warnings, Is.Empty);

    [Test]
    public void AFinThatCarriesNothingIsQuiet() =>
        Assert.That(ToFile("tests/faults/fin.toml", 1, "boundary.3.traction=[0,0,0]").Warnings, Is.Empty);

    // Its energy is all rounding, of which the springs may hold any share.
    [Test]
    public void ABodyThatOnlyFollowsItsSupportIsQuiet([Values(1, 4)] int across) => Assert.That(
        To(Cantilever(10, across), "boundary.0.displacement=['0.01*z', 0, 0.1]", "boundary.1.traction=[0,0,0]").Warnings,
        Is.Empty);

    [Test]
    public void AFreeBlockUnderALinearTemperatureIsQuietAndFreeOfStress([Values(1, 2, 4)] int cells)
    {
        Answer answer = To($$"""
            grid = { cells = {{cells}}, size = 1 }
            material = [{ young = 1, poisson = 0.3, expansion = 1 }]
            load.temperature = 'z'
            probe = [{ name = 'top', point = [0.5, 0.5, 1] }]
            """);
        Assert.That(answer.Warnings, Is.Empty);
        Assert.That(answer.Stress("top"), Is.All.EqualTo(0).Within(1e-6));
    }
}
