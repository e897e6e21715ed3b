using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;

namespace Msmfe.Tests.Memory;

/// <summary>Pages that pass from one block to another carry nothing with them, and disturb no neighbour.</summary>
[Platform("Linux")]
internal sealed unsafe class SparePagesTests
{
    private const int Page = (int)Pages.Huge;

    [Test]
    public void OnlyTouchedPagesAreKeptAndTheyComeBackAsZeros()
    {
        using (new SparePages())
        {
            Spoil(touchedPages: 5);
            Assert.That(SparePages.Bytes, Is.EqualTo(5L * Page));
            using var arena = new Arena(GuardSide.None);
            var block = new Span<byte>(arena.TakeInFull<byte>(3 * Page), 3 * Page);
            Assert.That(SparePages.Bytes, Is.EqualTo(2L * Page));
            Assert.That(block.ContainsAnyExcept((byte)0), Is.False);
        }

        Spoil(touchedPages: 2);
        Assert.That(SparePages.Bytes, Is.Zero);
    }

    [Test]
    public void SmallBlocksKeepTheirValuesWhileTheirChunkIsFilled()
    {
        const int Length = 300_001;
        using var spare = new SparePages();
        Spoil(touchedPages: 8);
        using var arena = new Arena(GuardSide.None);
        var blocks = new List<nint>();
        for (byte n = 0; n < 40; n++)
        {
            blocks.Add((nint)arena.Take<byte>(Length));
            var block = new Span<byte>((void*)blocks[n], Length);
            Assert.That(block.ContainsAnyExcept((byte)0), Is.False);
            block.Fill(n);
        }

        Assert.That(SparePages.Bytes, Is.LessThan(4L * Page));
        for (byte n = 0; n < blocks.Count; n++)
        {
            Assert.That(new Span<byte>((void*)blocks[n], Length).ContainsAnyExcept(n), Is.False);
        }
    }

    [Test]
    public void AParkedVectorFreesItsPagesAndComesBackToSinglePrecision()
    {
        const int Length = Page / 2;
        using var spare = new SparePages();
        using var arena = new Arena(GuardSide.None);
        var vector = new CellVector<double>(arena.Take<double>(Length), Length, 1);
        for (int n = 0; n < Length; n++)
        {
            vector[0, n] = 1e100 * (n + 0.1);
        }

        using (new ParkedVector(vector))
        {
            Assert.That(Pages.IsResident(vector.Values), Is.False);
            Spoil(touchedPages: 2);
        }

        Assert.That(Enumerable.Range(0, Length).Max(n => Math.Abs(vector[0, n] / (1e100 * (n + 0.1)) - 1)), Is.LessThan(1e-7));
    }

    private static void Spoil(int touchedPages)
    {
        using var arena = new Arena(GuardSide.None);
        new Span<byte>(arena.Take<byte>(20 * Page), touchedPages * Page).Fill(255);
    }
}
