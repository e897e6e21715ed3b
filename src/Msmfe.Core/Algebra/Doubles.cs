namespace Msmfe.Core.Algebra;

internal static class Doubles
{
    /// <summary>The gap from 1 to the next double. <see cref="double.Epsilon"/> is the least positive one instead.</summary>
    public const double Epsilon = 2.220446049250313e-16;
}
