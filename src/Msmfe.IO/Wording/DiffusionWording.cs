using Msmfe.Core.Faults;
using Msmfe.Elasticity.Findings;
using Msmfe.Flow.Findings;

namespace Msmfe.IO.Wording;

/// <summary>The messages about conductivity and mobility.</summary>
internal static class DiffusionWording
{
    private const string NarrowTheContrast = "If the conductivities differ by more than 1e8, bring them closer together: "
        + "give a near insulator the conductivity 0, or lower that of a near perfect conductor.";

    /// <summary>Null for a finding on another subject.</summary>
    public static string? Of(Finding finding, FrontEndWording front) => finding switch
    {
        CoefficientMissing missing => $"{Subject(missing.Material, front)} has no {missing.Key}, which is needed in "
            + $"{Phrases.Cell(missing.Cell)}. {front.GiveCoefficient}; 0 lets nothing pass.",
        CoefficientNegative negative => $"the {negative.Key} of {Subject(negative.Material, front)} is {negative.Value:G6} in "
            + $"{Phrases.Cell(negative.Cell)}. Make it positive, or 0 to let nothing pass.",
        CoefficientTurned turned => $"the orientation of {Subject(turned.Material, front)} makes its {turned.Key} a full tensor "
            + $"in {Phrases.Cell(turned.Cell)}. A flux between two cells sees only the gradient across their face, and would "
            + $"give a wrong answer. Give one value of {turned.Key}, or keep the material's axes along the grid's.",
        NoPathAcross path => $"no conducting path {(path.IsPeriodic ? "joins its own periodic image" : "crosses the box")} along "
            + $"{Phrases.List(path.Axes.Select(Phrases.Axis))}, so the sample conducts nothing that way. "
            + (path.AllSidesHeld ? "Any value for it comes from the conditions, which set the potential on all sides. " : "")
            + (path.IsPeriodic ? "If the sample is not periodic, use insulated conditions. " : "")
            + "If the scan is padded with empty slices, crop it.",
        FluxLeavesItsAxis flux => "insulated conditions suit a sample whose principal axes are the grid's, but in this one a "
            + $"gradient drives {100 * flux.Coupling:F0}% as much flux across itself. The entries off the diagonal are left at "
            + "zero, and those on it may be too low. Align the sample with the grid, or compare with linear conditions.",
        RoundingHidesFlux rounding => $"rounding hides some of the flux and the potential, by up to {rounding.Error:0.0e+00} of "
            + $"their size. {NarrowTheContrast}",
        NoConvergence { IsOfConduction: true, Ending: not (SolveEnding.StillFalling or SolveEnding.StoppedEarly) } solve =>
            $"no convergence: after {Phrases.Counted(solve.Iterations, "iteration")} the relative residual is "
            + $"{solve.RelativeResidual:0.0e+00}, and the potential has not settled. "
            + (solve.Ending == SolveEnding.Stalled ? "" : $"{front.AllowIterations(solve.SuggestedLimit, solve.Tolerance)} ")
            + NarrowTheContrast,
        _ => null,
    };

    private static string Subject(string? name, FrontEndWording front) =>
        name is null ? $"this {front.MaterialEntry}" : $"the material \"{name}\"";
}
