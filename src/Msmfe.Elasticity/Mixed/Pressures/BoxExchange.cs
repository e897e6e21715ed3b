using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;

namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>
/// Brings each rank the box that it wants from the ranks that hold its parts, across periodic sides too.
/// It serves as a halo exchange and as a transposition between blocks and pencils.
/// </summary>
internal sealed unsafe class BoxExchange
{
    // Nobody wants a point more than two steps past a side, so even an axis of one point has no further images.
    private const int FarthestImage = 2;

    private readonly ICommunicator _world;
    private readonly ProfileEntry _profile;
    private readonly List<Parcel> _sends = [];
    private readonly List<Parcel> _receives = [];
    private readonly List<(CellBox Target, Index3 Shift)> _copies = [];

    /// <param name="world">The ranks.</param>
    /// <param name="profile">Where the time and the messages are counted.</param>
    /// <param name="held">Each rank's box before the exchange. They must not overlap.</param>
    /// <param name="wanted">Each rank's box after it.</param>
    /// <param name="periods">The period of each axis, or zero.</param>
    public BoxExchange(
        ICommunicator world, ProfileEntry profile, Func<int, CellBox> held, Func<int, CellBox> wanted, Index3 periods)
    {
        _world = world;
        _profile = profile;
        Index3 reach = Index3.Of(axis => periods[axis] == 0 ? 0 : FarthestImage);
        Index3[] shifts = [.. new CellBox(default(Index3) - reach, reach + new Index3(1, 1, 1)).Cells()
            .Select(image => Index3.Of(axis => image[axis] * periods[axis]))];
        CellBox heldHere = held(world.Rank);
        CellBox wantedHere = wanted(world.Rank);
        for (int rank = 0; rank < world.Size; rank++)
        {
            CellBox heldThere = held(rank);
            CellBox wantedThere = wanted(rank);
            foreach (Index3 shift in shifts)
            {
                CellBox incoming = heldThere.Moved(shift).Within(wantedHere);
                if (rank != world.Rank)
                {
                    Plan(_receives, rank, incoming);
                    Plan(_sends, rank, wantedThere.Moved(default(Index3) - shift).Within(heldHere));
                }
                else if (incoming.Count > 0)
                {
                    _copies.Add((incoming, shift));
                }
            }
        }
    }

    /// <summary>Collective. Source and target may be one array, whose halo is then filled.</summary>
    public void Copy(BoxArray source, BoxArray target) => Run(source, target, add: false);

    /// <summary>Collective. Adds to the target.</summary>
    public void Add(BoxArray source, BoxArray target) => Run(source, target, add: true);

    private static void Plan(List<Parcel> parcels, int rank, CellBox box)
    {
        if (box.Count > 0)
        {
            double[] pinned = GC.AllocateArray<double>(checked((int)box.Count), pinned: true);
            parcels.Add(new Parcel(rank, BoxArray.Over(box, pinned)));
        }
    }

    private static void Move(BoxArray source, BoxArray target, CellBox box, bool add)
    {
        double[] from = source.Values;
        double[] to = target.Values;
        int length = box.Size.X;
        int fromStep = source.Strides.X;
        int toStep = target.Strides.X;
        for (int k = box.Start.Z; k < box.End.Z; k++)
        {
            for (int j = box.Start.Y; j < box.End.Y; j++)
            {
                Index3 first = new(box.Start.X, j, k);
                int read = source.Offset(first);
                int write = target.Offset(first);
                for (int i = 0; i < length; i++, read += fromStep, write += toStep)
                {
                    to[write] = add ? to[write] + from[read] : from[read];
                }
            }
        }
    }

    private void Run(BoxArray source, BoxArray target, bool add)
    {
        using ProfileEntry.Timing timing = _profile.Time();
        foreach (Parcel parcel in _receives)
        {
            _world.StartReceive(parcel.Address, parcel.Bytes, parcel.Rank);
        }

        foreach (Parcel parcel in _sends)
        {
            Move(source, parcel.Buffer, parcel.Buffer.Box, add: false);
            _world.StartSend(parcel.Address, parcel.Bytes, parcel.Rank);
            _profile.CountMessage(parcel.Bytes);
        }

        foreach ((CellBox box, Index3 shift) in _copies)
        {
            if (shift != default || source.Values != target.Values)
            {
                Move(source.Moved(shift), target, box, add);
            }
        }

        _world.WaitAll();
        foreach (Parcel parcel in _receives)
        {
            Move(parcel.Buffer, target, parcel.Buffer.Box, add);
        }
    }

    private readonly record struct Parcel(int Rank, BoxArray Buffer)
    {
        public void* Address => System.Runtime.CompilerServices.Unsafe.AsPointer(ref Buffer.Values[0]);

        public int Bytes => checked(Buffer.Values.Length * sizeof(double));
    }
}
