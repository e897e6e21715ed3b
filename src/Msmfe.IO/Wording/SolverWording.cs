using Msmfe.Core.Faults;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Problems;
using static Msmfe.IO.Wording.Phrases;

namespace Msmfe.IO.Wording;

/// <summary>The messages about a solve that failed, or that is less accurate than was asked.</summary>
internal static class SolverWording
{
    private const string ChooseUnits = "choose units in which loads and moduli are nearer to 1";

    private const string SlowInRubber = "Trilinear elements converge slowly in nearly incompressible materials, and lock there";
    private const string OnlyLoads = "Solves that share a set-up share its matrix, so only loads and boundary values may differ. "
        + "Solve this as a problem of its own";

    /// <summary>Null for a finding on another subject.</summary>
    public static string? Of(Finding finding, FrontEndWording front) => finding switch
    {
        SolverBreakdown => "the solver broke down: the model can move without straining, or its stiffnesses or cell sizes "
            + "differ by too many orders of magnitude; check the supports, stiffen very soft springs, and make very soft "
            + "materials void",
        MatrixWouldChange change => $"this changes {Described(change.Part)}. {OnlyLoads}",
        MatrixFieldWouldChange change => $"this changes the values of the field {change.Field}, on which the materials or the "
            + $"supports depend. {OnlyLoads}",
        OtherPiecesLeftOut => "under these loads, other loose pieces would be left out than under those of the problem that is "
            + "set up. Give that problem loads on the same pieces, or make the loose pieces void",
        SolverOverflow => $"the forces overflow; {ChooseUnits}",
        ForcesUnderflow => $"the forces underflow; {ChooseUnits}",
        EnergyOverflows => $"the strain energy overflows; {ChooseUnits}",
        OutOfMemory => $"out of memory. {front.UseLessMemory}.",
        DiskFull disk => $"the disk is full ({disk.Cause}). {front.FindDiskSpace}.",
        ForcesOutOfBalance forces => $"the forces on some cell balance only to {forces.Error:0.0e+00} of the largest, "
            + "so the stress and the reactions are no better. " + (forces.AtIterationLimit
                ? $"Raise {front.IterationLimit}"
                : "Double precision allows no more: make a nearly rigid part less stiff (1e6 times the rest is enough), "
                    + "or a very slender one shorter"),
        RoundingHidesDeformation => "the body deforms so little under its pressure that rounding hides the displacement and the "
            + "deviatoric stress; the pressure is accurate. To see them, take poisson further from 0.5",
        RoundingHidesDisplacement part => "rounding hides the displacement of some part, which may be wrong by "
            + $"{part.Error:0.0e+00} of the largest. Bring the stiffnesses closer together, support parts that hang on a soft "
            + "or thin joint, or take poisson further from 0.5",
        NoConvergence solve => $"no convergence: {Ending(solve, front)}{OtherMethod(solve.StiffLayers, front)}"
            + (solve.Locks ? $" {SlowInRubber}: use {front.ChooseMethod(Method.Msmfe0)}." : ""),
        _ => null,
    };

    private static string Described(string part) => part.Split('.') switch
    {
        ["grid", ..] => "the grid",
        ["method" or "coupling"] => "the method",
        ["contacts"] => "the contacts",
        ["materials"] => "the number of materials",
        ["materials", string entry, "elasticity", ..] => $"the elastic constants of material {entry}",
        ["materials", string entry, string key, ..] => $"`{key}` of material {entry}",
        ["boundaries"] => "which sides have conditions (for a load that is sometimes absent, give it the value 0)",
        ["boundaries", _, "components", _, "value"] => "the stiffness of a spring",
        ["boundaries", _, "components", ..] => "the kind of a boundary condition",
        ["boundaries" or "solver", .., string key] => $"`{key}` of the {(part[0] == 'b' ? "boundary conditions" : "solver")}",
        _ => part,
    };

    private static string Ending(NoConvergence solve, FrontEndWording front)
    {
        string goOn = front.AllowIterations(solve.SuggestedLimit, solve.Tolerance);
        string state = $"after {Counted(solve.Iterations, "iteration")} the relative residual is "
            + $"{solve.RelativeResidual:0.0e+00}, and the tolerance {solve.Tolerance:g6}.";
        string Unsettled(string doubt) =>
            $"at iteration {solve.Iterations} the relative residual is {solve.RelativeResidual:0.0e+00}, but {doubt}. {goOn} "
            + "If that does not help, bring the stiffnesses closer together, "
            + "or support the parts that hang on a soft or thin joint.";

        return solve.Ending switch
        {
            SolveEnding.ErrorUnchecked => Unsettled("the displacement's error is still to be checked"),
            SolveEnding.ErrorTooLarge => Unsettled("the displacement of a soft or slender part may be "
                + (solve.EstimatedError < 1 ? $"wrong by {solve.EstimatedError:0.0e+00} of the largest" : "wholly wrong")),
            SolveEnding.StillFalling =>
                $"{state} It is still falling, and may need about {solve.FurtherIterations:N0} more. {goOn}",
            SolveEnding.StoppedEarly => $"{state} {front.IterationLimit} stopped it. {goOn}",
            _ => $"{state} It has stopped falling. Look for parts that are barely held, very flat cells, or stiffnesses that "
                + $"differ by many orders (make the softest material a void); or accept less with a higher {front.Tolerance}.",
        };
    }

    private static string OtherMethod(StiffLayers? layers, FrontEndWording front) => layers is null
        ? ""
        : $" The shear moduli differ by a factor of {layers.Contrast:0.0e+00}, and with {Name(layers.Method)} "
            + $"a stiff layer one cell thick is nearly a mechanism: try {front.ChooseMethod(Method.Msmfe0)}.";
}
