using Msmfe.Core.Faults;
using Msmfe.Tests.ProblemFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Fields;

internal sealed class FieldsOnRanksTests
{
    [Test]
    public void ADamagedSliceThatOneRankReadsEndsTheJobWithOneMessage()
    {
        using var scratch = new ScratchFolder();
        byte[] slice = File.ReadAllBytes(Path.Combine(FieldText.Samples, "uint8-plane.tif"));
        for (int k = 1; k <= 60; k++)
        {
            File.WriteAllBytes(scratch.PathOf($"s{k}.tif"), k < 60 ? slice : slice[..^20]);
        }

        string problem = scratch.Write(
            "p.toml", $"[fields]\nf = {{ file = \".\" }}\n[grid]\nspacing = 1\n{ProblemText.Steel}where = \"f >= 0\"");
        CommandResult result = new MsmfeCommand("check", problem) { Ranks = 2 }.Run();

        Assert.That(result.FailedWith(FailureKind.BadInput), Does.Contain("slice \"s60.tif\": it ends before its last value"));
    }
}
