using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;

namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>
/// Sums a number for each piece over the ranks that share it, with no list of all pieces. A piece's label picks a rank as its
/// home. Its terms travel there by the binary digits of the distance, and are added where they meet. The sum goes back the same
/// way. So it takes the rounds of a reduction, and a rank handles about as many numbers as it has pieces.
/// </summary>
internal sealed unsafe class PieceSums
{
    private readonly ICommunicator _world;
    private readonly ProfileEntry _profile;
    private readonly List<(Leg Out, Leg In)> _rounds = [];
    private readonly int _own;

    // This rank's pieces, and then those that only pass through it.
    private readonly double[] _sums;

    /// <summary>Collective.</summary>
    /// <param name="labels">Of this rank's shared pieces. A piece has the same on all ranks.</param>
    public PieceSums(ICommunicator world, long[] labels, ProfileEntry profile)
    {
        _world = world;
        _profile = profile;
        _own = labels.Length;
        Dictionary<long, int> slots = [];
        int SlotOf(long label) => slots.TryAdd(label, slots.Count) ? slots.Count - 1 : slots[label];
        Array.ForEach(labels, label => SlotOf(label));
        List<long> here = [.. labels];
        for (int step = 1; step < world.Size; step *= 2)
        {
            int next = (world.Rank + step) % world.Size;
            int previous = (world.Rank + world.Size - step) % world.Size;
            bool Leaves(long label) => ((HomeOf(label) + world.Size - world.Rank) % world.Size & step) != 0;
            long[] leaving = [.. here.Where(Leaves)];
            long[] arriving = world.Exchange([next], [leaving], [previous])[0];
            here = [.. here.Where(label => !Leaves(label)).Union(arriving)];
            var onward = new Leg(next, Array.ConvertAll(leaving, SlotOf));
            _rounds.Add((onward, new Leg(previous, Array.ConvertAll(arriving, SlotOf))));
        }

        _sums = new double[slots.Count];
    }

    /// <summary>Collective. Sums the first numbers, one for each label, to the same bits on all their ranks.</summary>
    public void Sum(double[] byPiece)
    {
        Array.Clear(_sums);
        Array.Copy(byPiece, _sums, _own);
        foreach ((Leg onward, Leg inward) in _rounds)
        {
            Pass(onward, inward, add: true);
        }

        for (int round = _rounds.Count - 1; round >= 0; round--)
        {
            Pass(_rounds[round].In, _rounds[round].Out, add: false);
        }

        Array.Copy(_sums, byPiece, _own);
    }

    // Fibonacci hashing spreads the homes evenly, though many pieces have their labels from one rank.
    private int HomeOf(long label) => (int)((unchecked((ulong)label * 0x9E3779B97F4A7C15) >> 32) * (ulong)_world.Size >> 32);

    private void Pass(Leg send, Leg receive, bool add)
    {
        fixed (double* outgoing = send.Buffer, incoming = receive.Buffer)
        {
            if (receive.Slots.Length > 0)
            {
                _world.StartReceive(incoming, receive.Slots.Length * sizeof(double), receive.Rank);
            }

            for (int n = 0; n < send.Slots.Length; n++)
            {
                outgoing[n] = _sums[send.Slots[n]];
            }

            if (send.Slots.Length > 0)
            {
                _world.StartSend(outgoing, send.Slots.Length * sizeof(double), send.Rank);
                _profile.CountMessage(send.Slots.Length * sizeof(double));
            }

            _world.WaitAll();
            for (int n = 0; n < receive.Slots.Length; n++)
            {
                _sums[receive.Slots[n]] = incoming[n] + (add ? _sums[receive.Slots[n]] : 0);
            }
        }
    }

    private sealed record Leg(int Rank, int[] Slots)
    {
        public double[] Buffer { get; } = new double[Slots.Length];
    }
}
