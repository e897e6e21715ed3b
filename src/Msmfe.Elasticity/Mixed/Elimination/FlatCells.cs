namespace Msmfe.Elasticity.Mixed.Elimination;

internal static class FlatCells
{
    /// <summary>
    /// Below this ratio ρ of a cell's thickness to its width, a pair's mean is weighted less by its springs, and more by area
    /// and modulus alone. In a graded grid the springs' weights tie the rotations of whole rows of cells together, 1/ρ² times
    /// as stiffly as anything else. No smoother follows that, and pure bending does not need it.
    /// </summary>
    public const double MeanFades = 1.0 / 16;
}
