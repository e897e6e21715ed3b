using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Stencils;

/// <summary>Some of a block's cells, numbered without gaps, and the copies between their vectors and the block's.</summary>
internal sealed unsafe class PackedCells<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly Piece* _pieces;
    private readonly int _pieceCount;
    private readonly int _count;

    /// <param name="isChosen">By entry: 1 for these cells, and else 0.</param>
    /// <param name="takesSums">By entry: 1 for a cell to which <see cref="AddBack"/> may add.</param>
    public PackedCells(ReadOnlySpan<byte> isChosen, byte* takesSums, Arena arena)
    {
        _pieces = arena.TakeUnset<Piece>(CountPieces(isChosen));
        for (int entry = 0, length; (length = NextPiece(isChosen, ref entry)) > 0; entry += length)
        {
            Piece* piece = _pieces + _pieceCount++;
            *piece = new Piece { Entry = entry, Packed = _count };
            for (int lane = 0; lane < TLanes.Count; lane++)
            {
                bool takes = lane < length && takesSums[entry + lane] != 0;
                piece->Mask[lane] = (byte)(takes ? lane : TLanes.Count);
                piece->TakesSums |= takes;
            }

            _count += length;
        }
    }

    /// <summary>Writes each chosen cell's number at its entry. The numbers rise with the entries.</summary>
    public static void Number(ReadOnlySpan<byte> isChosen, int* numbers)
    {
        for (int entry = 0, next = 0, length; (length = NextPiece(isChosen, ref entry)) > 0;)
        {
            for (int end = entry + length; entry < end; entry++)
            {
                numbers[entry] = next++;
            }
        }
    }

    /// <summary>A vector of zeros, from any entry of which a SIMD vector may be read.</summary>
    public CellVector<T> NewVector<T>(int components, Arena arena)
        where T : unmanaged
    {
        long stride = _count + TLanes.Count;
        return new CellVector<T>(arena.Take<T>(components * stride), stride, components);
    }

    /// <summary>Copies the cells' values. What a piece writes past its end, the next one overwrites.</summary>
    public void Gather<T>(CellVector<T> whole, CellVector<T> packed)
        where T : unmanaged
    {
        for (int c = 0; c < whole.Components; c++)
        {
            T* source = whole.Component(c), target = packed.Component(c);
            for (Piece* piece = _pieces, end = piece + _pieceCount; piece < end; piece++)
            {
                *(TLanes*)(target + piece->Packed) = *(TLanes*)(source + piece->Entry);
            }
        }
    }

    public void AddBack<T>(CellVector<T> packed, CellVector<T> whole)
        where T : unmanaged
    {
        for (Piece* piece = _pieces, end = piece + _pieceCount; piece < end; piece++)
        {
            TLanes mask = TLanes.LoadPermutation(piece->Mask);
            T* source = packed.Values + piece->Packed, target = whole.Values + piece->Entry;
            for (int c = piece->TakesSums ? whole.Components : 0; c > 0; c--, source += packed.Stride, target += whole.Stride)
            {
                *(TLanes*)target += TLanes.Permute(*(TLanes*)source, mask);
            }
        }
    }

    private static int CountPieces(ReadOnlySpan<byte> isChosen)
    {
        int pieces = 0;
        for (int entry = 0, length; (length = NextPiece(isChosen, ref entry)) > 0; entry += length)
        {
            pieces++;
        }

        return pieces;
    }

    // Moves on to a chosen entry, and returns how many follow each other from there, up to a SIMD vector. Zero at the end.
    private static int NextPiece(ReadOnlySpan<byte> isChosen, ref int entry)
    {
        entry = isChosen[entry..].IndexOf((byte)1) is >= 0 and int found ? entry + found : isChosen.Length;
        int length = 0;
        while (length < TLanes.Count && entry + length < isChosen.Length && isChosen[entry + length] != 0)
        {
            length++;
        }

        return length;
    }

    /// <summary>Consecutive cells, and the lane permutation that keeps those which take sums.</summary>
    private struct Piece
    {
        public int Entry;
        public int Packed;
        public fixed byte Mask[16];
        public bool TakesSums;
    }
}
