using Msmfe.Core.Memory;
using Msmfe.Tests.Mpi;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Memory;

/// <summary>The arena's checking mode sees what it is meant to see.</summary>
internal sealed unsafe class GuardedArenaTests
{
    private const int Length = 37;

    /// <summary>What a child process does. Its arena takes its side from the environment, as the solver's do.</summary>
    public static int Read(string where)
    {
        using var arena = new Arena();
        double* block = arena.Take<double>(Length);
        if (where == "freed")
        {
            arena.Dispose();
        }

        double value = Volatile.Read(ref block[where switch { "one-past" => Length, "one-before" => -1, _ => Length - 1 }]);
        return value == 0 ? 0 : 1;
    }

    [TestCase("after", "one-past")]
    [TestCase("before", "one-before")]
    [TestCase("after", "freed")]
    public void OneReadOutsideABlockEndsTheProcess(string side, string where)
    {
        CommandResult result = ReadInAChild(side, where);
        Assert.That(result.ExitCode, Is.Not.Zero);
        Assert.That(result.Error, Does.Contain(nameof(AccessViolationException)).And.Contain(nameof(GuardedArenaTests)));
    }

    [TestCase("after", "last-inside")]
    [TestCase("before", "last-inside")]
    [TestCase(null, "one-past")]
    public void AReadInsideOrWithoutTheCheckPasses(string? side, string where) => ReadInAChild(side, where).Succeeded();

    [Test]
    public void WhatIsNotAskedToBeZeroIsNaN([Values(GuardSide.Before, GuardSide.After)] GuardSide side)
    {
        // So many blocks of one size that the later ones share a page.
        using var arena = new Arena(side);
        for (int block = 0; block < 200; block++)
        {
            double* zeros = arena.Take<double>(Length);
            Assert.That(new Span<double>(zeros, Length).ToArray(), Is.All.Zero);
            Assert.That(new Span<float>(arena.TakeUnset<float>(Length), Length).ToArray(), Is.All.NaN);
            if (block < 64 || block % 64 is > 0 and < 63)
            {
                Assert.That(zeros[side == GuardSide.After ? -1 : Length], Is.NaN, "beyond the end that has no guard");
            }
        }
    }

    private static CommandResult ReadInAChild(string? side, string where)
    {
        using var command = new RunningCommand(
            RankProgram.Words(where), environment: new Dictionary<string, string?> { [GuardedBlocks.Variable] = side });
        return command.Wait();
    }
}
