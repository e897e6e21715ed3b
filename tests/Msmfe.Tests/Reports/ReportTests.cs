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
        Assert.That(page, Does.Contain("from 0 to 400."));
    }

    [Test]
    public void ThePicturesOfAHugeGridOfNoiseStaySmall()
    {
        var grid = new Grid(GridAxis.Uniform(170, 1), GridAxis.Uniform(100_000, 1), GridAxis.Uniform(100_000, 1));
        var noise = new Random(1);
        Assert.That(Figures(grid, 1, _ => noise.NextDouble()), Has.Length.LessThan(1_000_000));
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

    // Of the first picture: the displacement's magnitude on the plane normal to y.
    private static byte[] Pixels(string page, out int width)
    {
        byte[] png = Convert.FromBase64String(Picture().Match(page).Groups[1].Value);
        width = BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(16));
        using var zlib = new ZLibStream(
            new MemoryStream(png[(png.AsSpan().IndexOf("IDAT"u8) + 4)..]), CompressionMode.Decompress);
        using var rows = new MemoryStream();
        zlib.CopyTo(rows);
        return rows.ToArray();
    }

    [GeneratedRegex("base64,([^\"]*)")]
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
