using Msmfe.Core.Formulas;

namespace Msmfe.Elasticity.Problems;

/// <summary>
/// The fluid of a coupled problem: ∂/∂t (c₀ p + α tr ε) + div z = q, with the flux z = −κ (∇p − ρ_f g). At t = 0 the body is at
/// rest, with no strain, its initial stress and its initial pressure.
/// </summary>
/// <param name="Times">When the steps end. They increase, and a first one of 0 is the undrained response.</param>
internal sealed record FlowSettings(IReadOnlyList<double> Times)
{
    /// <summary>"file:line", for messages.</summary>
    public string Origin { get; init; } = "";

    /// <summary>Null for zero.</summary>
    public Formula? InitialPressure { get; init; }

    /// <summary>q, the volume of fluid that is added to a unit volume in a unit of time.</summary>
    public Formula? Source { get; init; }

    /// <summary>ρ_f. Zero for a fluid without weight.</summary>
    public double FluidDensity { get; init; }

    /// <summary>Later entries win. A face that none selects is sealed.</summary>
    public IReadOnlyList<FlowRule> Boundaries { get; init; } = [];

    /// <summary>The steps that write their fields, counted from 0; null for all.</summary>
    public IReadOnlySet<int>? FieldSteps { get; init; }
}

internal enum FlowCondition
{
    Pressure,

    /// <summary>The volume that leaves through a unit area in a unit of time.</summary>
    Flux,
}

/// <summary>What the fluid does on some faces that look the same way.</summary>
/// <param name="Faces">Selects the faces, and has the entry's name and origin. Its components are null.</param>
internal sealed record FlowRule(BoundaryRule Faces, FlowCondition Kind, Formula Value);
