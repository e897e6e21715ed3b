using System.Text.Json.Nodes;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Cli;

/// <summary>The whole program, under mpiexec, against an independent implementation's answers.</summary>
internal sealed class ReferenceSolveTests
{
    private const double Tolerance = 1e-7;

    private static readonly JsonObject Expected =
        FolderState.Summary(Checkout.PathOf("tests/reference"), "expected.json").AsObject();

    private static IEnumerable<string> Problems => Expected.Select(problem => problem.Key);

    [Test]
    public void MatchesTheReference([ValueSource(nameof(Problems))] string name, [Values(1, 2, 3, 8)] int ranks)
    {
        using var scratch = new ScratchFolder();
        new MsmfeCommand("solve", $"tests/reference/{name}.toml", "--output", scratch.Root) { Ranks = ranks }.Run().Succeeded();

        JsonNode summary = FolderState.Summary(scratch.Root), expected = Expected[name]!;
        Assert.That((int)summary["ranks"]!, Is.EqualTo(ranks));
        WrittenFields.AssertClose([(double)summary["strain_energy"]!], [(double)expected["strain_energy"]!], Tolerance, "energy");
        WrittenFields.AssertClose(
            WrittenFields.Read(scratch.Root, "displacement")[^3..], expected["last_cell_displacement"].Reals(), Tolerance, "u");
        WrittenFields.AssertClose(
            WrittenFields.Read(scratch.Root, "stress")[^6..], expected["last_cell_stress"].Reals(), Tolerance, "stress");

        // A side with no force has no scale of its own.
        JsonObject forces = expected["forces"]!.AsObject();
        WrittenFields.AssertClose(
            [.. forces.SelectMany(side => summary["sides"]![side.Key]!["force"].Reals())],
            [.. forces.SelectMany(side => side.Value.Reals())],
            Tolerance,
            "forces");
    }
}
