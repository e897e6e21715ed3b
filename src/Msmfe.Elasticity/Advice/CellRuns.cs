using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Advice;

/// <summary>The runs that some of a body's cells form along one axis. They measure how thick its parts are.</summary>
internal sealed class CellRuns
{
    /// <summary>A neighbour this many times softer hardly keeps a part from bending.</summary>
    public const double SoftContrast = 1000;

    private readonly Body _body;
    private readonly int _axis;
    private readonly bool[] _isMember;
    private readonly double _partingContrast;
    private readonly List<CellBox> _segments = [];
    private int[]? _runAt;

    /// <summary>Collective.</summary>
    /// <param name="isMember">By entry, ghosts included.</param>
    /// <param name="partingContrast">A run also ends where the shear modulus jumps by this factor.</param>
    public CellRuns(Body body, int axis, bool[] isMember, double partingContrast = double.PositiveInfinity)
    {
        _body = body;
        _axis = axis;
        _isMember = isMember;
        _partingContrast = partingContrast;
        FindSegments();
        Reach[] below = FollowTowards(Sides.Of(axis, false));
        Reach[] above = FollowTowards(Sides.Of(axis, true));
        int cells = body.Grid[axis].Cells;
        All = new Run[_segments.Count];
        for (int n = 0; n < All.Length; n++)
        {
            CellBox owned = _segments[n];
            int start = (owned.End[axis] - below[n].Cells + cells) % cells;
            All[n] = below[n].End.IsEndless
                ? new Run(owned, 0, cells, below[n].End, above[n].End)
                : new Run(owned, start, below[n].Cells + above[n].Cells - owned.Size[axis], below[n].End, above[n].End);
        }
    }

    /// <summary>Those that have a cell on this rank.</summary>
    public Run[] All { get; }

    /// <summary>Collective. The whole solid may be thin, and so may a stiff part within a much softer one.</summary>
    public static IEnumerable<CellRuns> OfParts(Body body, int axis)
    {
        bool[] solid = new bool[body.Cells.Count];
        Array.Fill(solid, true);
        yield return new CellRuns(body, axis, solid);
        if (body.Materials.Contrast >= SoftContrast)
        {
            yield return new CellRuns(body, axis, solid, SoftContrast);
        }
    }

    /// <summary>Collective. Marks by entry the cells of some runs; null if no rank has one.</summary>
    public static bool[]? Mark(CellNumbering cells, IEnumerable<Run> runs)
    {
        bool[]? marks = null;
        foreach (Run run in runs)
        {
            marks ??= new bool[cells.Count];
            foreach ((_, _, int entry) in cells.SolidIn(run.Owned))
            {
                marks[entry] = true;
            }
        }

        if (!cells.World.Any(marks is not null))
        {
            return null;
        }

        marks ??= new bool[cells.Count];
        cells.Halo.Update<bool>(marks);
        return marks;
    }

    /// <summary>The run of a member that this rank owns.</summary>
    public Run Through(int entry)
    {
        if (_runAt is null)
        {
            _runAt = new int[_body.Cells.Count];
            for (int n = 0; n < All.Length; n++)
            {
                foreach ((_, _, int member) in _body.Cells.SolidIn(All[n].Owned))
                {
                    _runAt[member] = n;
                }
            }
        }

        return All[_runAt[entry]];
    }

    // A segment is the part of a run within this rank's block.
    private void FindSegments()
    {
        if (_body.Block.IsIdle)
        {
            return;
        }

        CellBox owned = _body.Block.Owned;
        int stride = _body.Block.Strides[_axis];
        int end = owned.End[_axis];
        foreach (Index3 first in owned.Layer(Sides.Of(_axis, false)).Cells())
        {
            int place = _body.Block.Padded.Offset(first);
            for (int at = first[_axis]; at < end; at++, place += stride)
            {
                if (IsMember(place))
                {
                    Index3 start = first.With(_axis, at);
                    while (at + 1 < end && Continues(place, place + stride))
                    {
                        at++;
                        place += stride;
                    }

                    _segments.Add(new CellBox(start, start.With(_axis, at) + new Index3(1, 1, 1)));
                }
            }
        }
    }

    // Finds where each segment's run ends. Each round passes the known ends on to the next rank along the axis, so a run
    // that has no end after as many rounds as there are ranks goes all the way round a periodic axis.
    private Reach[] FollowTowards(Side side)
    {
        Block block = _body.Block;
        var reaches = new Reach[_segments.Count];
        for (int n = 0; n < reaches.Length; n++)
        {
            reaches[n] = new Reach(_segments[n].Size[_axis], EndOf(_segments[n].Layer(side).Start, side));
        }

        Index3 step = default(Index3).With(_axis, side.Sign());
        int ahead = block.NeighbourRank(step);
        int behind = block.NeighbourRank(default(Index3) - step);

        // Both ranks list the segments that cross their cut in the order of the rows.
        int[] leaving = Crossing(side);
        int[] entering = Crossing(Sides.Of(_axis, !side.IsUpper()));
        for (int round = 0; round < block.Partition.Blocks[_axis]; round++)
        {
            Reach[][] received = block.World.Exchange<Reach>(
                behind < 0 ? [] : [behind], behind < 0 ? [] : [Array.ConvertAll(entering, n => reaches[n])],
                ahead < 0 ? [] : [ahead]);
            for (int link = 0; link < leaving.Length; link++)
            {
                Reach beyond = received[0][link];
                if (!beyond.End.IsEndless)
                {
                    reaches[leaving[link]] = beyond with { Cells = beyond.Cells + _segments[leaving[link]].Size[_axis] };
                }
            }
        }

        return reaches;
    }

    private int[] Crossing(Side side) =>
        [.. Enumerable.Range(0, _segments.Count).Where(n => EndOf(_segments[n].Layer(side).Start, side).IsEndless)];

    // Endless, until a neighbour says otherwise, if the run goes on beyond this face.
    private RunEnd EndOf(Index3 cell, Side face)
    {
        int place = _body.Block.Padded.Offset(cell);
        int next = place + face.Sign() * _body.Block.Strides[_axis];
        return _body.Cells.EntryAt[next] < 0
            ? new RunEnd(_body.Boundary.Fixed(cell, face), 0)
            : new RunEnd(0, _body.Materials.At(place).Shear / _body.Materials.At(next).Shear, Continues(place, next));
    }

    [MethodImpl(Inline)]
    private bool IsMember(int place) => _body.Cells.EntryAt[place] is var entry and >= 0 && _isMember[entry];

    [MethodImpl(Inline)]
    private bool Continues(int place, int next)
    {
        MaterialMap materials = _body.Materials;
        return IsMember(next) && (materials.KindAt[place] == materials.KindAt[next]
            || (materials.At(place).Shear / materials.At(next).Shear < _partingContrast
                && materials.At(next).Shear / materials.At(place).Shear < _partingContrast));
    }

    /// <summary>From a segment's far side to the end of its run.</summary>
    private readonly record struct Reach(int Cells, RunEnd End);
}
