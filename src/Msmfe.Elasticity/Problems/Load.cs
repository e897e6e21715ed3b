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
    /// A uniform strain added to that of the computed displacement, which is then the fluctuation about it.
    /// Voigt order, with engineering shear.
    /// </summary>
    public IReadOnlyList<double>? MeanStrain { get; init; }
}
