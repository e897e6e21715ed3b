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

    /// <summary>The linear coefficient of thermal expansion; the mean of <see cref="ExpansionAlongAxes"/> if given.</summary>
    public Formula? Expansion
    {
        get => ExpansionAlongAxes is [var x, var y, var z] ? (x + y + z) / 3 : field;
        init;
    }

    /// <summary>Along the material's own three axes; null if it expands alike in all directions.</summary>
    public IReadOnlyList<Formula>? ExpansionAlongAxes { get; init; }

    public Formula? Biot { get; init; }

    /// <summary>Along the material's own three axes.</summary>
    public IReadOnlyList<Formula>? Conductivity { get; init; }

    /// <summary>κ, the permeability over the fluid's viscosity, along the material's own three axes.</summary>
    public IReadOnlyList<Formula>? Mobility { get; init; }

    /// <summary>c₀, the volume of fluid that a unit of pressure stores in a unit volume at fixed strain.</summary>
    public Formula? Storage { get; init; }

    /// <summary>Null if the material's axes are the grid's.</summary>
    public Orientation? Orientation { get; init; }

    /// <summary>What tells its kinds of cell apart: the elastic constants, the orientation and the three expansions.</summary>
    public Formula[] KindFormulas() =>
        [.. Elasticity?.Constants ?? [], .. Orientation?.Values ?? [], .. ExpansionAlongAxes ?? []];
}

internal enum OrientationForm
{
    /// <summary>Bunge's φ₁, Φ and φ₂ in radians: turns about z, then the new x, then the new z.</summary>
    Euler,

    /// <summary>w, x, y and z, of any length but zero.</summary>
    Quaternion,

    /// <summary>Where the material's x points. It gets there by the shortest turn.</summary>
    Axis,
}

/// <summary>The rotation that takes components along the material's axes into those along the grid's.</summary>
internal sealed record Orientation(OrientationForm Form, IReadOnlyList<Formula> Values);

internal enum ElasticityForm
{
    YoungPoisson,
    LambdaMu,
    BulkShear,

    /// <summary>36 constants, row by row, in Voigt order xx, yy, zz, yz, xz, xy with engineering shear.</summary>
    Stiffness,

    /// <summary>E_x, E_y, E_z; ν_yz, ν_xz, ν_xy; G_yz, G_xz, G_xy. A stress along i alone gives ε_j = −ν_ij ε_i.</summary>
    Orthotropic,
}

/// <param name="Constants">In the order in which the form names them. Their values are checked where they are evaluated.</param>
internal sealed record ElasticLaw(ElasticityForm Form, IReadOnlyList<Formula> Constants)
{
    /// <summary>Marks a material as solid where only its conductivity counts. Its constants stand in, and mean nothing.</summary>
    public static ElasticLaw Absent { get; } = YoungPoisson(1, 0);

    public bool IsAbsent => ReferenceEquals(this, Absent);

    public bool IsIsotropic => Form is not (ElasticityForm.Stiffness or ElasticityForm.Orthotropic);

    /// <summary>Whether the second constant is the shear modulus. Where that is zero, the material is a trapped fluid.</summary>
    public bool GivesShear => Form is ElasticityForm.LambdaMu or ElasticityForm.BulkShear;

    public static ElasticLaw YoungPoisson(Formula young, Formula poisson) => new(ElasticityForm.YoungPoisson, [young, poisson]);

    public static ElasticLaw LambdaMu(Formula lambda, Formula mu) => new(ElasticityForm.LambdaMu, [lambda, mu]);
}
