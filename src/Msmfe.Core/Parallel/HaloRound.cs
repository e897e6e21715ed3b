using Msmfe.Core.Profiling;

namespace Msmfe.Core.Parallel;

/// <summary>The messages of a <see cref="Halo"/> that travel at the same time, and their buffers.</summary>
internal sealed unsafe class HaloRound
{
    private readonly ICommunicator _world;
    private readonly HaloLink[] _links;
    private readonly byte[][] _outgoing;
    private readonly byte[][] _incoming;

    public HaloRound(ICommunicator world, HaloLink[] links, int largestEntry)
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

    // What happens between a value of the vector and its place in a message.
    private interface IMove<T>
        where T : unmanaged
    {
        static abstract void Move(T* value, void* buffer, nint index);
    }

    public bool IsEmpty => Array.TrueForAll(_links, link => link.Sent.Length + link.Received.Length == 0);

    /// <summary>Rounds to <see cref="ShortFloats"/>, in place, the entries that go to other ranks.</summary>
    public void RoundSent(in HaloValues values)
    {
        foreach (HaloLink link in _links)
        {
            if (IsRemote(link))
            {
                Visit<uint, Rounding>(values, link.Sent, null);
            }
        }
    }

    public void Begin<T>(in HaloValues values, ProfileEntry traffic)
        where T : unmanaged
    {
        int entryBytes = values.Components * values.Width * (values.AreShort ? sizeof(ushort) : sizeof(T));

        // A neighbour that lies in several directions sends in its own order, which is the reverse of ours.
        for (int n = _links.Length - 1; n >= 0; n--)
        {
            if (_links[n].Received.Length > 0 && IsRemote(_links[n]))
            {
                _world.StartReceive(Pinned(_incoming[n]), _links[n].Received.Length * entryBytes, _links[n].Rank);
            }
        }

        for (int n = 0; n < _links.Length; n++)
        {
            HaloLink link = _links[n];
            if (values.AreShort && IsRemote(link))
            {
                Visit<uint, Narrowing>(values, link.Sent, Pinned(_outgoing[n]));
            }
            else
            {
                Visit<T, Packing<T>>(values, link.Sent, Pinned(_outgoing[n]));
            }

            if (link.Sent.Length > 0 && IsRemote(link))
            {
                _world.StartSend(Pinned(_outgoing[n]), link.Sent.Length * entryBytes, link.Rank);
                traffic.CountMessage(link.Sent.Length * entryBytes);
            }
        }
    }

    /// <summary>Fills the ghosts, once the messages have arrived.</summary>
    public void Unpack<T>(in HaloValues values)
        where T : unmanaged
    {
        for (int n = 0; n < _links.Length; n++)
        {
            if (values.AreShort && IsRemote(_links[n]))
            {
                Visit<uint, Widening>(values, _links[n].Received, Pinned(_incoming[n]));
            }
            else
            {
                Visit<T, Unpacking<T>>(values, _links[n].Received, Pinned(_incoming[n]));
            }
        }
    }

    private static void Visit<T, TMove>(in HaloValues values, int[] entries, void* buffer)
        where T : unmanaged
        where TMove : struct, IMove<T>
    {
        nint next = 0;
        nint spacing = values.Spacing;
        int width = values.Width;
        for (int c = 0; c < values.Components; c++)
        {
            T* component = (T*)values.First + c * values.Stride;
            if (width == 1)
            {
                foreach (int entry in entries)
                {
                    TMove.Move(component + entry * spacing, buffer, next++);
                }

                continue;
            }

            foreach (int entry in entries)
            {
                for (T* value = component + entry * spacing, end = value + width; value < end; value++)
                {
                    TMove.Move(value, buffer, next++);
                }
            }
        }
    }

    private static void* Pinned(byte[] buffer)
    {
        fixed (byte* first = buffer)
        {
            return first;
        }
    }

    private bool IsRemote(HaloLink link) => link.Rank != _world.Rank;

    private readonly struct Packing<T> : IMove<T>
        where T : unmanaged
    {
        [MethodImpl(Inline)]
        public static void Move(T* value, void* buffer, nint index) => ((T*)buffer)[index] = *value;
    }

    private readonly struct Unpacking<T> : IMove<T>
        where T : unmanaged
    {
        [MethodImpl(Inline)]
        public static void Move(T* value, void* buffer, nint index) => *value = ((T*)buffer)[index];
    }

    private readonly struct Rounding : IMove<uint>
    {
        [MethodImpl(Inline)]
        public static void Move(uint* value, void* buffer, nint index) => *value = ShortFloats.Round(*value);
    }

    private readonly struct Narrowing : IMove<uint>
    {
        [MethodImpl(Inline)]
        public static void Move(uint* value, void* buffer, nint index) => ((ushort*)buffer)[index] = ShortFloats.Narrow(*value);
    }

    private readonly struct Widening : IMove<uint>
    {
        [MethodImpl(Inline)]
        public static void Move(uint* value, void* buffer, nint index) => *value = ShortFloats.Widen(((ushort*)buffer)[index]);
    }
}
