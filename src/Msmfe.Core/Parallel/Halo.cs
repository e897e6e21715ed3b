using Msmfe.Core.Profiling;

namespace Msmfe.Core.Parallel;

/// <summary>Fills a vector's ghost entries from their owners, without blocking and without allocating.</summary>
internal sealed unsafe class Halo
{
    private readonly ICommunicator _world;
    private readonly HaloLink[] _links;
    private readonly byte[][] _outgoing;
    private readonly byte[][] _incoming;

    /// <param name="links">By direction, such that the reversed list has the opposite directions.</param>
    /// <param name="largestEntry">The most bytes that an entry will have, over all its components.</param>
    public Halo(ICommunicator world, HaloLink[] links, int largestEntry)
    {
        _world = world;
        _links = links;
        _outgoing = Array.ConvertAll(links, link => GC.AllocateArray<byte>(link.Sent.Length * largestEntry, pinned: true));
        _incoming = Array.ConvertAll(links, link => GC.AllocateArray<byte>(link.Received.Length * largestEntry, pinned: true));
        for (int n = 0; n < links.Length; n++)
        {
            if (links[n].Rank == world.Rank)
            {
                _incoming[n] = _outgoing[links.Length - 1 - n];
            }
        }
    }

    /// <summary>Component c of entry e is <c>values[c * stride + e]</c>.</summary>
    public void Start<T>(T* values, int components, long stride, ProfileEntry traffic)
        where T : unmanaged
    {
        using var timing = traffic.Time();

        // A neighbour that lies in several directions sends in its own order, which is the reverse of ours.
        for (int n = _links.Length - 1; n >= 0; n--)
        {
            if (_links[n].Received.Length > 0 && _links[n].Rank != _world.Rank)
            {
                _world.StartReceive(Pinned<T>(_incoming[n]), _links[n].Received.Length * components * sizeof(T), _links[n].Rank);
            }
        }

        for (int n = 0; n < _links.Length; n++)
        {
            int[] sent = _links[n].Sent;
            T* next = Pinned<T>(_outgoing[n]);
            for (int c = 0; c < components; c++)
            {
                foreach (int entry in sent)
                {
                    *next++ = values[c * stride + entry];
                }
            }

            if (sent.Length > 0 && _links[n].Rank != _world.Rank)
            {
                _world.StartSend(Pinned<T>(_outgoing[n]), sent.Length * components * sizeof(T), _links[n].Rank);
                traffic.CountMessage(sent.Length * components * sizeof(T));
            }
        }
    }

    /// <summary>To be called every 100 µs or so until <see cref="Finish"/>, or the exchange would not overlap the work.</summary>
    public void Progress() => _world.Progress();

    public void Finish<T>(T* values, int components, long stride, ProfileEntry traffic)
        where T : unmanaged
    {
        using var timing = traffic.Time();
        _world.WaitAll();
        for (int n = 0; n < _links.Length; n++)
        {
            T* next = Pinned<T>(_incoming[n]);
            for (int c = 0; c < components; c++)
            {
                foreach (int entry in _links[n].Received)
                {
                    values[c * stride + entry] = *next++;
                }
            }
        }
    }

    /// <summary>A whole exchange, for set-up.</summary>
    public void Update<T>(Span<T> values)
        where T : unmanaged
    {
        var uncounted = new ProfileEntry("halo");
        fixed (T* first = values)
        {
            Start(first, 1, 0, uncounted);
            Finish(first, 1, 0, uncounted);
        }
    }

    private static T* Pinned<T>(byte[] buffer)
        where T : unmanaged
    {
        fixed (byte* first = buffer)
        {
            return (T*)first;
        }
    }
}
