using Msmfe.Core.Formulas;

namespace Msmfe.Elasticity.Problems;

/// <summary>Loads within the body: div σ + b + ρg = 0, with the total stress σ = C(ε − αT I) − biot·p I.</summary>
internal sealed record Load
{
    public IReadOnlyList<Formula>? BodyForce { get; init; }

    public IReadOnlyList<Formula>? Gravity { get; init; }

    /// <summary>Measured from the temperature that is free of stress.</summary>
    public Formula? Temperature { get; init; }

    public Formula? PorePressure { get; init; }

    /// <summary>
    /// A uniform strain added to that of the unknown, which is then the fluctuation about it. Supports act on the fluctuation.
    /// Voigt order, with engineering shear.
    /// </summary>
    public IReadOnlyList<double>? MeanStrain { get; init; }

    /// <summary>In Voigt order: the mean stress to reach, in each component whose mean strain is to follow from it.</summary>
    public IReadOnlyList<double?>? MeanStress { get; init; }

    /// <summary>Whether this is a load case of homogenization, and not the user's own.</summary>
    public bool Homogenizes { get; init; }

    /// <summary>The stress at zero strain, in Voigt order.</summary>
    public IReadOnlyList<Formula>? InitialStress { get; init; }
}
