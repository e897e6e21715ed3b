using System.Numerics;

namespace Msmfe.Core.Memory;

/// <summary>
/// Remembers a value for each distinct key of a fixed size, so that equal data are computed and stored once.
/// It stops learning when full: data that vary so much would not stay in the cache anyway.
/// </summary>
/// <param name="keyBytes">A multiple of 16.</param>
internal sealed unsafe class Interner(int keyBytes, int capacity) : IDisposable
{
    private readonly Arena _keys = new();
    private readonly nint[] _slots = new nint[2 * BitOperations.RoundUpToPowerOf2((uint)capacity)];
    private int _count;
    private nint _forgotten;

    // Keys often come in runs, and a comparison costs far less than a hash.
    private byte* _latest;

    /// <summary>The key's value, to be filled in by the caller if it is still zero.</summary>
    public ref nint this[void* key]
    {
        get
        {
            var wanted = new ReadOnlySpan<byte>(key, keyBytes);
            if (_latest != null && wanted.SequenceEqual(new ReadOnlySpan<byte>(_latest, keyBytes)))
            {
                return ref *(nint*)(_latest + keyBytes);
            }

            int slot = (int)(Hash((ulong*)key) >> 32) & (_slots.Length - 1);
            for (; _slots[slot] != 0; slot = (slot + 1) & (_slots.Length - 1))
            {
                if (wanted.SequenceEqual(new ReadOnlySpan<byte>((void*)_slots[slot], keyBytes)))
                {
                    _latest = (byte*)_slots[slot];
                    return ref *(nint*)(_latest + keyBytes);
                }
            }

            if (_count == capacity)
            {
                _forgotten = 0;
                return ref _forgotten;
            }

            _count++;
            byte* entry = _keys.Take<byte>(keyBytes + sizeof(nint));
            wanted.CopyTo(new Span<byte>(entry, keyBytes));
            _slots[slot] = (nint)entry;
            return ref *(nint*)(entry + keyBytes);
        }
    }

    public void Dispose() => _keys.Dispose();

    private ulong Hash(ulong* words)
    {
        const ulong Golden = 0x9E3779B97F4A7C15;
        ulong even = 0;
        ulong odd = 0;
        for (int n = 0; n < keyBytes / 8; n += 2)
        {
            even = BitOperations.RotateLeft((even + words[n]) * Golden, 29);
            odd = BitOperations.RotateLeft((odd + words[n + 1]) * Golden, 29);
        }

        return (even * Golden + odd) * Golden;
    }
}
