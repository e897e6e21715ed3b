using System.Runtime.CompilerServices;

namespace Msmfe.Tests.Faults;

/// <summary>Compares a result with its right value, and logs their ratio, which docs/method.md quotes.</summary>
internal static class Ratio
{
    public static double Of(double computed, double right, [CallerArgumentExpression(nameof(computed))] string what = "")
    {
        TestContext.Out.WriteLine($"{what}: {computed:G6} / {right:G6} = {computed / right:F4}");
        return computed / right;
    }
}
