using System.Buffers.Binary;
using System.IO.Compression;
using System.Text.RegularExpressions;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Results;
using Msmfe.IO.Reports;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Reports;

internal sealed partial class ReportTests
{
    [Test]
    public void UsersNamesStayText()
    {
        const string Name = "<script>\"é\" & {0}</script>";
        using var scratch = new ScratchFolder();
        string problem = scratch.Write("<b>&.toml", File.ReadAllText(Checkout.PathOf("tests/reference/cube-msmfe0.toml"))
            .Replace("[[material]]", $"[[probe]]\nname = '{Name}'\npoint = [1, 1, 1]\n[[material]]\nname = '{Name}'"));
        MsmfeCommand.RunInProcess("solve", problem, "--output", scratch.PathOf("out")).Succeeded();

        string page = File.ReadAllText(scratch.PathOf("out/report.html"));
        Assert.That(
            page, Does.Contain("<h1>&lt;b&gt;&amp;</h1>").And.Contain("&lt;script&gt;&quot;é&quot; &amp; {0}&lt;/script&gt;"));
        Assert.That(page, Does.Not.Contain("<script").And.Not.Contain("http").And.Not.Contain("NaN"));
        Assert.That(FolderState.Summary(scratch.PathOf("out"))["probes"]![Name], Is.Not.Null);
    }

    [Test]
    public void APictureHasItsAxesTheRightWayRoundAndItsVoidsBlank()
    {
        // The first cell is void, and the displacement grows along x and, more slowly, along z.
        var grid = new Grid(GridAxis.Uniform(3, 1), GridAxis.Uniform(1, 1), GridAxis.Uniform(2, 1));
        byte[] rows = Pixels(Figures(grid, 4, cell => cell == default ? double.NaN : 2 * cell.X + cell.Z), out int width);

        Assert.That(width, Is.EqualTo(3));
        Assert.That(rows, Is.EqualTo(new byte[] { 0, 1, 32, 63, 0, 0, 16, 48 }), "each row after its filter byte, from the top");
    }

    [Test]
    public void AGradedAxisIsDrawnToScale()
    {
        var grid = new Grid(GridAxis.FromNodes([0, 1, 4]), GridAxis.Uniform(1, 1), GridAxis.Uniform(1, 1));
        byte[] row = Pixels(Figures(grid, 1, cell => cell.X), out int width)[1..];

        Assert.That(row, Is.EqualTo(Enumerable.Range(0, width).Select(x => x < width / 4 ? 1 : 63)));
    }

    [Test]
    public void APeakLeavesTheColoursToTheRestAndIsStated()
    {
        var grid = new Grid(GridAxis.Uniform(21, 1), GridAxis.Uniform(1, 1), GridAxis.Uniform(21, 1));
        string page = Figures(grid, 1, cell => cell == default ? 400 : cell.X);

        Assert.That(Pixels(page, out _).Distinct().Count(), Is.GreaterThan(20));
        Assert.That(page, Does.Contain("those shown run from 0 to 400."));
    }

    [Test]
    public void ThePicturesOfALargerGridOfNoiseAreNoLarger()
    {
        static int Bytes(int cells)
        {
            var grid = new Grid(GridAxis.Uniform(cells, 1), GridAxis.Uniform(1, 1), GridAxis.Uniform(cells, 1));
            var noise = new Random(1);
            return Figures(grid, 1, _ => noise.NextDouble()).Length;
        }

        Assert.That(Bytes(600), Is.LessThan(1.15 * Bytes(400)).And.LessThan(2_000_000));
    }

    [Test]
    public void SlicesPassThroughAPeakThatEvenSamplesWouldMiss()
    {
        var grid = new Grid(GridAxis.Uniform(1000, 1000), GridAxis.Uniform(5, 5), GridAxis.Uniform(4, 4));
        string page = Figures(grid, 3, cell => cell == new Index3(700, 4, 0) ? 7 : 0);

        Assert.That(page, Does.Contain("12.12 <span>at (700.5, 4.5, 0.5)"), "7√3");
        Assert.That(page, Does.Contain("magnitude, y = 4.5").And.Contain("magnitude, y = 2.5"), "the peak and the middle");
        Assert.That(Pixels(page, out _).Count(pixel => pixel == 63), Is.EqualTo(1));
    }

