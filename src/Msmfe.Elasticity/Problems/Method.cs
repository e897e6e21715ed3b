namespace Msmfe.Elasticity.Problems;

internal enum Method
{
    /// <summary>A constant rotation in each cell: six unknowns a cell.</summary>
    Msmfe0,

    /// <summary>A continuous trilinear rotation, eliminated at the vertices: three unknowns a cell.</summary>
    Msmfe1,

    /// <summary>As <see cref="Msmfe1"/>, but it is the scaled rotation A⁻¹γ that is continuous.</summary>
    Msmfe1Scaled,

    /// <summary>Not a mixed method: a continuous trilinear displacement, with three unknowns a node.</summary>
    Trilinear,
}

/// <summary>Where trilinear elements join two solid cells.</summary>
internal enum Contacts
{
    /// <summary>Through faces alone, as the mixed methods do.</summary>
    Faces,

    /// <summary>Also where they only touch at an edge or a corner.</summary>
    Welded,
}

/// <summary>How MSMFE-0 integrates its stress-rotation term.</summary>
internal enum RotationCoupling
{
    /// <summary>The vertex rule, with springs for the bending and twisting stiffness that it loses.</summary>
    Stabilized,
    Vertex,
    Exact,
}
