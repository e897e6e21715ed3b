using Msmfe.Core.Memory;
using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Stencils;

/// <summary>
/// A on interior cells. Its stencil is even or odd along each axis. So the nine rows around a cell reduce to sums and
/// differences along y and z, and those to a force on the cell itself and an even and an odd part for its neighbours along x.
/// Displacements enter as differences, so that rounding the coefficients leaves a translation free of force.
/// </summary>
internal sealed unsafe class InteriorKernel<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    // Seven coefficients for each displacement on itself, two for each pair of them, and seven for each rotation.
    private const int CrossAt = 21;
    private const int RotationsAt = CrossAt + 6;

    // How far ahead the kernel asks for what must come from main memory: y, and the highest layer of x.
    private const int PrefetchBytes = 384;

    // The same for the two lower layers of x, which come from the second cache.
    private const int NearPrefetchBytes = 128;

    private readonly TLanes* _coefficients;
    private readonly Strides _strides;
    private readonly bool _hasRotations;

    public InteriorKernel(CellRows rows, bool hasRotations, Strides strides, Arena arena)
    {
        _strides = strides;
        _hasRotations = hasRotations;
        _coefficients = arena.TakeUnset<TLanes>(RotationsAt + 21);
        TLanes* k = _coefficients;
        for (int i = 0; i < 3; i++)
        {
            *k++ = TLanes.All(rows[i, i, 1] + 2 * (rows[i, i, 3] + rows[i, i, 5]) + 4 * rows[i, i, 7]);
            for (int bits = 2; bits < 8; bits += 2)
            {
                Append(rows[i, i, bits + 1], rows[i, i, bits] + 2 * rows[i, i, bits + 1]);
            }
        }

        Append(rows[0, 1, 3], rows[0, 1, 7], rows[0, 2, 5], rows[0, 2, 7], rows[1, 2, 6] + 2 * rows[1, 2, 7], rows[1, 2, 7]);
        for (int p = 0; p < 3; p++)
        {
            int s = (p + 1) % 3, t = (p + 2) % 3, w = 3 + p;
            Append(rows[w, w, 0], rows[w, w, 1 << p], rows[w, w, 1 << s], rows[w, w, 1 << t]);
            Append(rows[w, t, 1 << s], rows[w, s, 1 << t], rows[w, w, 7 - (1 << p)]);
        }

        void Append(params ReadOnlySpan<double> coefficients)
        {
            foreach (double coefficient in coefficients)
            {
                *k++ = TLanes.All(coefficient);
            }
        }
    }

    private interface IMethod
    {
        static abstract bool HasRotations { get; }
    }

    /// <summary>The run must begin and end with a cell that its mask leaves out.</summary>
    public void Add(in CellRun run, TLanes* factor)
    {
        if (_hasRotations)
        {
            Add<WithRotations>(run, factor);
        }
        else
        {
            Add<WithoutRotations>(run, factor);
        }
    }

    [MethodImpl(Inline)]
    private static TLanes At(byte* address) => *(TLanes*)address;

    [MethodImpl(Inline)]
    private static void Prefetch(byte* address) => Cache.Prefetch(address + PrefetchBytes);

    // One component in the three layers, each in the first row that meets it.
    [MethodImpl(Inline)]
    private static void PrefetchLayers(byte* highest, nint z)
    {
        Prefetch(highest);
        Cache.Prefetch(highest - z + NearPrefetchBytes);
        Cache.Prefetch(highest - 2 * z + NearPrefetchBytes);
    }

    [MethodImpl(Inline)]
    private static void AddTo(byte* sums, TLanes weight, TLanes value)
    {
        Prefetch(sums);
        *(TLanes*)sums = TLanes.MulAdd(weight, value, At(sums));
    }

    private void Add<TMethod>(in CellRun run, TLanes* factor)
        where TMethod : struct, IMethod
    {
        nint x = sizeof(TLanes) / TLanes.Count;
        nint y = _strides.Y;
        nint z = _strides.Z;
        nint component = _strides.Component;
        byte* u = run.X, sums = run.Y;
        TLanes* k = _coefficients, cross = k + CrossAt, turn = k + RotationsAt;
        TLanes weight = default;
        Passage alongX = default, alongY = default, alongZ = default;
        for (byte* mask = run.Mask, end = mask + run.Count; mask < end;
            mask += TLanes.Count, u += sizeof(TLanes), sums += sizeof(TLanes))
        {
            TLanes next = TLanes.Permute(*factor, TLanes.LoadPermutation(mask)), weightBehind = TLanes.Shift(weight, next);
            weight = next;
            var ux = new Ring(u, y, z, k);
            var uy = new Ring(u + component, y, z, k + 7);
            TLanes oddX = TLanes.MulAdd(cross[0], uy.OddY, cross[1] * uy.OddYEvenZ);
            TLanes oddY = TLanes.MulAdd(cross[0], ux.OddY, cross[1] * ux.OddYEvenZ);
            TLanes oddZ = TLanes.MulAdd(cross[2], ux.OddZ, cross[3] * ux.OddZEvenY);
            var uz = new Ring(u + 2 * component, y, z, k + 14);
            oddX = TLanes.MulAdd(cross[2], uz.OddZ, TLanes.MulAdd(cross[3], uz.OddZEvenY, oddX));
            TLanes ownX = ux.Own;
            TLanes ownY = TLanes.MulAdd(cross[4], uz.OddBoth, uy.Own), evenY = TLanes.MulAdd(cross[5], uz.OddBoth, uy.Even);
            TLanes ownZ = TLanes.MulAdd(cross[4], uy.OddBoth, uz.Own), evenZ = TLanes.MulAdd(cross[5], uy.OddBoth, uz.Even);
            if (TMethod.HasRotations)
            {
                byte* w = u + 3 * component, moments = sums + 3 * component;
                AddTo(moments, weight, Moment(w, x, y, z, turn, uz.OddY, uy.OddZ, ref ownZ, ref ownY));
                PrefetchLayers(w + y + z, z);
                PrefetchLayers(w + y + z + component, z);
                PrefetchLayers(w + y + z + 2 * component, z);
                TLanes rise = At(u + 2 * component + x) - At(u + 2 * component - x);
                moments += component;
                w += component;
                AddTo(moments, weight, Moment(w, y, z, x, turn + 7, ux.OddZ, rise, ref ownX, ref ownZ));
                rise = At(u + component + x) - At(u + component - x);
                w += component;
                AddTo(moments + component, weight, Moment(w, z, x, y, turn + 14, rise, ux.OddY, ref ownY, ref ownX));
            }

            AddTo(sums - x, weightBehind, alongX.Next(ownX, ux.Even, oddX));
            AddTo(sums - x + component, weightBehind, alongY.Next(ownY, evenY, oddY));
            AddTo(sums - x + 2 * component, weightBehind, alongZ.Next(ownZ, evenZ, oddZ));
        }
    }

    /// <summary>
    /// The moment about an axis p, which the axes s and t follow, and by symmetry the forces from that rotation. Both reach
    /// across faces, and the springs also across the four edges along p.
    /// </summary>
    /// <param name="tAlongS">The displacement along t, in the cell above along s less that in the cell below.</param>
    [MethodImpl(Inline)]
    private static TLanes Moment(
        byte* w, nint p, nint s, nint t, TLanes* k, TLanes tAlongS, TLanes sAlongT, ref TLanes forceT, ref TLanes forceS)
    {
        TLanes aboveS = At(w + s), belowS = At(w - s), aboveT = At(w + t), belowT = At(w - t), acrossS = k[4], acrossT = k[5];
        forceT = TLanes.MulAdd(acrossS, belowS - aboveS, forceT);
        forceS = TLanes.MulAdd(acrossT, belowT - aboveT, forceS);
        TLanes acrossEdges = At(w + s + t) + At(w + s - t) + (At(w - s + t) + At(w - s - t));
        return TLanes.MulAdd(k[0], At(w), TLanes.MulAdd(k[1], At(w + p) + At(w - p), k[2] * (aboveS + belowS)))
            + TLanes.MulAdd(k[3], aboveT + belowT,
                TLanes.MulAdd(acrossS, tAlongS, TLanes.MulAdd(acrossT, sAlongT, k[6] * acrossEdges)));
    }

    private readonly struct WithRotations : IMethod
    {
        public static bool HasRotations => true;
    }

    private readonly struct WithoutRotations : IMethod
    {
        public static bool HasRotations => false;
    }

    /// <summary>One component of the force, passed along x from each vector of cells to the next.</summary>
    private struct Passage
    {
        private TLanes _onward;
        private TLanes _unfinished;

        /// <summary>The forces on the cells one entry back: their own, and the fluxes through their two faces.</summary>
        [MethodImpl(Inline)]
        public TLanes Next(TLanes own, TLanes even, TLanes odd)
        {
            TLanes onward = even - odd, flux = even + odd - TLanes.Shift(_onward, onward), unfinished = own - flux;
            TLanes force = flux + TLanes.Shift(_unfinished, unfinished);
            _onward = onward;
            _unfinished = unfinished;
            return force;
        }
    }

    /// <summary>
    /// One displacement in the nine rows: its part in its own equation, and the odd combinations that the others take.
    /// </summary>
    private readonly struct Ring
    {
        public readonly TLanes Own;
        public readonly TLanes Even;
        public readonly TLanes OddY;
        public readonly TLanes OddZ;
        public readonly TLanes OddYEvenZ;
        public readonly TLanes OddZEvenY;
        public readonly TLanes OddBoth;

        [MethodImpl(Inline)]
        public Ring(byte* u, nint y, nint z, TLanes* k)
        {
            u -= y + z;
            TLanes downSouth = At(u), down = At(u + y), downNorth = At(u + 2 * y);
            TLanes downSum = downNorth + downSouth, downRise = downNorth - downSouth;
            TLanes upSouth = At(u + 2 * z), up = At(u + 2 * z + y), upNorth = At(u + 2 * z + 2 * y);
            PrefetchLayers(u + 2 * z + 2 * y, z);
            TLanes upSum = upNorth + upSouth, upRise = upNorth - upSouth;
            OddZ = up - down;
            OddYEvenZ = upRise + downRise;
            OddZEvenY = upSum - downSum;
            OddBoth = upRise - downRise;
            TLanes centre = At(u + z + y), twice = centre + centre;
            TLanes evenZ = up + down - twice, evenBoth = upSum + downSum - (twice + twice);
            TLanes south = At(u + z), north = At(u + z + 2 * y), evenY = north + south - twice;
            OddY = north - south;
            Even = TLanes.MulAdd(k[0], centre, TLanes.MulAdd(k[1], evenY, TLanes.MulAdd(k[3], evenZ, k[5] * evenBoth)));
            Own = TLanes.MulAdd(k[2], evenY, TLanes.MulAdd(k[4], evenZ, k[6] * evenBoth));
        }
    }
}