    [Test]
    public void FineCellsStayToScaleAndLegibleInAVastBurden()
    {
        double[] nodes = [-1e5, -1e4, -1e3, .. Enumerable.Range(0, 11).Select(n => 10.0 * n), 1e3, 1e4, 1e5];
        var axis = new DrawnAxis(GridAxis.FromNodes(nodes));

        Assert.That(axis.ShareAt(100) - axis.ShareAt(0), Is.GreaterThan(0.4));
        Assert.That(axis.ShareAt(25), Is.EqualTo(double.Lerp(axis.ShareAt(0), axis.ShareAt(100), 0.25)).Within(1e-12));
        Assert.That(axis.Samples(0).Distinct().Count(), Is.EqualTo(nodes.Length - 1));
        Assert.That(axis.Ticks(6), Is.Ordered.And.Unique.And.Some.InRange(1, 99));
    }

    [TestCase(0, 100, new double[] { 0, 20, 40, 60, 80, 100 })]
    [TestCase(-0.013, 0.05, new[] { -0.01, 0, 0.01, 0.02, 0.03 })]
    [TestCase(6_500_050, 900, new double[] { 6_500_200, 6_500_400, 6_500_600, 6_500_800 })]
    public void TicksAreRound(double origin, double length, double[] expected) =>
        Assert.That(new DrawnAxis(GridAxis.Uniform(7, length, origin)).Ticks(5), Is.EqualTo(expected).Within(1e-9));

    [Test]
    public void TheMapShowsTheHighestSolidCellOfEachColumn()
    {
        // The ground is 2, 4 and 6 cells high, and the value is the layer's number.
        var grid = new Grid(
            GridAxis.Uniform(3, 3), GridAxis.Uniform(1, 1), GridAxis.FromNodes([-1000, 0, 1, 2, 3, 4, 5]));
        string page = Figures(grid, 3, cell => cell.Z < 2 * cell.X + 2 ? cell.Z : double.NaN);

        Assert.That(Pixels(page, out _, "Vertical"), Is.EqualTo(new byte[] { 0, 1, 32, 63 }));
    }

    [Test]
    public void OutlinesPartMaterialsAndNotVoids()
    {
        byte[] row = Rows(Outlines.Overlay([1, 2, 0], 3, 9, 1), out _)[1..];
        Assert.That(row, Is.EqualTo(new byte[] { 0, 0, 2, 1, 0, 0, 0, 0, 0 }));
    }

    [Test]
    public void ANearerWallHidesAFartherOne()
    {
        // The viewer is on the side of the peak, at high y. The middle wall shows only its top and one end.
        var grid = new Grid(GridAxis.Uniform(4, 4), GridAxis.Uniform(3, 1.5), GridAxis.Uniform(4, 4));
        byte[] pixels = Pixels(Figures(grid, 3, cell => 1000 + cell.Y), out _, "Deformed");

        int Area(int colour) => pixels.Count(pixel => pixel == colour);
        Vec3 toward = Camera.Above(new Vec3(4, 1.5, 4), fromUpperX: true, fromUpperY: true).Toward;
        Assert.That((double)Area(63) / Area(32), Is.EqualTo(1 + 16 * toward.Y / (2 * toward.X + 2 * toward.Z)).Within(5).Percent);
        Assert.That(Area(32), Is.GreaterThan(0).And.EqualTo(Area(1)).Within(5).Percent);
    }

    [Test]
    public void ABodyThatMovesAsOneKeepsItsShapeBesideVoids()
    {
        var grid = new Grid(GridAxis.Uniform(2, 2), GridAxis.Uniform(1, 1), GridAxis.Uniform(1, 1));
        ThreadRanks.Run(1, world =>
        {
            var results = new MadeResults(grid, Partition.Even(grid.Cells, 1), 0, cell => cell.X == 0 ? 1 : double.NaN);
            var body = DrawnBody.Of(results, world);
            using var moved = new EntryField(body.Cells, 3);
            moved[2, body.OwnedEntries[0]] = 0.003;
            var shape = new DrawnShape(body, moved, 0.003);
            Assert.That(shape.Magnification, Is.EqualTo(50));
            Assert.That((shape.Vertex(new Index3(1, 1, 0)) - new Vec3(1, 1, 0.15)).Length, Is.LessThan(1e-12));
            return 0;
        });
    }

