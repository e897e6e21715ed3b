using Msmfe.Cli;
using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Mpi;

/// <summary>The test assembly's entry point: what each rank does in the tests that start it under a real launcher.</summary>
internal static class RankProgram
{
    /// <summary>The words that run a scenario on one rank, from the tests' own folder or a copy of it.</summary>
    public static string[] Words(string scenario, string? folder = null) =>
        ["dotnet", Path.Combine(folder ?? AppContext.BaseDirectory, "Msmfe.Tests.dll"), scenario];

    private static int Main(string[] args) => Session.RunJob(session => args[0] switch
    {
        "communicate" => Communicate(session),
        "all-refuse" => throw MsmfeException.BadInput("", $"refused by rank {session.World.Rank}"),
        "last-fails-late" => IsLast(session) ? throw new IOException("No space left on device", 28) : 0,
        "first-returns-3" => session.IsRoot ? 3 : 0,
        "last-throws" => WaitForEver(session, IsLast(session) ? new InvalidOperationException("a bug") : null),
        "others-run-out" => WaitForEver(session, session.IsRoot ? null : new InsufficientMemoryException()),
        "throws-in-exchange" => ThrowInExchange(session.World),
        "poisson" => SolvePoisson(session),
        "wait" => WaitForEver(session, null),
        "defer" => AwaitSignal(session),
        "last-inside" or "one-past" or "one-before" or "freed" => Memory.GuardedArenaTests.Read(args[0]),
        _ => throw new ArgumentException(args[0]),
    });

    private static bool IsLast(Session session) => session.World.Rank == session.World.Size - 1;

    private static int SolvePoisson(Session session)
    {
        session.Out.WriteLine($"order {Solvers.PoissonTests.Order(session.World):F1} on {session.World.Size} ranks");
        return 0;
    }

    private static int Communicate(Session session)
    {
        ICommunicator world = session.World;
        (int rank, int size) = (world.Rank, world.Size);
        Assert.That(world.Sum(rank + 0.5), Is.EqualTo(size * size / 2.0));
        Assert.That((world.Min(rank - 0.5), world.Max(rank - 0.5)), Is.EqualTo((-0.5, size - 1.5)));
        Assert.That(world.Sum(1L << 40), Is.EqualTo((long)size << 40));
        Assert.That(
            (world.Min(-(long)rank << 40), world.Max((long)rank << 40)), Is.EqualTo(((1L - size) << 40, (size - 1L) << 40)));
        Assert.That(world.BroadcastText($"from {rank}", size - 1), Is.EqualTo($"from {size - 1}"));

        double rounded = world.Sum(Math.Pow(-7.1, rank) / 3);
        Assert.That(world.Max(rounded), Is.EqualTo(world.Min(rounded)), "the same bits on every rank");

        // A long message and then a short one, round a ring, must arrive in that order.
        (int next, int previous) = ((rank + 1) % size, (rank + size - 1) % size);
        int[][] Letters(int sender) => [[.. Enumerable.Range(sender, 300_000)], [-sender]];
        int[][] received = world.Exchange([next, next], Letters(rank), [previous, previous]);
        Assert.That(received.Zip(Letters(previous), (a, b) => a.SequenceEqual(b)), Is.All.True);

        Span<long> alike = [1];
        world.SumAmongEqual(rank % 2, alike);
        Assert.That(alike[0], Is.EqualTo((size + 1 - rank % 2) / 2));

        ICommunicator? even = world.Split(rank % 2 == 0);
        using (even as IDisposable)
        {
            Assert.That(even?.Rank, Is.EqualTo(rank % 2 == 0 ? rank / 2 : null));
            Assert.That(even?.Sum(1L), Is.EqualTo(rank % 2 == 0 ? (size + 1) / 2 : null));
        }

        AllocatedByTraffic(world, next, previous);
        Assert.That(AllocatedByTraffic(world, next, previous), Is.Zero);
        session.Out.WriteLine($"{size} ranks");
        return 0;
    }

    private static unsafe long AllocatedByTraffic(ICommunicator world, int next, int previous)
    {
        long before = AllocatedBytes.FromHere();
        for (int round = 0; round < 100; round++)
        {
            double sent = world.Sum(1.0), received;
            world.StartReceive(&received, sizeof(double), previous);
            world.StartSend(&sent, sizeof(double), next);
            world.WaitAll();
        }

        return AllocatedBytes.SoFar - before;
    }

    private static int WaitForEver(Session session, Exception? failure)
    {
        session.World.Barrier();
        session.Error.WriteLine("waiting");
        while (failure is null)
        {
            session.World.Barrier();
            Thread.Sleep(10);
        }

        throw failure;
    }

    private static unsafe int ThrowInExchange(ICommunicator world)
    {
        double never;
        world.StartReceive(&never, sizeof(double), (world.Rank + 1) % world.Size);
        throw new InvalidOperationException("a bug");
    }

    private static int AwaitSignal(Session session)
    {
        using IDisposable deferral = session.Signals.Defer();
        session.World.Barrier();
        session.Error.WriteLine("waiting");
        while (session.World.Any(session.Signals.Pending == Signal.None))
        {
            Thread.Sleep(10);
        }

        session.Out.WriteLine(session.Signals.Take().Name());
        return 3;
    }
}
