using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Advice;
using Msmfe.Tests.ProblemFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Model;

/// <summary>Grids that grow beyond their fields, and grids that shrink to their solid.</summary>
internal sealed class PadAndCropTests
{
    // The field counts the cells from 0, with x fastest.
    private const string Counted = "[grid]\ncells = [6, 5, 4]\nspacing = [2, 1, 0.5]\norigin = [10, 0, -2]\n"
        + "[fields]\nn = { file = 'n.raw', type = 'uint8', outside = -1 }\n" + ProblemText.Steel;

    // Only the cells from (1, 2, 1) to (3, 4, 2) are solid.
    private const string Island = Counted
        + "[[material]]\nvoid = true\nwhere = 'x < 12 or x > 18 or y < 2 or n < 30 or n >= 90'\n"
        + "[[boundary]]\nside = ['x-', 'y-', 'z-']\nroller = true\n[[boundary]]\nside = 'z+'\npressure = 21\n";

    [TestCase(1000, 1.3, 24)]
    [TestCase(7, 2, 3)]
    [TestCase(5, 1, 10)]
    [TestCase(0.1, 1.3, 1)]
    public void PaddingGrowsFromTheAdjacentCellToItsLength(double length, double growth, int cells)
    {
        using var scratch = new ScratchFolder();
        string pad = FormattableString.Invariant($"grid.pad={{ z = [{length}, 0], growth = {growth} }}");
        GridAxis z = Read(scratch, Counted, pad).Grid.Z;
        Assert.That(z.Cells, Is.EqualTo(cells + 4));
        Assert.That(new[] { z.Nodes[0], z.Nodes[cells], z.Nodes[^1] }, Is.EqualTo(new[] { -2 - length, -2, 0 }));
        double[] ratios = [.. Enumerable.Range(0, cells).Select(n => z.Widths[n] / z.Widths[n + 1])];
        Assert.That(ratios, Is.All.EqualTo(ratios[0]).Within(1e-12).And.All.AtMost(growth + 1e-12));
    }

    [Test]
    public void AFieldKeepsItsPlaceAndTakesItsOutsideValue()
    {
        using var scratch = new ScratchFolder();
        Problem problem = Read(scratch, Counted, "grid.pad={ x = [9, 30], y = 4, z = [0, 3] }");
        double Expected(Index3 cell) => problem.Grid.Centre(cell) is { X: > 10 and < 22, Y: > 0 and < 5, Z: < 0 } at
            ? (int)((at.X - 10) / 2) + 6 * (int)at.Y + 30 * (int)(2 * at.Z + 4)
            : -1;
        CellBox[] boxes = [problem.Grid.Box, new(new(0, 0, 0), new(2, 9, 3)), new(new(5, 4, 1), new(7, 6, 3)),
            new(new(7, 1, 2), new(12, 5, 6))];
        foreach (CellBox box in boxes)
        {
            Assert.That(problem.Fields[0].Read(box), Is.EqualTo(box.Cells().Select(Expected)));
        }
    }

    [Test]
    public void BoundariesAndProbesReferToThePaddedGrid()
    {
        // A column of 2 with E = 210, under 3 of padding with E = 21.
        using var scratch = new ScratchFolder();
        Problem problem = Read(
            scratch,
            Counted + "[[boundary]]\nside = 'z-'\ndisplacement = [0, 0, 0]\n[[boundary]]\nside = 'z+'\npressure = 21\n"
                + "[[probe]]\nname = 'top'\npoint = [11, 1, 3]",
            "grid.pad={ z = [0, 3] }", "material.0.poisson=0", "material.0.young='if(n < 0, 21, 210)'");
        Assert.That(Said.Solve(problem).Probes[0].Displacement.Z, Is.EqualTo(-3.2).Within(1e-6));
    }

