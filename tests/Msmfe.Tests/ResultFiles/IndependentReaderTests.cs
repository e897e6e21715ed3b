using System.Text.Json.Nodes;
using Msmfe.IO.ResultFiles;
using Msmfe.Tests.ProblemFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.ResultFiles;

/// <summary>What VTK and SciPy make of the files.</summary>
internal sealed class IndependentReaderTests
{
    private const int Marker = 5 + 7 * (1 + 4 * 2), Void = 2 + 7 * (2 + 4 * 1);

    private const string Marked = """
        [grid]
        cells = [7, 4, 3]
        size = [7, 2, 6]
        origin = [10, 0, -3]
        [fields]
        scan = { file = "scan.raw", type = "uint8" }
        [[material]]
        young = 1
        poisson = 0.3
        [[material]]
        where = "scan == 1"
        young = 5
        poisson = 0.2
        [[material]]
        where = "scan == 2"
        void = true
        [[boundary]]
        side = "x-"
        displacement = [0, 0, 0]
        [load]
        body_force = [0.3, 0.2, -1]
        [solver]
        tolerance = 1e-11
        [[probe]]
        name = "marker"
        point = [15.5, 0.75, 2]
        """;

    [Test]
    public void VtkFindsTheMarkerWhereTheInputHadItAndHidesTheVoid()
    {
        using var scratch = new ScratchFolder();
        string[] folders = SolveMarked(scratch);

        JsonArray read = PythonScript.Run("read_vtk.py", [.. folders.Select(folder => $"{folder}/solution.pvtr")]).AsArray();
        Assert.That(read.Select(grid => (int)grid!["pieces"]!), Is.EqualTo([1, 3]));
        foreach ((JsonNode? grid, string folder) in read.Zip(folders))
        {
            Assert.That(grid!["types"]!.AsObject().Select(array => $"{array.Key} {array.Value}"), Is.EquivalentTo([
                "displacement double 3", "rotation double 3", "stress double 6", "von_mises double 1",
                "strain_energy_density double 1", "material double 1", "vtkGhostType unsigned char 1",
                "strain double 6", "principal_stress double 3", "peak_von_mises double 1", "error_energy double 1"]));
            Assert.That(grid["nodes"]!.AsArray().Select(axis => axis.Reals()), Is.EqualTo(
                new double[][] { [10, 11, 12, 13, 14, 15, 16, 17], [0, 0.5, 1, 1.5, 2], [-3, -1, 1, 3] }).Within(1e-14));
            Assert.That(grid["arrays"]!["material"].Reals(), Is.EqualTo(Scan()));
            Assert.That(grid["hidden"].Reals(), Is.EqualTo([Void]));
            Assert.That((int)grid["drawn_faces"]!, Is.EqualTo(2 * (7 * 4 + 4 * 3 + 3 * 7) + 6), "the box and the cavity");

            JsonNode probe = FolderState.Summary(folder)["probes"]!["marker"]!;
            WrittenFields.AssertClose(
                grid["arrays"]!["stress"].Reals()[(6 * Marker)..][..6], probe["stress"].Reals(), 1e-9, "the marker's stress");
        }

        foreach ((string name, JsonNode? values) in read[0]!["arrays"]!.AsObject())
        {
            // The error energy comes from the bracket's short solve, which settles four digits.
            double tolerance = name == "error_energy" ? 1e-4 : 1e-8;
            WrittenFields.AssertClose(read[1]!["arrays"]![name].Reals(), values.Reals(), tolerance, name);
        }

        WrittenFields.AssertClose(read[1]!["points"].Reals(), read[0]!["points"].Reals(), 1e-8, "point_displacement");
    }

