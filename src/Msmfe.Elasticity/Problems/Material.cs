using Msmfe.Core.Formulas;

namespace Msmfe.Elasticity.Problems;

/// <summary>One entry of the list of materials. Its formulas are taken at cell centres.</summary>
/// <param name="Elasticity">Null for a void.</param>
internal sealed record Material(ElasticLaw? Elasticity)
{
    /// <summary>"file:line", for messages.</summary>
    public string Origin { get; init; } = "";

    public string? Name { get; init; }

    /// <summary>Null for everywhere.</summary>
    public Formula? Where { get; init; }

    public Formula? Density { get; init; }

    /// <summary>The linear coefficient of thermal expansion.</summary>
    public Formula? Expansion { get; init; }

    public Formula? Biot { get; init; }
}

internal enum ElasticityForm
{
    YoungPoisson,
    LambdaMu,
    BulkShear,

    /// <summary>36 constants, row by row, in Voigt order xx, yy, zz, yz, xz, xy with engineering shear.</summary>
    Stiffness,
}

/// <param name="Constants">In the order in which the form names them. Their values are checked where they are evaluated.</param>
internal sealed record ElasticLaw(ElasticityForm Form, IReadOnlyList<Formula> Constants)
{
    public static ElasticLaw YoungPoisson(Formula young, Formula poisson) => new(ElasticityForm.YoungPoisson, [young, poisson]);

    public static ElasticLaw LambdaMu(Formula lambda, Formula mu) => new(ElasticityForm.LambdaMu, [lambda, mu]);
}