    [TestCase("grid.pad={ z = [-1, 0] }", "z must be zero or positive")]
    [TestCase("grid.pad={ z = [1, 2, 3] }", "z must be one length, or two")]
    [TestCase("grid.pad={ z = 1, growth = 0.9 }", "growth must be at least 1")]
    [TestCase("grid.pad={ growth = 2 }", "pad names no axis")]
    [TestCase("grid.pad={ z = 1, grwth = 2 }", "Did you mean \"growth\"?")]
    [TestCase("grid.pad=5", "pad must be a table")]
    [TestCase("grid.pad={ z = 1e300, growth = 1 }", "pad would give z more than")]
    [TestCase("grid.pad={ x = 1e-30 }", "cannot tell the padding's nodes along x apart")]
    [TestCase("fields.n={ file = 'n.raw', type = 'uint8' }", "the field n has no value in the cells that pad")]
    public void BadPaddingIsRefused(string setting, string message)
    {
        using var scratch = new ScratchFolder();
        Assert.That(ProblemText.Refusal(() => Read(scratch, Counted, "grid.pad={ z = 1 }", setting)), Does.Contain(message));
    }

    [Test]
    public void CroppingKeepsTheSolidWhereItWas([Values(1, 3)] int ranks, [Values(1, 2)] int parts)
    {
        using var scratch = new ScratchFolder();
        Problem whole = Read(scratch, Island, "grid.crop=true").Refine(parts);
        var kept = new CellBox(new Index3(1, 2, 1), new Index3(4, 5, 3));
        foreach (Problem cropped in ThreadRanks.Run(ranks, world => Cropping.Apply(whole, world)))
        {
            Assert.That(cropped.Grid.Cells, Is.EqualTo(Index3.Of(d => parts * kept.Size[d])));
            Assert.That(cropped.Grid.Node(default), Is.EqualTo(new Vec3(12, 2, -1.5)));
            Assert.That(cropped.Grid.Node(cropped.Grid.Cells), Is.EqualTo(new Vec3(18, 5, -0.5)));
            Assert.That(cropped.Fields[0].Read(new CellBox(default, kept.Size)), Is.EqualTo(whole.Fields[0].Read(kept)));
        }
    }

    [Test]
    public void TheProgramLoadsTheCroppedSides()
    {
        using var scratch = new ScratchFolder();
        Read(scratch, Island);
        string file = scratch.Write("p.toml", Island);
        CommandResult result = MsmfeCommand.RunInProcess(
            "solve", file, "--set", "grid.crop=true", "--refine", "2", "--output", scratch.PathOf("out"));
        Assert.That(result.ExitCode, Is.Zero, result.ToString());
        using var summary = System.Text.Json.JsonDocument.Parse(File.ReadAllText(scratch.PathOf("out/summary.json")));
        Assert.That(summary.RootElement.GetProperty("strain_energy").GetDouble(), Is.EqualTo(18 * 21 * 0.1 / 2).Within(1e-6));
    }

    [Test]
    public void APeriodicAxisIsNotCropped()
    {
        using var scratch = new ScratchFolder();
        Problem problem = Read(scratch, Island, "grid.crop=true", "grid.periodic='x'", "boundary.0.side='z-'");
        Assert.That(Cropping.Apply(problem, SingleRank.Instance).Grid.Cells, Is.EqualTo(new Index3(6, 3, 2)));
    }

    [TestCase("[[probe]]\nname = 'lost'\npoint = [11, 3, -1]", "the probe \"lost\" at (11, 3, -1) lies in a void")]
    [TestCase("[[material]]\nvoid = true\nwhere = 'n >= 0'", "every cell is void")]
    public void WhatCroppingWouldLoseIsRefused(string more, string message)
    {
        using var scratch = new ScratchFolder();
        Problem problem = Read(scratch, Island + more, "grid.crop=true");
        string[] said = ThreadRanks.Run(3, world => Worded.FailureOf(() => Cropping.Apply(problem, world)));
        Assert.That(said, Is.All.Contains(message));
    }

    private static Problem Read(ScratchFolder scratch, string text, params string[] overrides)
    {
        File.WriteAllBytes(scratch.PathOf("n.raw"), [.. Enumerable.Range(0, 120).Select(n => (byte)n)]);
        return ProblemFile.Parse(text, "p.toml", scratch.Root, overrides);
    }
}
