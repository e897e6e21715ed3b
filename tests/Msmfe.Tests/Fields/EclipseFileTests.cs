using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.Tests.Support;
using static Msmfe.Tests.Fields.PlacedText;

namespace Msmfe.Tests.Fields;

/// <summary>Binary output, and the grids that models supply.</summary>
internal sealed class EclipseFileTests
{
    private const string Pressure = "keyword = 'pressure', step = 5, outside = -1, z_direction = 'down'";
    private const string Poro = "keyword = 'PORO', z_direction = 'up'";
    private const string Widths = "DX\n1 2 1 2 1 2 1 2 /\nDY\n8*3 /\nDZ\n4*1 4*5 /\n";

    [TestCase("CASE.INIT")]
    [TestCase("CASE.EGRID")]
    public void EitherFileBesideARestartTellsTheActiveCells(string other)
    {
        using var scratch = new ScratchFolder();
        string restart = scratch.PathOf("CASE.UNRST");
        File.Copy(Path.Combine(Samples, "CASE.UNRST"), restart);
        Assert.That(Refusal(restart, Pressure), Does.Contain("52 values for 60 cells, and no file says which are active"));
        File.Copy(Path.Combine(Samples, other), scratch.PathOf(other));

        Problem problem = Open(restart, Pressure, "[grid]\nspacing = 1");
        FieldText.AssertEveryBlock(problem, new Index3(5, 4, 3), n => n % 7 == 6 ? -1 : 501 + n);
    }

    [TestCase("down", new[] { 100, 101, 103, 107 }, 1)]
    [TestCase("up", new[] { -107, -103, -101, -100 }, 41)]
    public void TheInitFileGivesTheGrid(string direction, int[] nodes, int first)
    {
        Problem problem = Open("CASE.UNRST", $"keyword = 'PRESSURE', step = 0, outside = 0, z_direction = '{direction}'");

        Assert.That(problem.Grid[0].Nodes.ToArray(), Is.EqualTo(new[] { 0, 10, 21, 33, 46, 60 }));
        Assert.That(problem.Grid[2].Nodes.ToArray(), Is.EqualTo(nodes));
        Assert.That(Values(problem, ranks: 3)[0], Is.EqualTo(first));
        Assert.That(problem.Warnings, Is.Empty);
    }

    [Test]
    public void AGridThatDiffersFromTheModelIsReported() => Assert.That(
        Open("CASE.UNRST", Pressure, "[grid]\nsize = [60, 80, 7]").Warnings.Single(), Does.Contain("DX for I = 1 is 10"));

    [Test]
    public void StatedCellsMustBeThoseOfTheModel() =>
        Assert.That(Refusal("CASE.UNRST", Pressure, "[grid]\ncells = [6, 4, 3]"), Does.Contain("but the grid has (6, 4, 3)"));

    [TestCase("CASE.UNRST", "keyword = 'PRESSURE'", "several report steps. Set step to 0 or 5")]
    [TestCase("CASE.UNRST", "keyword = 'PRESSURE', step = 1", "Set step to 0 or 5")]
    [TestCase("CASE.UNRST", "keyword = 'SWAT', step = 5", "Set keyword to \"PRESSURE\"")]
    [TestCase("CASE.INIT", "keyword = 'PORO'", "no value in 8 inactive cells")]
    [TestCase("CASE.INIT", "keyword = 'PORO', step = 5", "Remove step")]
    public void BadInputIsExplained(string file, string options, string message) =>
        Assert.That(Refusal(file, options), Does.Contain(message));

    [TestCase(Widths + "TOPS\n4*50 /", "", -56, null)]
    [TestCase("DXV\n1 2 /\nDYV\n2*3 /\nDZV\n1 5 /\nDEPTHZ\n9*50 /", "", -56, null)]
    [TestCase(Widths, "", -6, null)]
    [TestCase(Widths + "TOPS\n4*50 /", "[grid]\norigin = [0, 0, 7]", 7, null)]
    [TestCase(Widths + "TOPS\n50 54 50 54 /", "", -58, "dip or bend, by 4 in depth")]
    public void ADeckGivesTheGrid(string geometry, string grid, double bottom, string? warning)
    {
        using var scratch = new ScratchFolder();
        Problem problem = Open(Deck(scratch, geometry), Poro, grid);

        Assert.That(problem.Grid[0].Nodes.ToArray(), Is.EqualTo(new[] { 0, 1, 3 }));
        Assert.That(problem.Grid[1].Nodes.ToArray(), Is.EqualTo(new[] { 0, 3, 6 }));
        Assert.That(problem.Grid[2].Nodes.ToArray(), Is.EqualTo(new[] { bottom, bottom + 5, bottom + 6 }));
        Assert.That(problem.Warnings.SingleOrDefault(), warning is null ? Is.Null : Does.Contain(warning));
    }

    [Test]
    public void ADeckDoesNotMoveAGridThatStatesItsLengths()
    {
        using var scratch = new ScratchFolder();
        Problem problem = Open(Deck(scratch, Widths + "TOPS\n4*50 /"), Poro, "[grid]\nsize = 6");

        Assert.That(Ends(problem), Is.EqualTo(new[] { 0, 6, 0, 6, 0, 6 }));
    }

    [TestCase("DX\n8*1 /\nDY\n8*1 /\nDZ\n7*1 2 /", "along z from it: DZ of the cell (I, J, K) = (2, 2, 2) is 2, not 1")]
    [TestCase("DX\n8*1 /\nDZ\n8*1 /", "no positive DY for J = 1")]
    [TestCase("COORD\n54*0 /\nZCORN\n64*0 /", "corner-point")]
    public void ADeckThatIsNoTensorGridIsRefused(string geometry, string message)
    {
        using var scratch = new ScratchFolder();

        Assert.That(Refusal(Deck(scratch, geometry), Poro), Does.Contain(message));
    }

    private static string Deck(ScratchFolder scratch, string geometry) =>
        scratch.Write("a.DATA", $"DIMENS\n2 2 2 /\n{geometry}\nPORO\n8*0.2 /\n");
}
