using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Parallel;

internal sealed class CollectivesTests
{
    [Test]
    public void AFaultThatOneRankSeesIsThrownOnAll()
    {
        string[] messages = ThreadRanks.Run(3, world =>
        {
            try
            {
                return world.Together(() => world.Rank == 2 ? throw MsmfeException.BadInput("a.toml:3", "ν is 0.5") : "no fault");
            }
            catch (MsmfeException failure) when (failure is { OnAllRanks: true, Kind: FailureKind.BadInput })
            {
                return failure.Message;
            }
        });

        Assert.That(messages, Is.All.EqualTo("a.toml:3: ν is 0.5"));
    }

    [Test]
    public void RanksWithEqualKeysSumAmongThemselves()
    {
        long[] keys = [5, long.MinValue, 4, 5, -1, 4, 5];
        long[] sums = ThreadRanks.Run(keys.Length, world =>
        {
            Span<long> own = [1L << world.Rank];
            world.SumAmongEqual(keys[world.Rank], own);
            return own[0];
        });

        Assert.That(sums, Is.EqualTo(new long[] { 73, 2, 36, 73, 16, 36, 73 }));
    }

    [Test]
    public void ExchangeKeepsOrderAndServesTheSenderItself()
    {
        int[][][] received = ThreadRanks.Run(2, world =>
        {
            int me = world.Rank, other = 1 - me;
            return world.Exchange<int>([other, me, other], [[me], [7, me], []], [other, other, me]);
        });

        Assert.That(received[0], Is.EqualTo(new int[][] { [1], [], [7, 0] }));
    }
}
