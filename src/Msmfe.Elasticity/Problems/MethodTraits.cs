namespace Msmfe.Elasticity.Problems;

/// <summary>All that sets one method apart from the others. Other code asks for a trait, and never which method it is.</summary>
/// <param name="Name">As users write it.</param>
internal sealed record MethodTraits(Method Method, string Name)
{
    /// <summary>The default first.</summary>
    public static IReadOnlyList<MethodTraits> All { get; } =
    [
        new(Method.Msmfe0, "msmfe0") { HasCellRotations = true, Coupling = RotationCoupling.Stabilized },
        new(Method.Msmfe1, "msmfe1"),
        new(Method.Msmfe1Scaled, "msmfe1-scaled") { ScalesRotation = true },
        new(Method.Trilinear, "trilinear") { HasNodes = true },
    ];

    /// <summary>As users write them, in the order of <see cref="RotationCoupling"/>.</summary>
    public static IReadOnlyList<string> CouplingNames { get; } = ["stabilized", "vertex", "exact"];

    /// <summary>As users write them, in the order of <see cref="Contacts"/>.</summary>
    public static IReadOnlyList<string> ContactsNames { get; } = ["faces", "welded"];

    public static MethodTraits Default => All[0];

    /// <summary>The unknowns are the displacements of the cells' corners, and the stress follows from them.</summary>
    public bool HasNodes { get; private init; }

    /// <summary>Each cell has a rotation among its unknowns. If not, the rotation is eliminated at the vertices.</summary>
    public bool HasCellRotations { get; private init; }

    /// <summary>The rotation is continuous, so thin members may have hinges, and stiff layers are nearly mechanisms.</summary>
    public bool HasVertexRotations => !HasCellRotations && !HasNodes;

    /// <summary>The rotation unknown is A⁻¹γ, which has the unit of a stress.</summary>
    public bool ScalesRotation { get; private init; }

    /// <summary>Null for a method that offers no choice.</summary>
    public RotationCoupling? Coupling { get; private init; }

    public string? CouplingName => Coupling is { } coupling ? CouplingNames[(int)coupling] : null;

    public int UnknownsPerCell => HasCellRotations ? 6 : 3;

    /// <summary>Springs on the faces' tilts carry bending and twisting.</summary>
    public bool HasSprings => Coupling == RotationCoupling.Stabilized;

    /// <summary>A force on a quarter face acts off the face's centre, and so turns the cells.</summary>
    public bool CouplesExactly => Coupling == RotationCoupling.Exact;

    /// <summary>Cells are pinned together at the centres of their faces, and nothing resists their turning there.</summary>
    public bool HasPinnedFaces => Coupling == RotationCoupling.Vertex;

    /// <summary>The coupling is ignored if the method offers no choice of it.</summary>
    public static MethodTraits Of(Method method, RotationCoupling coupling = RotationCoupling.Stabilized)
    {
        MethodTraits traits = All.First(candidate => candidate.Method == method);
        return traits.Coupling is null || traits.Coupling == coupling ? traits : traits with { Coupling = coupling };
    }
}
