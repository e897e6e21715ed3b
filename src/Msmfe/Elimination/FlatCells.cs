namespace Msmfe.Elimination;

/// <summary>
/// The ratios ρ of a cell's thickness to its width at which two parts of a pair of springs stop growing. In one material, both
/// only tie the rotations of neighbouring cells to each other, and would do so 1/ρ² times as stiffly as anything else. No
/// smoother can follow that: a reservoir in a graded burden would take thousands of iterations. Neither matters in pure bending.
/// </summary>
internal static class FlatCells
{
    /// <summary>Below it, the pair's mean is weighted less by the springs, and more by area and modulus alone.</summary>
    public const double MeanFades = 1.0 / 16;

    /// <summary>Below it, a spring that has come from a free surface adds less against the pair's difference.</summary>
    public const double DifferenceFades = 1.0 / 4;
}
