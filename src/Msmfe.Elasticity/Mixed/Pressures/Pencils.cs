using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;

namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>
/// Gives the ranks whole lines of a box along one axis. The Q blocks that lie in a row along it share out their own lines, so
/// nothing leaves the row. Parcels are passed on by the binary digits of their distance (Bruck's all-to-all), which takes
/// ⌈log₂ Q⌉ messages a rank.
/// </summary>
internal sealed unsafe class Pencils
{
    private readonly PressureSpace _space;
    private readonly CellBox _box;
    private readonly int _axis;
    private readonly ProfileEntry _profile;

    // Where each block of a row starts along the axis, and the ranks of this rank's row.
    private readonly int[] _starts;
    private readonly int[] _row;
    private readonly int _place;

    // By place in the row: what goes from this block to that pencil, and what comes from that block to this pencil.
    private readonly CellBox[] _ofBlock;
    private readonly CellBox[] _ofPencil;

    // By distance along the row: the parcel that is passing through. All have the room of the largest.
    private readonly double[][] _parcels;
    private readonly int _parcelLength;
    private readonly double[] _outgoing;
    private readonly double[] _incoming;

    public Pencils(PressureSpace space, CellBox box, int axis, Profiler profiler)
    {
        _space = space;
        _box = box;
        _axis = axis;
        _profile = profiler["solve/pressure/gather"];
        CellBox block = BlockOf(space.World.Rank);
        int[] holders = [.. Enumerable.Range(0, space.World.Size).Where(rank => BlockOf(rank).Count > 0)];
        _starts = [.. holders.Select(rank => BlockOf(rank).Start[axis]).Distinct().Order()];
        _row = [.. holders.Where(rank => block.Count > 0 && BlockOf(rank).Start.With(axis, 0) == block.Start.With(axis, 0))
            .OrderBy(rank => BlockOf(rank).Start[axis])];
        _place = Array.IndexOf(_row, space.World.Rank);
        Own = Of(space.World.Rank);
        _ofBlock = Array.ConvertAll(_row, rank => block.Within(Of(rank)));
        _ofPencil = Array.ConvertAll(_row, rank => BlockOf(rank).Within(Own));
        if (_row.Length > 1)
        {
            long mostLines = _row.Max(rank => Of(rank).Count) / box.Size[axis];
            _parcelLength = checked((int)mostLines * _row.Max(rank => BlockOf(rank).Size[axis]));
        }

        _parcels = Array.ConvertAll(_row, _ => new double[_parcelLength]);
        _outgoing = GC.AllocateArray<double>(_row.Length / 2 * _parcelLength, pinned: true);
        _incoming = GC.AllocateArray<double>(_outgoing.Length, pinned: true);
    }

    /// <summary>This rank's lines.</summary>
    public CellBox Own { get; }

    /// <summary>Any rank's lines. It may have none.</summary>
    public CellBox Of(int rank)
    {
        CellBox block = BlockOf(rank);
        if (block.Count == 0)
        {
            return default;
        }

        // The row's section is cut as nearly into squares as the number of its blocks allows.
        int across = (int)Math.Sqrt(_starts.Length);
        while (_starts.Length % across != 0)
        {
            across--;
        }

        int place = Array.BinarySearch(_starts, block.Start[_axis]);
        int Cut(int d, int end) =>
            d == (_axis + 1) % 3 ? block.Start[d] + block.Size[d] * (place % across + end) / across
            : d == (_axis + 2) % 3 ? block.Start[d] + block.Size[d] * (place / across + end) / (_starts.Length / across)
            : _box.Start[d] + end * _box.Size[d];
        return new CellBox(Index3.Of(d => Cut(d, 0)), Index3.Of(d => Cut(d, 1))).Within(_box);
    }

    /// <summary>Collective.</summary>
    public void Gather(BoxArray block, BoxArray pencil) => Run(block, _ofBlock, pencil, _ofPencil, add: false);

    /// <summary>Collective.</summary>
    public void Scatter(BoxArray pencil, BoxArray block, bool add) => Run(pencil, _ofPencil, block, _ofBlock, add);

    private CellBox BlockOf(int rank) => _space.OwnedBy(rank).Within(_box);

    private void Run(BoxArray source, CellBox[] leaving, BoxArray target, CellBox[] arriving, bool add)
    {
        using ProfileEntry.Timing timing = _profile.Time();
        int count = _row.Length;
        for (int distance = 1; distance < count; distance++)
        {
            CellBox part = leaving[(_place + distance) % count];
            source.MoveTo(BoxArray.Over(part, _parcels[distance]), part, add: false);
        }

        for (int step = 1; step < count; step *= 2)
        {
            PassOn(step);
        }

        for (int distance = 0; distance < count; distance++)
        {
            CellBox part = arriving[(_place + count - distance) % count];
            (distance == 0 ? source : BoxArray.Over(part, _parcels[distance])).MoveTo(target, part, add);
        }
    }

    // Moves every parcel whose distance has this binary digit that far along the row.
    private void PassOn(int step)
    {
        int count = _row.Length;
        int length = 0;
        for (int distance = step; distance < count; distance = (distance + 1) | step)
        {
            _parcels[distance].CopyTo(_outgoing, length);
            length += _parcelLength;
        }

        ICommunicator world = _space.World;
        int bytes = checked(length * sizeof(double));
        fixed (double* outgoing = _outgoing, incoming = _incoming)
        {
            world.StartReceive(incoming, bytes, _row[(_place + count - step) % count]);
            world.StartSend(outgoing, bytes, _row[(_place + step) % count]);
            world.WaitAll();
        }

        _profile.CountMessage(bytes);
        length = 0;
        for (int distance = step; distance < count; distance = (distance + 1) | step)
        {
            _incoming.AsSpan(length, _parcelLength).CopyTo(_parcels[distance]);
            length += _parcelLength;
        }
    }
}