    [TestCase(3)]
    [TestCase(8)]
    public void PicturesAreTheSameOnAnyNumberOfRanks(int ranks)
    {
        var grid = new Grid(GridAxis.Graded(9, 3, 200), GridAxis.Uniform(7, 1).WithPeriodicity(true), GridAxis.Uniform(6, 2));
        static double Value(Index3 cell) => (cell.X * cell.Y + cell.Z) % 4 == 0 ? double.NaN : Math.Sin(cell.X + cell.Y * cell.Z);
        string page = Figures(grid, ranks, Value);

        Assert.That(page == Figures(grid, 1, Value));
        Assert.That(page, Does.Not.Contain(" id="), "so that a page can hold several load cases");
    }

    [Test]
    public void YoungsModulusOfACubicCrystalIsTheTextbooks()
    {
        // Along a cube's edge it is 1/S11, and along its diagonal 1/(S11 − ⅔(S11 − S12 − S44/2)).
        const double C11 = 168, C12 = 121, C44 = 75, S11 = (C11 + C12) / ((C11 - C12) * (C11 + 2 * C12));
        double[] stiffness = [
            .. Enumerable.Range(0, 36).Select(n => n / 6 == n % 6 ? (n < 18 ? C11 : C44) : n < 18 && n % 6 < 3 ? C12 : 0)];
        var crystal = new DirectionalStiffness(stiffness);

        Assert.That(crystal.YoungsModulus(new Vec3(0, 1, 0)), Is.EqualTo(1 / S11).Within(1e-9));
        Assert.That(
            crystal.YoungsModulus(1 / Math.Sqrt(3) * new Vec3(1, 1, 1)),
            Is.EqualTo(1 / (S11 - 2.0 / 3 * (1 / (C11 - C12) - 0.5 / C44))).Within(1e-9));
    }

    [Test]
    public void LooseFibresAreStiffOnlyAlongThemselves()
    {
        var fibres = new DirectionalStiffness([7, .. new double[35]]);
        Assert.That(
            new[] { fibres.YoungsModulus(new Vec3(1, 0, 0)), fibres.YoungsModulus(new Vec3(0.6, 0.8, 0)) },
            Is.EqualTo([7, 0]).Within(1e-9));
    }

    private static string Figures(Grid grid, int ranks, Func<Index3, double> value) => ThreadRanks.Run(ranks, world =>
        SliceFigures.Draw(new MadeResults(grid, Partition.Even(grid.Cells, ranks), world.Rank, value), world))[0]!.ToString();

    // Of a card's first picture. By default that is the displacement's magnitude on the plane normal to y.
    private static byte[] Pixels(string page, out int width, string card = "Displacement") => Rows(
        Convert.FromBase64String(Picture().Match(page, page.IndexOf($"<h2>{card}", StringComparison.Ordinal)).Groups[1].Value),
        out width);

    private static byte[] Rows(byte[] png, out int width)
    {
        width = BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(16));
        using var zlib = new ZLibStream(
            new MemoryStream(png[(png.AsSpan().IndexOf("IDAT"u8) + 4)..]), CompressionMode.Decompress);
        using var rows = new MemoryStream();
        zlib.CopyTo(rows);
        return rows.ToArray();
    }

    [GeneratedRegex("src=\"data:image/png;base64,([^\"]*)")]
    private static partial Regex Picture();

    // Every component of every field is the cell's value; NaN is a void.
    private sealed record MadeResults(Grid Grid, Partition Partition, int Rank, Func<Index3, double> Value) : ICellResults
    {
        public CellBox Block => Partition.BlockOf(Rank);

        public IReadOnlyList<ResultField> Fields => [ResultField.Displacement, ResultField.Stress, ResultField.Solid];

        public void ReadRow(ResultField field, int j, int k, Span<double> values)
        {
            CellBox block = Block;
            for (int i = 0; i < block.Size.X; i++)
            {
                double value = Value(new Index3(block.Start.X + i, j, k));
                values.Slice(i * field.Components, field.Components).Fill(
                    double.IsNaN(value) ? 0 : field == ResultField.Solid ? 1 : value);
            }
        }
    }
}
