using Msmfe.Runtime;
using Msmfe.Simd;

namespace Msmfe.Elimination;

/// <summary>Builds <see cref="VertexBatch.Picks"/>.</summary>
internal static unsafe class Picks<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <param name="offsets">At <c>[8 * lane + c]</c>: the cell's entry less the batch's first, or the lane count for none.</param>
    public static void* Create(byte* offsets, Arena arena)
    {
        TLanes* picks = arena.Take<TLanes>(16);
        for (int c = 0; c < 8; c++)
        {
            for (int lane = 0; lane < TLanes.Count; lane++)
            {
                Set(picks + 8 + c, lane, TLanes.Count);
            }

            for (int lane = 0; lane < TLanes.Count; lane++)
            {
                int offset = offsets[8 * lane + c];
                Set(picks + c, lane, offset);
                if (offset < TLanes.Count)
                {
                    Set(picks + 8 + c, offset, lane);
                }
            }
        }

        return picks;
    }

    public static int Offset(void* picks, int lane, int c) =>
        sizeof(TLanes) == TLanes.Count * sizeof(int) ? ((int*)((TLanes*)picks + c))[lane] : (int)((long*)((TLanes*)picks + c))[lane];

    private static void Set(TLanes* vector, int lane, int value)
    {
        if (sizeof(TLanes) == TLanes.Count * sizeof(int))
        {
            ((int*)vector)[lane] = value;
        }
        else
        {
            ((long*)vector)[lane] = value;
        }
    }
}
