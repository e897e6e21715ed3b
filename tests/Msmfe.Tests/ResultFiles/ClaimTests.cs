using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.IO.Checkpoints;
using Msmfe.IO.ResultFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.ResultFiles;

/// <summary>One run holds a folder at a time, even where the file system's locks do not keep the others out.</summary>
[Parallelizable(ParallelScope.Children)]
internal sealed class ClaimTests
{
    private const string OtherMachinesClaim = ".msmfe/claim-0123456789abcdef-1-3-0123456789abcdef";

    private static readonly string Cube = Checkout.PathOf("tests/reference/cube-msmfe0.toml");

    [TestCase("error=ENOSYS")]
    [TestCase("error=ENOLCK")]
    [TestCase("retval=0", Description = "A lock that holds on one node only.")]
    public void ASecondRunIsRefusedAndTheFirstStaysWhole(string flock)
    {
        using var scratch = new ScratchFolder();
        var second = new MsmfeCommand("solve", Cube, "--output", scratch.Root) { Wrapper = Strace.Failing("flock", flock) };
        using (var first = OutputFolder.Open(SingleRank.Instance, scratch.Root, "first.txt"))
        {
            first.Publish(staging =>
            {
                staging.WriteText("first.txt", () => "whole");
                Assert.That(second.Run().FailedWith(FailureKind.Environment), Does.Contain("another run"));
            });
        }

        second.Run().Succeeded();
        Assert.That(File.ReadAllText(scratch.PathOf("first.txt")), Is.EqualTo("whole"));
    }

    [Test]
    public void AKilledRunsClaimIsRemoved()
    {
        using var scratch = new ScratchFolder();
        string[] solve = ["solve", Cube, "--output", scratch.Root];
        using (RunningCommand killed = new MsmfeCommand([.. solve, "--refine", "8"]).Start())
        {
            killed.WaitForError("set-up");
            killed.Signal("KILL");
            killed.Wait();
        }

        Assert.That(Claims(scratch), Has.Length.EqualTo(1));
        MsmfeCommand.RunInProcess(solve).Succeeded();
        Assert.That(Claims(scratch), Is.Empty);
    }

    [Test]
    public void AnotherMachinesClaimHoldsWhileItIsRenewedAndNoLonger()
    {
        using var scratch = new ScratchFolder();
        Directory.CreateDirectory(scratch.PathOf(".msmfe"));
        using (var holder = new Claim(scratch.PathOf(".msmfe")))
        {
            Assert.That(holder.TryTake());

            // Under this second name, the holder's renewals are all that can be seen of it.
            RunningCommand.Run("ln", Claims(scratch).Single(), scratch.PathOf("renewed")).Succeeded();
            Directory.CreateDirectory(scratch.PathOf("out/.msmfe"));
            File.Move(scratch.PathOf("renewed"), scratch.PathOf($"out/{OtherMachinesClaim}"));
            Assert.That(
                () => OutputFolder.Open(SingleRank.Instance, scratch.PathOf("out")),
                Throws.TypeOf<MsmfeException>().With.Message.Contain("another run"));
        }

        OutputFolder.Open(SingleRank.Instance, scratch.PathOf("out")).Dispose();
        Assert.That(scratch.PathOf($"out/{OtherMachinesClaim}"), Does.Not.Exist);
    }

    [Test]
    public void ARunThatWasTakenForDeadWritesNothingUntilTheFolderIsFree()
    {
        using var scratch = new ScratchFolder();
        using var suspended = OutputFolder.Open(SingleRank.Instance, scratch.Root, "late.txt");
        void Publish() => suspended.Publish(staging => staging.WriteText("late.txt", () => "late"));
        void Save() => new CheckpointFolder(SingleRank.Instance, suspended).Save(new Checkpoint(new(new ulong[7]), [], null));
        File.Delete(Claims(scratch).Single());
        using (var successor = new Claim(scratch.PathOf(".msmfe")))
        {
            Assert.That(successor.TryTake());
            Assert.That(Publish, Throws.TypeOf<MsmfeException>().With.Message.Contain("another run"));
            Assert.That(Save, Throws.TypeOf<MsmfeException>().With.Message.Contain("another run"));
            Assert.That(FolderState.Read(scratch.Root), Is.Empty);
        }

        Publish();
        Assert.That(FolderState.Read(scratch.Root).Keys, Is.EqualTo(["late.txt"]));
    }

    private static string[] Claims(ScratchFolder scratch) => Directory.GetFiles(scratch.PathOf(".msmfe"), "claim-*");
}
