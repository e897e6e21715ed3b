using System.Runtime.InteropServices;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Mixed.Recovery;

/// <summary>
/// How stress and strain vary within some of the cells, in the solver's units. Corner c lies at a cell's upper end along the axis
/// d if bit d of c is set.
/// </summary>
internal sealed unsafe class CornerValues
{
    private const int StrainsAt = 72;
    private const int PerCell = StrainsAt + 18;

    // By entry. The arena gives zeroed memory, in which no cell is kept.
    private readonly Slot* _slots;
    private readonly double* _values;
    private readonly long _length;

    public CornerValues(CellNumbering cells, IEnumerable<int> entries, Arena arena)
    {
        _slots = arena.Take<Slot>(cells.Count);
        int count = 0;
        foreach (int entry in entries)
        {
            if (!_slots[entry].IsKept)
            {
                _slots[entry] = Slot.At(count++);
            }
        }

        _length = (long)PerCell * count;
        _values = arena.Take<double>(_length);
    }

    public bool IsEmpty => _length == 0;

    /// <summary>σ_id at <c>[9c + 3i + d]</c>, with the bending that the springs carry.</summary>
    public Span<double> Stresses(int entry) => new(Of(entry), StrainsAt);

    /// <summary>The mean of the strain's column d over a face normal to d. It carries the displacement to that face.</summary>
    public Vec3 StrainTowards(int entry, Side face) => ((Vec3*)(Of(entry) + StrainsAt))[(int)face];

    public void Clear() => NativeMemory.Clear(_values, (nuint)(_length * sizeof(double)));

    /// <summary>Whether any of the group's cells is kept.</summary>
    public bool KeepsAny(VertexGroup group)
    {
        if (IsEmpty)
        {
            return false;
        }

        for (int n = 0; n < 8 * group.Count; n++)
        {
            if (Keeps(group.Entries[n]))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Adds the corners that the group's cells c have at its vertices, where those cells are kept.</summary>
    public void AddCorner<TLanes>(VertexGroup group, int c, TLanes* stress, TLanes* strain)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        int corner = 7 - c;
        for (int lane = 0; lane < group.Count; lane++)
        {
            int entry = group.Entries[8 * lane + c];
            if (!Keeps(entry))
            {
                continue;
            }

            for (int n = 0; n < 9; n++)
            {
                int face = 2 * (n % 3) + Quarters.Bit(corner, n % 3);
                Of(entry)[9 * corner + n] += VertexCompliance<TLanes>.Lane(stress + n, lane);
                Of(entry)[StrainsAt + 3 * face + n / 3] += VertexCompliance<TLanes>.Lane(strain + n, lane) / 4;
            }
        }
    }

    /// <summary>
    /// A moment M on a face of area a is a normal stress that varies linearly along s, and is ±6M/(a h_s) at the face's corners.
    /// </summary>
    public void AddBending<TLanes>(VertexGroup group, VertexCompliance<TLanes> compliance, LoadedSprings<TLanes> springs)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        TLanes* moments = stackalloc TLanes[VertexSprings<TLanes>.TwistsAt];
        springs.TakeBendingMoments(moments);
        for (int n = 0; n < 8 * 6; n++)
        {
            int c = n / 6;
            int tilt = n % 6;
            int d = tilt >> 1;
            int s = Quarters.TiltAxis(tilt);
            int face = Quarters.Face(c, d);
            TLanes peak = TLanes.All(0.75) * moments[2 * face + (tilt & 1)]
                * TLanes.Inverse(compliance.Areas[face] * compliance.HalfWidth(c, s));
            for (int lane = 0; lane < group.Count; lane++)
            {
                int entry = group.Entries[8 * lane + c];
                if (!Keeps(entry))
                {
                    continue;
                }

                for (int corner = 0; corner < 8; corner++)
                {
                    int sign = Quarters.Bit(corner ^ c, d) * (2 * Quarters.Bit(corner, s) - 1);
                    Of(entry)[9 * corner + 4 * d] += sign * VertexCompliance<TLanes>.Lane(&peak, lane);
                }
            }
        }
    }

    [MethodImpl(Inline)]
    private bool Keeps(int entry) => entry >= 0 && _slots[entry].IsKept;

    [MethodImpl(Inline)]
    private double* Of(int entry) =>
        _slots[entry].IsKept ? _values + PerCell * _slots[entry].Index : throw new ArgumentOutOfRangeException(nameof(entry));

    /// <summary>A cell's place among those that are kept. The default is a cell that is not kept.</summary>
    private readonly struct Slot
    {
        private readonly int _countedFromOne;

        private Slot(int countedFromOne) => _countedFromOne = countedFromOne;

        public bool IsKept => _countedFromOne > 0;

        public long Index => _countedFromOne - 1;

        public static Slot At(int index) => new(index + 1);
    }
}
