using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.ProblemFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Fields;

internal sealed class GrdeclGeometryTests
{
    // 2 × 1 × 2 cells, of which the upper layer is 10 thick and the lower one 90.
    private const string Layers = "x = [0, 100, 200]\ny = [0, 50]\nz = [0, 90, 100]";
    private const string LayersInMetres = "x = [0, 30.5, 61]\ny = [0, 15.2]\nz = [0, 27.4, 30.45]";

    private const string Widths = "DX\n4*100 /\nDY\n4*50 /\nDZ\n2*10 2*90 /\n";
    private const string Corners = "ZCORN\n8*2000 16*2010 8*2100 /\n";
    private const string FirstPillars = "COORD\n0 0 0 0 0 9  100 0 0 100 0 9  200 0 0 200 0 9\n";
    private const string Pillars = FirstPillars + "0 50 0 0 50 9  100 50 0 100 50 9  200 50 0 200 50 9 /\n";

    [TestCase("", Layers)]
    [TestCase(Widths + "TOPS\n2*2000 /", Layers)]
    [TestCase(Widths + "TOPS\n2*2000 2*2010 /", Layers)]
    [TestCase("FIELD\n" + Widths, Layers)]
    [TestCase("FIELD\n" + Widths, LayersInMetres)]
    [TestCase(Widths, LayersInMetres)]
    [TestCase("METRIC\nGRIDUNIT\n'FEET  ' /\n" + Pillars + Corners, LayersInMetres)]
    [TestCase("METRIC\n" + Widths, "x = [5, 5.1, 5.2]\ny = [0, 0.05]\nz = [-2.1, -2.01, -2]")]
    [TestCase("DXV\n2*100 /\nDYV\n50 /\nDZV\n10 90 /\nDEPTHZ\n6*2000 /", Layers)]
    [TestCase("EQUALS\nDX 100 /\nDZ 90 /\nDZ 10 1 2 1 1 1 1 /\n/\nCOPY\nDX DY /\n/\nMULTIPLY\nDY 0.5 /\n/", Layers)]
    [TestCase(Pillars + Corners + "DZ\n4*1 /", Layers)]
    [TestCase("COORD\n0 0 0 0 0 9  60 80 0 60 80 9  120 160 0 120 160 9\n"
        + "40 -30 0 40 -30 9  100 50 0 100 50 9  160 130 0 160 130 9 /\n" + Corners, Layers)]
    public void ADeckThatAgreesGetsNoWarning(string geometry, string grid) => Assert.That(WarningsOf(geometry, grid), Is.Empty);

    [TestCase(Widths, "size = [200, 50, 100]", "DZ of the cell (I, J, K) = (1, 1, 1) is 10, not 50")]
    [TestCase(Widths, "spacing = 1", "DX of the cell (I, J, K) = (1, 1, 1) is 100")]
    [TestCase("METRIC\n" + Widths, LayersInMetres, "DY of the cell (I, J, K) = (1, 1, 1) is 50, not 15.2")]
    [TestCase("FIELD\n" + Widths, "x = [0, 30.48, 60.96]\ny = [0, 15.24]\nz = [0, 90, 100]", "is 10 (3.048 m), not 10")]
    [TestCase("DZ\n2*10 /", Layers, "DZ of the cell (I, J, K) = (1, 1, 2) is 10, not 90")]
    [TestCase(Widths + "MULTIPLY\nDX 2 2 2 1 1 2 2 /\n/", Layers, "DX of the cell (I, J, K) = (2, 1, 2) is 200, not 100")]
    [TestCase(Widths + "TOPS\n2000 2030 /", Layers, "TOPS puts the cell (I, J, K) = (2, 1, 1) deeper than the first by 30")]
    [TestCase(Widths + "TOPS\n2*2000 2*2015 /", Layers, "(1, 1, 2) deeper than the first by 15, not 10")]
    [TestCase("DXV\n50 150 /", Layers, "DXV for I = 1 is 50, not 100")]
    [TestCase("DEPTHZ\n5*2000 2001 /", Layers, "DEPTHZ puts the pillar (I, J) = (3, 2)")]
    [TestCase(Pillars + "ZCORN\n8*0 16*10 7*100 120 /", Layers, "ZCORN puts a corner of the cell (I, J, K) = (2, 1, 2)")]
    [TestCase(Pillars + Corners, "x = [0, 80, 200]\ny = [0, 50]\nz = [0, 90, 100]", "from a neighbour by 100, not 80")]
    [TestCase(FirstPillars + "0 50 0 0 50 9  100 50 0 100 50 9  200 50 0 207 50 9 /", Layers, "(3, 2) lean by 7")]
    [TestCase(FirstPillars + "30 40 0 30 40 9  130 40 0 130 40 9  230 40 0 230 40 9 /", Layers, "COORD separates the pillar")]
    [TestCase("DRV\n1 2 /", Layers, "radial")]
    [TestCase(Widths + "MULTIREG\nDZ 2 1 M /\n/", Layers, "could not be compared with [grid]")]
    public void ADeckThatDisagreesGetsOneWarningForAllItsFields(string geometry, string grid, string warning) =>
        Assert.That(WarningsOf(geometry, grid), Has.Count.EqualTo(1).And.One.Contains(warning));

    [Test]
    public void TheLayersCountInTheDirectionOfZ()
    {
        Assert.That(WarningsOf(Widths, Layers, direction: "down"), Has.One.Contains("(1, 1, 1) is 10, not 90"));
        Assert.That(WarningsOf(Widths, Layers.Replace("90", "10"), direction: "down"), Is.Empty);
    }

    [TestCase("1000000*1", 0)]
    [TestCase("370000*1 10000*2 620000*1", 1)]
    public void ALargeDeckIsComparedInEveryLayer(string thicknesses, int warnings) =>
        Assert.That(WarningsOf($"DZ\n{thicknesses} /", "spacing = 1", "100 100 100"), Has.Count.EqualTo(warnings));

    private static IReadOnlyList<string> WarningsOf(string geometry, string grid, string cells = "2 1 2", string direction = "up")
    {
        using var scratch = new ScratchFolder();
        scratch.Write("a.grdecl", $"DIMENS\n{cells} /\n{geometry}\nEQUALS\nPORO 0.2 /\nNTG 1 /\n/");
        string Field(string keyword) => $"{{ file = 'a.grdecl', keyword = '{keyword}', z_direction = '{direction}' }}";
        string text = $"[fields]\nf = {Field("PORO")}\ng = {Field("NTG")}\n[grid]\n{grid}\n{ProblemText.Steel}density = 'f * g'";
        return ProblemFile.Parse(text, "p.toml", scratch.Root).Warnings;
    }
}
