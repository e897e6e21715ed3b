using System.Globalization;
using Msmfe.Core.Faults;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Results;

namespace Msmfe.IO.Wording;

/// <summary>The bracket's sentences, and its reasons for saying less.</summary>
internal static class BracketWording
{
    private const string Voxels = "the body of voxels, and not a smooth one that it stands for";

    public static string? Of(Finding finding, FrontEndWording front) => finding is BracketLimit limit ? Of(limit, front) : null;

    private static string Of(BracketLimit limit, FrontEndWording front) => limit.Obstacle switch
    {
        BracketObstacle.Unstrained => "there is no bracket, because nothing strains the body.",
        BracketObstacle.SupportsJump =>
            "there is no bracket, because supports that meet prescribe different displacements there. The true energy of such "
            + "a step is infinite, and the forces grow as the grid is refined. Leave a gap between them, or join their values.",
        BracketObstacle.Incompressible =>
            "there is no bracket, because trilinear elements lock in a material with a Poisson ratio so near 0.5. "
            + $"To judge the error, compare with {front.FinerGrid}.",
        BracketObstacle.Fluid => "there is no bracket, because trilinear elements take no trapped fluid. "
            + $"To judge the error, compare with {front.FinerGrid}.",
        BracketObstacle.NoMemory => "there is no bracket, because it does not fit in memory. The results stand without it.",
        BracketObstacle.NotSettled =>
            $"there is no bracket, because the trilinear solve had not settled after {limit.Measure:0} iterations. "
            + $"The results stand without it. To judge their error, compare with {front.FinerGrid}.",
        BracketObstacle.DataNotFinite =>
            "there is no bracket, because a formula has no finite value at a corner of a cell, where trilinear elements need "
            + "it. The results stand without it.",
        BracketObstacle.Breakdown => "there is no bracket, because the trilinear solve broke down. The results stand without it.",
        BracketObstacle.Resumed =>
            "there is no bracket, because an earlier run finished some load cases without one. To get it, start afresh.",
        BracketObstacle.Crossed =>
            $"the two cross: here the mixed method is the stiffer one, by {Percent(limit.Measure)} of the energy.",
        BracketObstacle.UnevenMethod =>
            "only msmfe0 with its default coupling is about as much too soft as trilinear elements are too stiff. "
            + "This method may err on either side.",
        BracketObstacle.Bending =>
            $"trilinear elements lock in thin parts that bend, where {Percent(limit.Measure)} of their energy is false. "
            + "The truth is likely nearer the mixed result.",
        BracketObstacle.FlatCells =>
            $"{Percent(limit.Measure)} of the error lies in flat or long cells, where trilinear elements lock in bending and "
            + "the mixed method is soft in shear. Make the cells more like cubes.",
        BracketObstacle.Volume =>
            $"{Percent(limit.Measure)} of the error lies in material with a Poisson ratio near 0.5, "
            + "where trilinear elements lock.",
        BracketObstacle.TooWide =>
            $"one end is {limit.Measure:0.0} times as stiff as the other, so the grid does not resolve the body.",
        BracketObstacle.MixedDrive =>
            "forces drive the load together with displacements or eigenstrains, and their errors have opposite signs. "
            + "Solve the two parts apart to get an estimate for each.",
        _ => $"under some mean strain trilinear elements are {limit.Measure:0.00} times as stiff, far more than under the unit "
            + "strains. They lock where thin parts bend.",
    };

    public static string NameOf(BracketedQuantity quantity) => quantity switch
    {
        BracketedQuantity.Force => "Force",
        BracketedQuantity.Displacement => "Displacement under the load",
        BracketedQuantity.StrainEnergy => "Strain energy",
        BracketedQuantity.StoredEnergy => "Energy in the body and its springs",
        _ => "Potential energy",
    };

    /// <summary>The bracket in one line, and then what may be claimed for it. Empty if there is none.</summary>
    /// <param name="finerGrid">What halves the cells of this solve.</param>
    public static string[] Lines(Bracket bracket, FrontEndWording front, string finerGrid)
    {
        if (bracket.Trilinear is not { Value: var trilinear })
        {
            return [];
        }

        string name = NameOf(bracket.Quantity);
        if (bracket.Agrees)
        {
            return [$"{name} {Rounded(bracket.Mixed, 4)}: the mixed method and trilinear elements agree to these digits."];
        }

        double low = Math.Min(bracket.Mixed, trilinear);
        double high = Math.Max(bracket.Mixed, trilinear);

        // Two digits of the range, as far as the short solve has settled them.
        int digits = (int)Math.Clamp(2 + Math.Ceiling(-Math.Log10((high - low) / Math.Max(-low, high))), 3, 5);
        string why = bracket.Reason is { } reason ? $"No estimate: {front.Say(reason)}" : "";
        if (!bracket.HasTwoEnds)
        {
            return
            [
                $"{name} at {(bracket.IsBoundAbove ? "most" : "least")} {Rounded(trilinear, digits)}; "
                    + $"the mixed method gives {Rounded(bracket.Mixed, digits)}. {why}",
                $"That is a true bound, from trilinear elements. It concerns {Voxels}.",
            ];
        }

        string range = $"{name} between {Rounded(low, digits)} and {Rounded(high, digits)}";
        string share = bracket.Drive == Drive.Both ? $", which differ by {Percent(bracket.Gap)} of the stored energy" : "";
        return
        [
            bracket.Estimate is { } estimate
                ? $"{range}; best estimate {Rounded(estimate.Value, digits)}. {Halving(finerGrid)}"
                : $"{range}{share}. {why}",
            $"Only the {(bracket.IsBoundAbove ? "upper" : "lower")} end, from trilinear elements, is a true bound. "
                + $"Both concern {Voxels}.",
        ];
    }

    /// <summary>The same for a table of effective moduli.</summary>
    public static string[] LinesOfModuli(bool agrees, BracketLimit? reason, FrontEndWording front, string finerGrid) => agrees
        ? ["The mixed method and trilinear elements agree on the stiffness to four digits."]
        :
        [
            reason is null
                ? $"Each modulus lies between the two methods' values. {Halving(finerGrid)}"
                : $"No estimate: {front.Say(reason)}",
            $"Only the trilinear values are true bounds, from above. All concern {Voxels}.",
        ];

    private static string Halving(string finerGrid) =>
        $"{char.ToUpperInvariant(finerGrid[0])}{finerGrid[1..]} would about halve the range.";

    private static string Percent(double share) => $"{Rounded(100 * share, 2)}%";

    // With its trailing zeros, and without an exponent where the size allows.
    private static string Rounded(double value, int digits)
    {
        CultureInfo plain = CultureInfo.InvariantCulture;
        string scientific = value.ToString($"0.{new string('0', digits - 1)}e+00", plain);
        double rounded = double.Parse(scientific, plain);
        int exponent = int.Parse(scientific[(scientific.IndexOf('e', StringComparison.Ordinal) + 1)..], plain);
        return exponent is < -4 or > 5 ? scientific : rounded.ToString($"F{Math.Max(0, digits - 1 - exponent)}", plain);
    }
}
