using System.Runtime.InteropServices;

namespace Msmfe.Core.Parallel;

/// <summary>Exchanges of arrays whose lengths the receiver does not know. For set-up and output, not for iterations.</summary>
internal static unsafe class Messages
{
    /// <summary>
    /// Sends <c>outgoing[n]</c> to <c>destinations[n]</c>, and returns one array from each of the
    /// <paramref name="sources"/>. A rank may name itself, and may name a rank more than once: order is kept.
    /// </summary>
    public static T[][] Exchange<T>(this ICommunicator world, int[] destinations, T[][] outgoing, int[] sources)
        where T : unmanaged
    {
        int[][] lengthsOut = new int[outgoing.Length][];
        for (int n = 0; n < outgoing.Length; n++)
        {
            lengthsOut[n] = [outgoing[n].Length];
        }

        int[][] lengthsIn = Array.ConvertAll(sources, _ => new int[1]);
        Transfer(world, destinations, lengthsOut, sources, lengthsIn, sizeof(int));
        var incoming = new T[sources.Length][];
        for (int n = 0; n < sources.Length; n++)
        {
            incoming[n] = new T[lengthsIn[n][0]];
        }

        Transfer(world, destinations, outgoing, sources, incoming, sizeof(T));
        return incoming;
    }

    private static void Transfer(
        ICommunicator world, int[] destinations, Array[] outgoing, int[] sources, Array[] incoming, int size)
    {
        var pins = new List<GCHandle>();
        void* Pin(Array array)
        {
            pins.Add(GCHandle.Alloc(array, GCHandleType.Pinned));
            return (void*)pins[^1].AddrOfPinnedObject();
        }

        int toSelf = -1;
        for (int n = 0; n < sources.Length; n++)
        {
            if (sources[n] == world.Rank)
            {
                toSelf = Array.IndexOf(destinations, world.Rank, toSelf + 1);
                outgoing[toSelf].CopyTo(incoming[n], 0);
            }
            else if (incoming[n].Length > 0)
            {
                world.StartReceive(Pin(incoming[n]), checked(incoming[n].Length * size), sources[n]);
            }
        }

        for (int n = 0; n < destinations.Length; n++)
        {
            if (destinations[n] != world.Rank && outgoing[n].Length > 0)
            {
                world.StartSend(Pin(outgoing[n]), checked(outgoing[n].Length * size), destinations[n]);
            }
        }

        world.WaitAll();
        foreach (GCHandle pin in pins)
        {
            pin.Free();
        }
    }
}
