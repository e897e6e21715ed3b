using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using Msmfe.Core.Parallel;

namespace Msmfe.Tests.Support;

/// <summary>Ranks as threads of the test process: quick to start, and a deadlock becomes a failure.</summary>
internal sealed unsafe class ThreadRanks : ICommunicator
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private readonly Network _network;
    private readonly string _group;
    private readonly List<(nint Data, int Bytes, int Source)> _receives = [];
    private int _splits;

    private ThreadRanks(Network network, string group, int rank, int size) =>
        (_network, _group, Rank, Size) = (network, group, rank, size);

    public int Rank { get; }

    public int Size { get; }

    /// <summary>Runs the work on every rank and returns each rank's result, or throws the first failure.</summary>
    public static T[] Run<T>(int ranks, Func<ICommunicator, T> work)
    {
        using var abort = new CancellationTokenSource();
        var network = new Network(abort.Token);
        var results = new T[ranks];
        ExceptionDispatchInfo? failure = null;
        Thread[] threads = [.. Enumerable.Range(0, ranks).Select(rank => new Thread(() =>
        {
            try
            {
                results[rank] = work(new ThreadRanks(network, "", rank, ranks));
            }
            catch (Exception caught)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(caught), null);
                abort.Cancel();
            }
        }))];
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        failure?.Throw();
        return results;
    }

    public void AllReduce(Span<double> values, Reduction reduction) => Reduce(values, reduction);

    public void AllReduce(Span<long> values, Reduction reduction) => Reduce(values, reduction);

    public void Broadcast(Span<byte> bytes, int root)
    {
        if (Rank != root)
        {
            Take("collective", root, bytes);
            return;
        }

        foreach (int rank in Enumerable.Range(0, Size).Where(rank => rank != root))
        {
            Queue("collective", root, rank).Add(bytes.ToArray());
        }
    }

    public void StartSend(void* data, int bytes, int destination) =>
        Queue("message", Rank, destination).Add(new Span<byte>(data, bytes).ToArray());

    public void StartReceive(void* data, int bytes, int source)
    {
        // All ones is NaN: whoever reads the buffer before WaitAll spoils the result.
        new Span<byte>(data, bytes).Fill(0xFF);
        _receives.Add(((nint)data, bytes, source));
    }

    public bool TryComplete() =>
        _receives.CountBy(receive => receive.Source).All(from => Queue("message", from.Key, Rank).Count >= from.Value);

    public void WaitAll()
    {
        foreach ((nint data, int bytes, int source) in _receives)
        {
            Take("message", source, new Span<byte>((void*)data, bytes));
        }

        _receives.Clear();
    }

    public ICommunicator? Split(bool member)
    {
        long[] members = new long[Size];
        members[Rank] = member ? 1 : 0;
        AllReduce(members, Reduction.Sum);
        _splits++;
        return member ? new ThreadRanks(_network, $"{_group}/{_splits}", (int)members[..Rank].Sum(), (int)members.Sum()) : null;
    }

    private void Reduce<T>(Span<T> values, Reduction reduction)
        where T : unmanaged, System.Numerics.INumber<T>
    {
        if (Rank != 0)
        {
            Queue("collective", Rank, 0).Add(MemoryMarshal.AsBytes(values).ToArray());
        }

        var other = new T[values.Length];
        for (int rank = 1; Rank == 0 && rank < Size; rank++)
        {
            Take("collective", rank, MemoryMarshal.AsBytes(other.AsSpan()));
            for (int n = 0; n < values.Length; n++)
            {
                values[n] = reduction switch
                {
                    Reduction.Sum => values[n] + other[n],
                    Reduction.Min => T.Min(values[n], other[n]),
                    _ => T.Max(values[n], other[n]),
                };
            }
        }

        Broadcast(MemoryMarshal.AsBytes(values), 0);
    }

    private void Take(string channel, int source, Span<byte> into)
    {
        if (!Queue(channel, source, Rank).TryTake(out byte[]? bytes, (int)Patience.TotalMilliseconds, _network.Abort))
        {
            throw new TimeoutException($"Rank {Rank} waited in vain for a {channel} from rank {source}.");
        }

        if (bytes.Length != into.Length)
        {
            throw new InvalidOperationException(
                $"Rank {Rank} expected {into.Length} bytes from rank {source}, not {bytes.Length}.");
        }

        bytes.CopyTo(into);
    }

    private BlockingCollection<byte[]> Queue(string channel, int from, int to) =>
        _network.Queues.GetOrAdd((_group, channel, from, to), _ => []);

    private sealed record Network(CancellationToken Abort)
    {
        public ConcurrentDictionary<(string, string, int, int), BlockingCollection<byte[]>> Queues { get; } = new();
    }
}
