using Msmfe.Core.Faults;
using Msmfe.Flow.Findings;

namespace Msmfe.IO.Wording;

/// <summary>The messages about conductivity and mobility.</summary>
internal static class DiffusionWording
{
    /// <summary>Null for a finding on another subject.</summary>
    public static string? Of(Finding finding, FrontEndWording front) => finding switch
    {
        CoefficientMissing missing => $"{Subject(missing.Material, front)} has no {missing.Key}, which is needed in "
            + $"{Phrases.Cell(missing.Cell)}. Give it one value, or three along x, y and z; 0 lets nothing pass.",
        CoefficientNegative negative => $"the {negative.Key} of {Subject(negative.Material, front)} is {negative.Value:G6} in "
            + $"{Phrases.Cell(negative.Cell)}. Make it positive, or 0 to let nothing pass.",
        CoefficientTurned turned => $"the orientation of {Subject(turned.Material, front)} makes its {turned.Key} a full tensor "
            + $"in {Phrases.Cell(turned.Cell)}. A flux between two cells sees only the gradient across their face, and would "
            + $"give a wrong answer. Give one value of {turned.Key}, or keep the material's axes along the grid's.",
        _ => null,
    };

    private static string Subject(string? name, FrontEndWording front) =>
        name is null ? $"this {front.MaterialEntry}" : $"the material \"{name}\"";
}
