using CsCheck;
using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.IO.Checkpoints;
using Msmfe.IO.ResultFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Checkpoints;

internal sealed class CheckpointTests
{
    private static readonly Index3 Cells = new(5, 3, 2);
    private static readonly Fingerprint Problem = new([1, 2, 3, 4, 5, 6, 7]);
    private static readonly FinishedCase Case = new(
        4, 1e-8, new Convergence("cg", true, 2, 1e-9, false, [1, 1e-4, 1e-9]), [3.5, -1]);

    [TestCase(1, 4)]
    [TestCase(6, 1)]
    [TestCase(7, 3)]
    [TestCase(2, 31)]
    public void ComesBackBitForBitOnAnotherNumberOfRanks(int saving, int restoring)
    {
        using var scratch = new ScratchFolder();
        Save(scratch, 3);
        Save(scratch, saving);

        foreach (var (checkpoint, values, expected) in ThreadRanks.Run(restoring, world => Restore(scratch, world)))
        {
            Assert.That(values, Is.EqualTo(expected));
            Assert.That(checkpoint.Iterate!.Iteration, Is.EqualTo(17));
            Assert.That(checkpoint.Iterate.LoadCase, Is.EqualTo(5));
            Assert.That(checkpoint.FinishedCases, Is.EqualTo([Case]).UsingPropertiesComparer());
        }

        Assert.That(
            Pieces(scratch), Has.Length.EqualTo(Partition.Even(Cells, saving).ActiveRanks), "the earlier pieces are gone");
    }

    [Test]
    public void AnyDamagedByteIsRefused()
    {
        using var scratch = new ScratchFolder();
        Save(scratch, 2);
        using var output = OutputFolder.Open(SingleRank.Instance, scratch.Root);
        foreach (string path in Directory.GetFiles(scratch.PathOf(CheckpointFolder.FolderName)))
        {
            byte[] whole = File.ReadAllBytes(path);
            for (int n = 0; n < whole.Length; n++)
            {
                File.WriteAllBytes(path, [.. whole[..n], (byte)(whole[n] ^ (1 << (n % 8))), .. whole[(n + 1)..]]);
                Assert.That(
                    () => Restore(output, SingleRank.Instance),
                    Throws.TypeOf<MsmfeException>().With.Message.Contain("is damaged"));
            }

            File.WriteAllBytes(path, whole);
        }
    }

    [TestCase("cut", "bytes in place of")]
    [TestCase("remove", "is missing")]
    [TestCase("swap", "does not match its checksums")]
    public void ADamagedPieceIsRefusedOnAllRanksWithTheReason(string damage, string reason)
    {
        using var scratch = new ScratchFolder();
        Save(scratch, 2);
        string piece = Pieces(scratch)[^1];
        byte[] bytes = File.ReadAllBytes(piece);
        File.Delete(piece);
        if (damage != "remove")
        {
            File.WriteAllBytes(
                piece, damage == "cut" ? bytes[..^1] : [.. bytes[(bytes.Length / 2)..], .. bytes[..(bytes.Length / 2)]]);
        }

        string[] messages = ThreadRanks.Run(3, world => Assert.Throws<MsmfeException>(() => Restore(scratch, world))!.Message);
        Assert.That(messages, Is.All.Contain(reason).And.All.Contain("Leave out --resume"));
    }

    [Test]
    public void ALaterFormatIsNamedAsSuch()
    {
        byte[] bytes = new Checkpoint(Problem, [], null).ToBytes();
        bytes["msmfe checkpoint".Length] = 3;
        Assert.That(
            () => Checkpoint.FromBytes(Sealed(bytes[..^4])),
            Throws.TypeOf<InvalidDataException>().With.Message.Contain("has format 3"));
    }

    [Test]
    public void AMutatedIndexWithATrueChecksumIsReadOrRefused()
    {
        var iterate = new SavedIterate(0, 1, 2, 0.5, 3, [new CellBox(default, Cells)]);
        byte[] whole = new Checkpoint(Problem, [Case], iterate).ToBytes()[..^4];
        int refused = 0;
        Gen.Select(Gen.Int[0, whole.Length - 1], Gen.Int[0, 4], Gen.Byte.Array[0, 4]).Sample(
            (start, removed, inserted) =>
            {
                try
                {
                    Checkpoint.FromBytes(
                        Sealed([.. whole[..start], .. inserted, .. whole[Math.Min(start + removed, whole.Length)..]]));
                }
                catch (InvalidDataException)
                {
                    refused++;
                }
            },
            seed: "0000000000001",
            iter: 10_000,
            threads: 1);
        Assert.That(refused, Is.InRange(1000, 9999));
    }

    private static byte[] Sealed(byte[] body) => [.. body, .. BitConverter.GetBytes(Checksum.Of(body))];

    private static string[] Pieces(ScratchFolder scratch) =>
        [.. Directory.GetFiles(scratch.PathOf(CheckpointFolder.FolderName), "*.values").Order(StringComparer.Ordinal)];

    private static void Save(ScratchFolder scratch, int ranks) => ThreadRanks.Run(ranks, world =>
    {
        using var output = OutputFolder.Open(world, scratch.Root);
        new CheckpointFolder(world, output).Save(new Checkpoint(Problem, [Case], null), new Unknowns(world), 5, 17, 0.25);
        return 0;
    });

    private static (Checkpoint Checkpoint, double[] Values, double[] Expected) Restore(ScratchFolder scratch, ICommunicator world)
    {
        using var output = OutputFolder.Open(world, scratch.Root);
        return Restore(output, world);
    }

    private static (Checkpoint Checkpoint, double[] Values, double[] Expected) Restore(OutputFolder output, ICommunicator world)
    {
        var folder = new CheckpointFolder(world, output);
        var unknowns = new Unknowns(world);
        Array.Clear(unknowns.Values);
        Checkpoint checkpoint = folder.Load(Problem);
        folder.Restore(checkpoint.Iterate!, unknowns);
        return (checkpoint, unknowns.Values, new Unknowns(world).Values);
    }

    // Each value tells its cell and component.
    private sealed class Unknowns : IUnknowns
    {
        public Unknowns(ICommunicator world)
        {
            Block = Partition.Even(Cells, world.Size).BlockOf(world.Rank);
            Values = [.. Block.Cells().Select(new CellBox(default, Cells).Offset).SelectMany(n => new[] { n + 0.1, n + 0.2 })];
        }

        public CellBox Block { get; }

        public double[] Values { get; }

        public int ValuesPerCell => 2;

        public void ReadRow(int j, int k, Span<double> values) => Row(j, k).CopyTo(values);

        public void WriteRow(int j, int k, ReadOnlySpan<double> values) => values.CopyTo(Row(j, k));

        private Span<double> Row(int j, int k) =>
            Values.AsSpan(2 * Block.Offset(new Index3(Block.Start.X, j, k)), 2 * Block.Size.X);
    }
}
