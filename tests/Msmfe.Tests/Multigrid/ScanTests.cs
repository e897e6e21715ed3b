using System.Text.Json.Nodes;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Multigrid;

/// <summary>Voxel scans, made and real.</summary>
internal sealed class ScanTests
{
    [Test]
    public void APorousMediumTakesFewIterationsOnAnyRanks()
    {
        Problem problem = Cubes.Porous(36);
        SolveSummary alone = Cubes.Solve(problem), shared = Cubes.Solve(problem, 5);
        Assert.That(new[] { alone.Convergence.Iterations, shared.Convergence.Iterations }, Has.All.AtMost(57));
        Assert.That(shared.StrainEnergy / alone.StrainEnergy, Is.EqualTo(1).Within(1e-8));
    }

    [Test]
    public void TheCastIronIsCompressedOnTwoRanks()
    {
        JsonNode summary = SolveOnTwoRanks($$"""
            grid = { cells = [100, 100, 100], size = [1, 1, 1] }
            fields.scan = { file = '{{Checkout.SharedData("cast-iron/ggg40_100.raw")}}', type = "uint8" }
            material = [{ young = 210, poisson = 0.3 }, { where = "scan == 87", young = 39.7, poisson = 0.2225 }]
            boundary = [{ side = ["x-", "y-", "z-"], roller = true }, { side = "z+", displacement_z = -0.01 }]
            """);
        const double Graphite = 0.113944;
        double reuss = 1 / (Graphite / 39.7 + (1 - Graphite) / 210), voigt = Graphite * 39.7 + (1 - Graphite) * 210;
        Assert.That((int)summary["iterations"]!, Is.AtMost(11));
        Assert.That(EndForce(summary) / 0.01, Is.InRange(reuss, voigt));
    }

    [Test]
    public void TheBoneIsCompressedOnTwoRanks()
    {
        JsonNode summary = SolveOnTwoRanks($$"""
            grid.spacing = [0.0607, 0.0607, 0.0607]
            fields.labels = { file = '{{Checkout.SharedData("bone/trab1240_labels.npz")}}', dataset = "labels" }
            material = [{ young = 10000, poisson = 0.3 }, { where = "labels == 0", void = true }]
            boundary = [{ side = "z-", displacement = [0, 0, 0] }, { side = "z+", displacement = [0, 0, -0.07648] }]
            """);
        Assert.That((int)summary["iterations"]!, Is.AtMost(41));
        Assert.That((long)summary["peak_memory_bytes"]!, Is.AtMost(1_500_000_000));

        // The figure that docs/models.md records, and explains beside the 71.519 N of trilinear elements.
        Assert.That(EndForce(summary), Is.EqualTo(45.46).Within(0.005));
    }

    private static JsonNode SolveOnTwoRanks(string problem)
    {
        using var scratch = new ScratchFolder();
        string path = scratch.Write("scan.toml", problem), output = scratch.PathOf("out");
        new MsmfeCommand("solve", path, "--output", output, "--no-fields") { Ranks = 2 }.Run().Succeeded();
        return FolderState.Summary(output);
    }

    private static double EndForce(JsonNode summary)
    {
        double below = summary["sides"]!["z-"]!["force"].Reals()[2], above = summary["sides"]!["z+"]!["force"].Reals()[2];
        TestContext.Out.WriteLine($"{below} after {summary["iterations"]} iterations, in {summary["peak_memory_bytes"]} bytes");
        Assert.That(-above / below, Is.EqualTo(1).Within(1e-6), "The end forces should balance.");
        return below;
    }
}
