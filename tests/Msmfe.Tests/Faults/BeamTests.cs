using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Mixed.Pressures;
using static Msmfe.Tests.Faults.Answer;
using static Msmfe.Tests.Faults.Structures;

namespace Msmfe.Tests.Faults;

/// <summary>Beams, frames and plates of one material on awkward cells, against their closed forms.</summary>
internal sealed class BeamTests
{
    [Test]
    public void AGradedBeamStaysRightAsItIsRefinedAlongItsLength(
        [Values(10, 40, 160)] int along, [Values(1, 3)] int across, [Values("20", "0.05")] string grading)
    {
        Answer answer = To(Cantilever(along, across), $"grid.grading=[{grading},1,1]");
        Assert.That(Ratio.Of(answer.Displacement("tip").Z, CantileverTip), Is.EqualTo(1).Within(0.02));
        Assert.That(Ratio.Of(answer.Stress("surface")[Xx], CantileverStress), Is.EqualTo(1).Within(0.005));
    }

    [Test]
    public void ABeamBendsAlikeAlongEachAxis([Range(0, 2)] int along, [Values(1, 2)] int turn)
    {
        // The section is 1 deep and 3 wide, in 2 × 1 cells, which are 5 times as deep as long.
        int deep = (along + turn) % 3;
        string List(string length, string depth, string width) =>
            $"[{string.Join(", ", Enumerable.Range(0, 3).Select(d => d == along ? length : d == deep ? depth : width))}]";
        Answer answer = To($$"""
            grid = { cells = {{List("100", "2", "1")}}, size = {{List("10", "1", "3")}} }
            material = [{ young = 1, poisson = 0.3 }]
            boundary = [
                { side = '{{"xyz"[along]}}+', displacement = [0, 0, 0] },
                { side = '{{"xyz"[along]}}-', traction = {{List("0", "-1", "0")}} },
            ]
            probe = [
                { name = 'tip', point = {{List("0", "0.5", "1.5")}} },
                { name = 'surface', point = {{List("5", "1", "1.5")}} },
            ]
            """);
        Assert.That(Ratio.Of(answer.Displacement("tip")[deep], CantileverTip), Is.EqualTo(1).Within(0.02));
        Assert.That(Ratio.Of(answer.Stress("surface")[along], CantileverStress), Is.EqualTo(1).Within(0.02));
    }

    [TestCase("[1,1,1]")]
    [TestCase("[10,1,1]")]
    [TestCase("[2,3,2]")]
    [TestCase("[200,1,3]")]
    public void ALinearTractionIsACoupleThatReachesTheClamp(string cells)
    {
        Answer answer = To(
            Cantilever(1, 1), $"grid.cells={cells}", "material.0.poisson=0", "boundary.1.traction=['12 * (z - 0.5)', 0, 0]",
            "probe.2={name='inside',point=[3.3,0.2,0.8]}", "probe.3={name='root',point=[0,0.5,1]}");
        Assert.That(Ratio.Of(answer.Displacement("tip").Z, -12 * 10 * 10 / 2), Is.EqualTo(1).Within(1e-3));
        Assert.That(
            new[] { answer.Stress("surface")[Xx], answer.Stress("root")[Xx], answer.Stress("inside")[Xx] },
            Is.EqualTo(new[] { 6, 6, 3.6 }).Within(1e-4));
        Assert.That(answer.On(Side.XMinus).Moment.Y, Is.EqualTo(-1).Within(1e-6));
        Assert.That(answer.On(Side.XPlus).Moment.Y, Is.EqualTo(1).Within(1e-6));
    }

    [Test]
    public void OneFaceHoldsABlockAgainstTipping()
    {
        Answer answer = To("""
            grid = { cells = [3, 3, 3], spacing = 1 }
            material = [{ young = 1, poisson = 0.3 }]
            boundary = [
                { side = 'z-', where = '1 < x < 2 and 1 < y < 2', displacement = [0, 0, 0] },
                { side = 'z+', traction = [1, 0, 0] },
            ]
            """);

        // The load is 9 along x, through (1.5, 1.5, 3).
        Vec3 moment = answer.On(Side.ZMinus).Moment;
        Assert.That(new[] { moment.X, moment.Y, moment.Z }, Is.EqualTo(new[] { 0, -27, 13.5 }).Within(1e-5));
    }

    [Test]
    public void AFrameOnOneFaceBendsAndShowsItsStressOnTheVoidsSurface()
    {
        // A post of height 5.5 carries an arm of length 9.5, measured along their middle lines, with a unit force at its tip.
        Answer answer = To("""
            grid = { cells = [10, 1, 6], spacing = 1 }
            material = [{ void = true }, { where = 'x < 1 or z > 5', young = 1, poisson = 0.3 }]
            boundary = [{ side = 'z-', displacement = [0, 0, 0] }, { side = 'x+', traction = [0, 0, -1] }]
            probe = [
                { name = 'tip', point = [10, 0.5, 5.5] },
                { name = 'outside', point = [0, 0.5, 2] },
                { name = 'inside', point = [1, 0.5, 2] },
                { name = 'edge', point = [5, 1, 5] },
            ]
            """);
        double tip = 4 * Math.Pow(9.5, 3) + 12 * 9.5 * 9.5 * 5.5 + 1.2 * 2.6 * 9.5 + 5.5;
        Assert.That(Ratio.Of(answer.Displacement("tip").Z, -tip), Is.EqualTo(1).Within(0.01));
        Assert.That(answer.Stress("outside"), Is.EqualTo(new[] { 0, 0, 6 * 9.5 - 1, 0, 0, 0 }).Within(1e-3));
        Assert.That(answer.Stress("inside"), Is.EqualTo(new[] { 0, 0, -6 * 9.5 - 1, 0, 0, 0 }).Within(1e-3));
        Assert.That(answer.Stress("edge"), Is.EqualTo(new[] { -6.0 * 5, 0, 0, 0, 0, 0 }).Within(1e-3));
    }

    [TestCase(1, 0)]
    [TestCase(2, 0)]
    [TestCase(4, 0.3)]
    public void APeriodicStripBendsAsAPlate(int through, double poisson)
    {
        Answer answer = To(Strip(through, poisson));
        Assert.That(Ratio.Of(answer.Displacement("tip").Z, StripTip(poisson)), Is.EqualTo(1).Within(0.01));
        Assert.That(Ratio.Of(answer.Stress("surface")[Xx], 60), Is.EqualTo(1).Within(0.02));
    }

    [Test]
    public void AnEndlessPlateUnderAWavyPressureBendsAsKirchhoffSays([Values(1, 2)] int through)
    {
        // The probe lies where the periodic sides cross.
        Answer answer = To($$"""
            grid = { cells = [32, 32, {{through}}], size = [64, 64, 1], periodic = ['x', 'y'] }
            material = [{ young = 1, poisson = 0 }]
            boundary = [{ side = 'z+', pressure = 'cos(pi * x / 32) * cos(pi * y / 32)' }]
            probe = [{ name = 'crest', point = [0, 0, 1] }]
            """);
        const double Wave = Math.PI / 32;
        Assert.That(Ratio.Of(answer.Displacement("crest").Z, -3 / Math.Pow(Wave, 4)), Is.EqualTo(1).Within(0.02));
        Assert.That(Ratio.Of(answer.Stress("crest")[Xx], -1.5 / (Wave * Wave)), Is.EqualTo(1).Within(0.02));
    }
}
