using Msmfe.Elasticity.Problems;

namespace Msmfe.Flow.Homogenization;

/// <summary>What the potential's fluctuation about the mean gradient does on the sides of the box.</summary>
internal enum PotentialConditions
{
    Periodic,

    /// <summary>It vanishes, so that the potential there is linear. These conditions give the highest conductivity.</summary>
    Linear,

    /// <summary>It vanishes on the two sides across the gradient, and nothing flows through the other four.</summary>
    Insulated,
}

/// <summary>
/// A problem's grid and materials under three unit mean gradients. The mean of κ∇T under the gradient along an axis is that
/// axis' column of the effective conductivity.
/// </summary>
internal sealed class ConductingCell
{
    public const int Cases = 3;

    public ConductingCell(Problem problem, PotentialConditions conditions)
    {
        Conditions = conditions;
        Problem = problem with
        {
            Grid = problem.Grid.WithPeriodicity(conditions == PotentialConditions.Periodic),
            Materials = [.. problem.Materials.Select(WithoutElasticity)],
            Method = Method.Msmfe0,
            Coupling = RotationCoupling.Stabilized,
            Contacts = Contacts.Faces,
            Boundaries = [],
            Load = new Load(),
            Flow = null,
            Probes = [],
            ExactDisplacement = null,
            Failure = null,
        };
    }

    public PotentialConditions Conditions { get; }

    /// <summary>With all that conduction does not depend on taken out.</summary>
    public Problem Problem { get; }

    /// <summary>Such as "gradient x".</summary>
    public static string NameOf(int axis) => $"gradient {"xyz"[axis]}";

    /// <summary>Whether the potential is prescribed on the two sides across an axis.</summary>
    [MethodImpl(Inline)]
    public bool Holds(int axis, int gradientAxis) =>
        Conditions == PotentialConditions.Linear || (Conditions == PotentialConditions.Insulated && axis == gradientAxis);

    // A trapped fluid so becomes a conductor like any other.
    private static Material WithoutElasticity(Material material) => new(material.Elasticity is null ? null : ElasticLaw.Absent)
    {
        Origin = material.Origin,
        Name = material.Name,
        Where = material.Where,
        Conductivity = material.Conductivity,
        Orientation = material.Orientation,
    };
}
