using System.Runtime.InteropServices;

namespace Msmfe.Core.Memory;

/// <summary>
/// An arena's memory while it is being checked. One step past the guarded end of a block ends the process. The bytes beyond its
/// other end are NaN, as is a block that was not asked to be zero. Freed blocks are forbidden too.
/// </summary>
internal sealed unsafe class GuardedBlocks(GuardSide side)
{
    public const string Variable = "MSMFE_GUARD";

    // Linux allows a process about 65,000 mappings. So after this many blocks of one size, the next ones share their guard
    // page in groups of as many, with NaN between them.
    private const int MostAlone = 64;
    private const int Gap = 64;

    // All bits set is NaN in both precisions, and −1 as an index.
    private const byte Poison = 0xFF;

    private readonly List<(nint Address, long Length)> _mappings = [];
    private readonly Dictionary<long, (int Count, nint Group)> _bySize = [];

    /// <summary>As <see cref="Variable"/> says: "before" or "after".</summary>
    public static GuardSide Requested { get; } = Environment.GetEnvironmentVariable(Variable) switch
    {
        "before" => GuardSide.Before,
        "after" => GuardSide.After,
        _ => GuardSide.None,
    };

    public byte* Take(long bytes, bool zeroed)
    {
        ref (int Count, nint Group) taken = ref CollectionsMarshal.GetValueRefOrAddDefault(_bySize, bytes, out _);
        int number = taken.Count++;
        if (number < MostAlone)
        {
            return Guard(bytes, zeroed);
        }

        if (number % MostAlone == 0)
        {
            taken.Group = (nint)Guard(MostAlone * (bytes + Gap) - Gap, zeroed: false);
        }

        byte* block = (byte*)taken.Group + number % MostAlone * (bytes + Gap);
        NativeMemory.Fill(block, (nuint)bytes, zeroed ? (byte)0 : Poison);
        return block;
    }

    public void Free()
    {
        _mappings.ForEach(mapping => Pages.Unmap((void*)mapping.Address, mapping.Length));
        _mappings.Clear();
        _bySize.Clear();
    }

    private byte* Guard(long bytes, bool zeroed)
    {
        long page = Environment.SystemPageSize;
        long usable = (bytes + Gap + page - 1) / page * page;
        byte* mapping = Pages.Map(usable + page);
        _mappings.Add(((nint)mapping, usable + page));
        bool isAfter = side == GuardSide.After;
        Pages.Forbid(isAfter ? mapping + usable : mapping, page);
        byte* block = isAfter ? mapping + usable - bytes : mapping + page;
        NativeMemory.Fill(isAfter ? mapping : block + bytes, (nuint)(usable - bytes), Poison);
        NativeMemory.Fill(block, zeroed ? 0 : (nuint)bytes, Poison);
        return block;
    }
}
