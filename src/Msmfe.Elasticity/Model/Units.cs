namespace Msmfe.Elasticity.Model;

/// <summary>
/// The solver measures lengths in a mean cell size and moduli in a mean modulus, so that single precision has the range
/// and no result depends on the user's units. Displacements keep the user's unit. Multiply by these to get back to it.
/// </summary>
internal readonly record struct Units(double Length, double Modulus)
{
    /// <summary>Also of rotation. So MSMFE-0's moment equations come divided by a cell length.</summary>
    public double Strain => 1 / Length;

    public double Stress => Modulus / Length;

    /// <summary>Also of energy, and of the reduced matrix.</summary>
    public double Force => Modulus * Length;
}