    // The arrays span several compressed blocks. Some are all void, and each of the scalars ends exactly with a block.
    [Test]
    public void WarpByVectorMovesARigidBarRigidlyAndVoidsTakeNoRoom()
    {
        using var scratch = new ScratchFolder();
        string problem = scratch.Write("bar.toml", """
            [grid]
            cells = [16, 32, 64]
            size = [8, 32, 16]
            [[material]]
            void = true
            [[material]]
            where = "y > 3 and y < 5 and z > 1 and z < 1.5"
            young = 1
            poisson = 0.3
            [[boundary]]
            side = "x-"
            displacement = ["1 - 0.1 * y", 2, 3]
            [solver]
            tolerance = 1e-12
            """);
        MsmfeCommand.RunInProcess("solve", problem, "--output", scratch.PathOf("out")).Succeeded();

        JsonNode warped = PythonScript.Run("warp_vtk.py", scratch.PathOf("out/solution.pvtr"));
        double[][] before = [.. warped["before"].Reals().Chunk(3)];
        Assert.That(before, Has.Length.EqualTo(17 * 8 + 2), "the points of the bar's surface");
        Assert.That(
            warped["after"].Reals(),
            Is.EqualTo(before.SelectMany(p => new[] { p[0] + 1 - 0.1 * p[1], p[1] + 2 + 0.1 * p[0], p[2] + 3 })).Within(1e-5));
        Assert.That((string)warped["components"]!["strain"]!, Is.EqualTo("xx yy zz xy yz xz"));
        Assert.That((string)warped["components"]!["principal_stress"]!, Is.EqualTo("max middle min"));

        long least = VtkWriter.LeastBytes(ProblemText.Parse(File.ReadAllText(problem)).Grid, solidCells: 0);
        string piece = Directory.GetFiles(scratch.PathOf("out"), "*.vtr", SearchOption.AllDirectories).Single();
        Assert.That(new FileInfo(piece).Length, Is.InRange(least, 3 * least));
    }

    [TestCase("msmfe0", 6)]
    [TestCase("msmfe1", 3)]
    public void ScipySolvesTheExportedSystemToTheSameDisplacement(string method, int unknownsPerCell)
    {
        using var scratch = new ScratchFolder();
        string[] folders = SolveMarked(scratch, folder => ["--method", method, "--export-matrix", folder]);

        foreach ((JsonNode? solution, string folder) in PythonScript.Run("solve_matrix.py", folders).AsArray().Zip(folders))
        {
            WrittenFields.AssertClose(
                [.. solution.Reals().Chunk(unknownsPerCell).SelectMany(cell => cell[..3])],
                [.. WrittenFields.Read(folder, "displacement").Where((_, n) => n / 3 != Void)],
                1e-8,
                folder);
        }
    }

    [Test]
    public void IdleRanksWriteNoPiece()
    {
        using var scratch = new ScratchFolder();
        string[] words = [
            "solve", "tests/reference/cube-msmfe0.toml", "--set", "grid.cells=[1,2,1]", "--output", scratch.Root,
            "--checkpoint-every", "0", "--export-matrix", scratch.PathOf("matrix")];
        new MsmfeCommand(words) { Ranks = 3 }.Run().Succeeded();

        Assert.That(Directory.GetFiles(scratch.Root, "*.vtr", SearchOption.AllDirectories), Has.Length.EqualTo(2));
        Assert.That(WrittenFields.Read(scratch.Root, "von_mises"), Has.Length.EqualTo(2).And.All.Positive);
    }

    private static byte[] Scan()
    {
        byte[] scan = new byte[7 * 4 * 3];
        (scan[Marker], scan[Void]) = (1, 2);
        return scan;
    }

    // On one rank and on three.
    private static string[] SolveMarked(ScratchFolder scratch, Func<string, string[]>? options = null)
    {
        File.WriteAllBytes(scratch.PathOf("scan.raw"), Scan());
        string[] folders = [scratch.PathOf("one"), scratch.PathOf("thrée ranks")];
        string[] Words(string folder) =>
            ["solve", scratch.Write("marked.toml", Marked), "--output", folder, .. options?.Invoke(folder) ?? []];
        MsmfeCommand.RunInProcess(Words(folders[0])).Succeeded();
        new MsmfeCommand(Words(folders[1])) { Ranks = 3 }.Run().Succeeded();
        return folders;
    }
}
