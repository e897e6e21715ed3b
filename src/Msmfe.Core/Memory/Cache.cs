using System.Runtime.Intrinsics.X86;

namespace Msmfe.Core.Memory;

/// <summary>Hints to the processor's cache.</summary>
internal static unsafe class Cache
{
    /// <summary>Asks for the line at an address, which need not be valid.</summary>
    [MethodImpl(Inline)]
    public static void Prefetch(void* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(address);
        }
    }
}
