using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.IO.Checkpoints;
using Msmfe.IO.ResultFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Checkpoints;

/// <summary>The pressure solver saves eight more values a cell than CG does.</summary>
internal sealed class OtherSolverCheckpointTests
{
    [TestCase(6, 14)]
    [TestCase(14, 6)]
    [TestCase(11, 3)]
    public void TheUnknownsAreKeptAndMissingPressuresAreZero(int saved, int wanted)
    {
        using var scratch = new ScratchFolder();
        using var output = OutputFolder.Open(SingleRank.Instance, scratch.Root);
        var folder = new CheckpointFolder(SingleRank.Instance, output);
        var problem = new Fingerprint([1, 2, 3, 4, 5, 6, 7]);
        double[] Values(int width) =>
            [.. Enumerable.Range(0, 3 * width).Select(n => n % width < saved ? 100.0 * (n / width) + n % width + 1 : 0)];
        folder.Save(new Checkpoint(problem, [], null), new Row(Values(saved)), 0, 17, 0.25);

        double[] restored = new double[3 * wanted];
        folder.Restore(folder.Load(problem).Iterate!, new Row(restored));
        Assert.That(restored, Is.EqualTo(Values(wanted)));
    }

    private sealed class Row(double[] all) : IUnknowns
    {
        public CellBox Block => new(default, new Index3(3, 1, 1));

        public int ValuesPerCell => all.Length / 3;

        public void ReadRow(int j, int k, Span<double> values) => all.CopyTo(values);

        public void WriteRow(int j, int k, ReadOnlySpan<double> values) => values.CopyTo(all);
    }
}
