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
