global using System.Runtime.CompilerServices;
global using static Msmfe.Core.Simd.Hot;

namespace Msmfe.Core.Simd;

internal static class Hot
{
    /// <summary>Precompiled code has no profile to go by, and inlines little that is not marked so.</summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
}
