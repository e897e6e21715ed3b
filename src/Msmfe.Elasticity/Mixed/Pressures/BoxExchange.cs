using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;

namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>
/// Brings each rank the box that it wants from the ranks that hold its parts, across periodic sides too.
/// It serves as the halo exchange of blocks and of pencils.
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
    public void Copy(BoxArray source, BoxArray target)
    {
        using ProfileEntry.Timing timing = _profile.Time();
        foreach (Parcel parcel in _receives)
        {
            _world.StartReceive(parcel.Address, parcel.Bytes, parcel.Rank);
        }

        foreach (Parcel parcel in _sends)
        {
            source.MoveTo(parcel.Buffer, parcel.Buffer.Box, add: false);
            _world.StartSend(parcel.Address, parcel.Bytes, parcel.Rank);
            _profile.CountMessage(parcel.Bytes);
        }

        foreach ((CellBox box, Index3 shift) in _copies)
        {
            if (shift != default || source.Values != target.Values)
            {
                source.Moved(shift).MoveTo(target, box, add: false);
            }
        }

        _world.WaitAll();
        foreach (Parcel parcel in _receives)
        {
            parcel.Buffer.MoveTo(target, parcel.Buffer.Box, add: false);
        }
    }

    private static void Plan(List<Parcel> parcels, int rank, CellBox box)
    {
        if (box.Count > 0)
        {
            double[] pinned = GC.AllocateArray<double>(checked((int)box.Count), pinned: true);
            parcels.Add(new Parcel(rank, BoxArray.Over(box, pinned)));
        }
    }

    private readonly record struct Parcel(int Rank, BoxArray Buffer)
    {
        public void* Address => System.Runtime.CompilerServices.Unsafe.AsPointer(ref Buffer.Values[0]);

        public int Bytes => checked(Buffer.Values.Length * sizeof(double));
    }
}
