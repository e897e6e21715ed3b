using System.Runtime.Intrinsics.X86;

namespace Msmfe.Tests.Support;

/// <summary>The two builds of every SIMD kernel.</summary>
internal enum Kernels
{
    Portable,
    Wide,
}

internal static class KernelSupport
{
    /// <summary>Reports the test as skipped if this processor cannot run the kernels.</summary>
    public static void RequireSupport(this Kernels kernels)
    {
        if (kernels == Kernels.Wide && !Avx512F.IsSupported)
        {
            Assert.Ignore("The wide kernels need AVX-512, which this processor lacks.");
        }
    }
}
