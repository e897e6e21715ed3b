using Msmfe.Core.Faults;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Findings;

/// <summary>Loads for a set-up come with a problem that has another matrix.</summary>
/// <param name="Part">As <see cref="MatrixComparison.Difference"/> names it.</param>
internal sealed record MatrixWouldChange(string Part) : Finding;

/// <summary>They come with other data for a field on which the matrix depends.</summary>
internal sealed record MatrixFieldWouldChange(string Field) : Finding;

/// <summary>Under them, other loose pieces would be left out than the set-up has left out.</summary>
internal sealed record OtherPiecesLeftOut : Finding;

internal sealed record ForcesUnderflow : Finding;

internal sealed record EnergyOverflows : Finding;

/// <summary>The solve converged, but the recovered forces are not in equilibrium.</summary>
/// <param name="Error">The largest imbalance of a cell, over the largest force.</param>
/// <param name="AtIterationLimit">If not, it was rounding that ended the solve.</param>
internal sealed record ForcesOutOfBalance(double Error, bool AtIterationLimit) : Finding;

/// <summary>The pressure is so far above the shear stress that rounding hides the deformation.</summary>
internal sealed record RoundingHidesDeformation : Finding;

/// <param name="Error">Estimated, over the largest displacement.</param>
internal sealed record RoundingHidesDisplacement(double Error) : Finding;

/// <summary>The state in which a solve ended without converging.</summary>
internal enum SolveEnding
{
    /// <summary>The residual is small enough, and so is the estimated error, but that was not yet confirmed.</summary>
    ErrorUnchecked,

    /// <summary>The residual is small enough, but the estimated error is not.</summary>
    ErrorTooLarge,

    /// <summary>The iteration limit was reached while the residual was falling.</summary>
    StillFalling,

    /// <summary>The iteration limit was reached too soon to tell.</summary>
    StoppedEarly,
    Stalled,
}

internal sealed record NoConvergence(SolveEnding Ending, int Iterations, double RelativeResidual, double Tolerance) : Finding
{
    /// <summary>Over the largest displacement. Known if the residual is small enough.</summary>
    public double EstimatedError { get; init; }

    /// <summary>How many more iterations it may need. Known if the residual is still falling.</summary>
    public int FurtherIterations { get; init; }

    /// <summary>An iteration limit that is worth trying.</summary>
    public int SuggestedLimit { get; init; }

    /// <summary>Null unless the method is known to converge badly on these materials.</summary>
    public StiffLayers? StiffLayers { get; init; }

    /// <summary>Trilinear elements meet a nearly incompressible material.</summary>
    public bool Locks { get; init; }

    /// <summary>The unknown is a potential, and not a displacement.</summary>
    public bool IsOfConduction { get; init; }
}

/// <param name="Contrast">The greatest shear modulus over the least.</param>
internal sealed record StiffLayers(Method Method, double Contrast);
