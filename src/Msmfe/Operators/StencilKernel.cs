using System.Runtime.Intrinsics.X86;
using Msmfe.Runtime;
using Msmfe.Simd;

namespace Msmfe.Operators;

/// <summary>
/// Applies a <see cref="UniformStencil"/> to a row of cells. The nine rows around it are first reduced to sums and differences
/// along y and z, and those to three values a component: what stays in the cell, and what goes to either side along x.
/// All terms are differences, so that rounding the entries leaves a translation free of force.
/// </summary>
internal sealed unsafe class StencilKernel<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public const int StripRows = 4;

    // Seven for each displacement on itself, two for each pair of them, and MSMFE-0's eight for each rotation.
    private const int CrossAt = 21;
    private const int RotationsAt = CrossAt + 6;

    private readonly TLanes* _k;
    private readonly TLanes* _parts;
    private readonly TLanes* _factors;
    private readonly int _cells;
    private readonly int _vectors;
    private readonly int _partLength;
    private readonly nint _y;
    private readonly nint _z;

    /// <param name="cells">In a row.</param>
    /// <param name="alongY">The entries from a row to the next.</param>
    public StencilKernel(UniformStencil stencil, int cells, int alongY, int alongZ, Arena arena)
    {
        (_cells, _vectors, _partLength) = (cells, cells / TLanes.Count + 1, (cells + 1) / TLanes.Count + 1);
        (_y, _z) = ((nint)alongY * X, (nint)alongZ * X);
        _parts = arena.Take<TLanes>(9 * StripRows * _partLength + 1);
        _factors = arena.Take<TLanes>(_vectors);
        TLanes* k = _k = arena.Take<TLanes>(RotationsAt + 24);
        for (int i = 0; i < 3; i++)
        {
            *k++ = TLanes.All(stencil[i, i, 1] + 2 * (stencil[i, i, 3] + stencil[i, i, 5]) + 4 * stencil[i, i, 7]);
            for (int steps = 2; steps < 8; steps += 2)
            {
                *k++ = TLanes.All(stencil[i, i, steps + 1]);
                *k++ = TLanes.All(stencil[i, i, steps] + 2 * stencil[i, i, steps + 1]);
            }
        }

        ReadOnlySpan<double> cross =
        [
            stencil[0, 1, 3], stencil[0, 1, 7], stencil[0, 2, 5], stencil[0, 2, 7],
            stencil[1, 2, 6] + 2 * stencil[1, 2, 7], stencil[1, 2, 7],
        ];
        foreach (double entry in cross)
        {
            *k++ = TLanes.All(entry);
        }

        for (int p = 0; p < 3; p++)
        {
            int s = (p + 1) % 3, t = (p + 2) % 3, w = 3 + p;
            ReadOnlySpan<double> entries =
            [
                stencil[w, w, 0], stencil[w, w, 1 << p], stencil[w, w, 1 << s], stencil[w, w, 1 << t],
                stencil[w, t, 1 << s], stencil[w, s, 1 << t], stencil[p, 3 + t, 1 << s], stencil[p, 3 + s, 1 << t],
            ];
            foreach (double entry in entries)
            {
                *k++ = TLanes.All(entry);
            }
        }
    }

    // The bytes from a cell to the next along x.
    private static int X
    {
        [MethodImpl(Inline)]
        get => sizeof(TLanes) / TLanes.Count;
    }

    /// <summary>Sets the factor on all that is added. Lanes past the row's ends get zero.</summary>
    public void Scale(double factor)
    {
        byte* picks = stackalloc byte[32];
        for (int n = 0; n < _vectors; n++)
        {
            for (int lane = 0; lane < TLanes.Count; lane++)
            {
                picks[lane] = (byte)((uint)(n * TLanes.Count + lane - 1) < _cells ? lane : TLanes.Count);
            }

            _factors[n] = TLanes.Pick(TLanes.All(factor), TLanes.LoadPicks(picks));
        }
    }

    /// <summary>y ← y + factor·A x on a strip of rows, the first of which starts at these entries.</summary>
    /// <param name="stride">The bytes from one component to the next.</param>
    public void AddRows(byte* x, byte* y, int rows, nint stride, bool withRotations)
    {
        // The vectors start one cell early, where a row of the block does. All rows are split before any is gathered,
        // since a load that straddles two recent stores must wait for them.
        x -= X;
        y -= X;
        for (int row = 0; row < rows; row++)
        {
            SplitDisplacements(x + row * _y, stride, (nint)(y - x), _parts + 9 * row * _partLength);
        }

        for (int row = 0; row < rows; row++, x += _y, y += _y)
        {
            for (int i = 0; i < 3; i++)
            {
                var parts = (byte*)(_parts + 3 * (3 * row + i) * _partLength);
                if (withRotations)
                {
                    GatherWithRotation(x, y, stride, i, parts);
                }
                else
                {
                    Gather(y + i * stride, parts);
                }
            }
        }
    }

    [MethodImpl(Inline)]
    private static TLanes At(byte* address) => *(TLanes*)address;

    [MethodImpl(Inline)]
    private static TLanes Arrivals(byte* parts, nint length) => At(parts) + At(parts + length - X) + At(parts + 2 * length + X);

    [MethodImpl(Inline)]
    private static void Store(TLanes* parts, nint length, TLanes own, TLanes even, TLanes odd)
    {
        parts[0] = own - (even + even);
        parts[length] = even - odd;
        parts[2 * length] = even + odd;
    }

    // What must come from main memory: the next row's highest neighbour, and this row's sums.
    [MethodImpl(Inline)]
    private static void Prefetch(byte* x, byte* sums, nint stride)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(x);
            Sse.Prefetch0(x + stride);
            Sse.Prefetch0(x + 2 * stride);
            Sse.Prefetch0(sums);
            Sse.Prefetch0(sums + stride);
            Sse.Prefetch0(sums + 2 * stride);
        }
    }

    private void SplitDisplacements(byte* u, nint stride, nint toSums, TLanes* parts)
    {
        TLanes* k = _k, cross = k + CrossAt;
        (nint y, nint z, nint length) = (_y, _z, _partLength);
        for (TLanes* end = parts + length; parts < end; parts++, u += sizeof(TLanes))
        {
            Prefetch(u + z + 2 * y, u + toSums, stride);
            var ux = new Ring(u, y, z, k);
            var uy = new Ring(u + stride, y, z, k + 7);
            var uz = new Ring(u + 2 * stride, y, z, k + 14);
            TLanes fromY = TLanes.MulAdd(cross[0], uy.OddY, cross[1] * uy.OddYEvenZ);
            Store(parts, length, ux.Own, ux.Even, TLanes.MulAdd(cross[2], uz.OddZ, TLanes.MulAdd(cross[3], uz.OddZEvenY, fromY)));
            Store(parts + 3 * length, length,
                TLanes.MulAdd(cross[4], uz.OddBoth, uy.Own), TLanes.MulAdd(cross[5], uz.OddBoth, uy.Even),
                TLanes.MulAdd(cross[0], ux.OddY, cross[1] * ux.OddYEvenZ));
            Store(parts + 6 * length, length,
                TLanes.MulAdd(cross[4], uy.OddBoth, uz.Own), TLanes.MulAdd(cross[5], uy.OddBoth, uz.Even),
                TLanes.MulAdd(cross[2], ux.OddZ, cross[3] * ux.OddZEvenY));
        }
    }

    private void Gather(byte* sums, byte* parts)
    {
        nint length = _partLength * sizeof(TLanes);
        for (TLanes* factor = _factors, end = factor + _vectors, sum = (TLanes*)sums; factor < end;
            factor++, sum++, parts += sizeof(TLanes))
        {
            *sum = TLanes.MulAdd(*factor, Arrivals(parts, length), *sum);
        }
    }

    // The force along p and the moment about it. Both reach across faces only, along the axes s and t that follow p.
    private void GatherWithRotation(byte* x, byte* sums, nint stride, int p, byte* parts)
    {
        int s = (p + 1) % 3, t = (p + 2) % 3;
        ReadOnlySpan<nint> steps = [X, _y, _z];
        (nint alongP, nint alongS, nint alongT, nint length) = (steps[p], steps[s], steps[t], _partLength * sizeof(TLanes));
        TLanes* k = _k + RotationsAt + 8 * p, force = (TLanes*)(sums + p * stride), moment = (TLanes*)(sums + (3 + p) * stride);
        TLanes k0 = k[0], k1 = k[1], k2 = k[2], k3 = k[3], k4 = k[4], k5 = k[5], k6 = k[6], k7 = k[7];
        for (TLanes* factor = _factors, end = factor + _vectors; factor < end;
            factor++, x += sizeof(TLanes), parts += sizeof(TLanes))
        {
            byte* us = x + s * stride, ut = x + t * stride, wp = x + (3 + p) * stride, ws = us + 3 * stride, wt = ut + 3 * stride;
            if (Sse.IsSupported)
            {
                Sse.Prefetch0(wp + _z + 2 * _y);
                Sse.Prefetch0((byte*)moment + _y);
            }

            TLanes turning = TLanes.MulAdd(k0, At(wp), k1 * (At(wp + alongP) + At(wp - alongP)))
                + TLanes.MulAdd(k2, At(wp + alongS) + At(wp - alongS), k3 * (At(wp + alongT) + At(wp - alongT)))
                + TLanes.MulAdd(k4, At(ut + alongS) - At(ut - alongS), k5 * (At(us + alongT) - At(us - alongT)));
            TLanes shearing = TLanes.MulAdd(k6, At(wt + alongS) - At(wt - alongS), k7 * (At(ws + alongT) - At(ws - alongT)));
            *force = TLanes.MulAdd(*factor, Arrivals(parts, length) + shearing, *force);
            *moment = TLanes.MulAdd(*factor, turning, *moment);
            force++;
            moment++;
        }
    }

    /// <summary>
    /// One component in the nine rows: its part in its own equation, and the odd combinations that the others take.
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
            TLanes centre = At(u), twice = centre + centre;
            TLanes north = At(u + y), south = At(u - y), up = At(u + z), down = At(u - z);
            TLanes upNorth = At(u + z + y), upSouth = At(u + z - y), downNorth = At(u - z + y), downSouth = At(u - z - y);
            TLanes upSum = upNorth + upSouth, downSum = downNorth + downSouth;
            TLanes upRise = upNorth - upSouth, downRise = downNorth - downSouth;
            TLanes evenY = north + south - twice, evenZ = up + down - twice, evenBoth = upSum + downSum - (twice + twice);
            Even = TLanes.MulAdd(k[0], centre, TLanes.MulAdd(k[1], evenY, TLanes.MulAdd(k[3], evenZ, k[5] * evenBoth)));
            Own = TLanes.MulAdd(k[2], evenY, TLanes.MulAdd(k[4], evenZ, k[6] * evenBoth));
            OddY = north - south;
            OddZ = up - down;
            OddYEvenZ = upRise + downRise;
            OddZEvenY = upSum - downSum;
            OddBoth = upRise - downRise;
        }
    }
}
