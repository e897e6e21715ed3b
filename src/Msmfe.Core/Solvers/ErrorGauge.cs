using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;

namespace Msmfe.Core.Solvers;

/// <summary>
/// Judges the error of one load case's displacement: its largest in any cell, over the largest displacement. A soft or slender
/// part adds next to nothing to the residual r, but the preconditioner's correction B r shows it like any other part.
/// </summary>
/// <param name="contrast">The greatest coefficient of the equation over the least, on all ranks.</param>
internal sealed unsafe class ErrorGauge(CellNumbering cells, StoppingRule rule, double contrast = 1)
{
    /// <summary>A solve from a checkpoint cuts its residual by this at least, to meet the motions that B underrates.</summary>
    public const double WarmStartReduction = 1e-2;

    // Where B takes a soft joint for a stiff one, BA has an eigenvalue of about 1/contrast, which the solver meets only when all
    // else has converged. Levers lower it, and solid on all sides raises it. These factors, over the contrast, stand in for it.
    private const double UnseenWithVoids = 0.1;
    private const double UnseenInSolid = 30;

    // A refinement is one random sample of what rounding does, and may be a lucky one.
    private const double SampleMargin = 10;

    private const double HalfEpsilon = 1.1102230246251565e-16;

    private readonly double _unseen = Math.Min(1, (cells.HasVoids ? UnseenWithVoids : UnseenInSolid) / contrast);

    private readonly Random _noise = new(cells.World.Rank);
    private double _lastRefinement = double.PositiveInfinity;

    /// <summary>Null unless the operator is singular.</summary>
    public INullSpace? NullSpace { get; init; }

    /// <summary>By component: the factor that makes its values comparable with the others'. Null if all count alike.</summary>
    public double[]? Weights { get; init; }

    public LeastEigenvalue Eigenvalue { get; } = new(rule.MaxIterations);

    /// <summary>The latest estimate. It is at most 1, which says that no digit is known.</summary>
    public double Error { get; private set; } = 1;

    public double Allowed { get; } = AllowedError(rule);

    public bool IsMet => Error <= Allowed;

    /// <summary>Rounding keeps the error from falling further.</summary>
    public bool IsAtFloor { get; private set; }

    /// <summary>At the default tolerance or below, half of the 1e-4 that the manual promises.</summary>
    public static double AllowedError(StoppingRule rule) => 5e3 * Math.Max(rule.Tolerance, 1e-8);

    /// <summary>Collective. The largest displacement. Takes the free motions out of the vector, and clears its ghosts.</summary>
    public double Largest(CellVector<double> motion)
    {
        NullSpace?.Remove(motion);
        motion.ClearGhosts(cells);
        double largest = 0;
        for (int c = 0; c < motion.Components; c++)
        {
            largest = Math.Max(largest, (Weights?[c] ?? 1) * motion.Part(c, 1).LargestMagnitude());
        }

        return cells.World.Max(largest);
    }

    /// <summary>Collective. The error is (BA)⁻¹ B r, so up to B r over the least eigenvalue of BA.</summary>
    /// <param name="atLeast">Another estimate, as a displacement.</param>
    public void Estimate(CellVector<double> correction, CellVector<double> x, double atLeast = 0)
    {
        double eigenvalue = Math.Min(Eigenvalue.Value, _unseen);
        Error = Share(Math.Max(Largest(correction) / eigenvalue, atLeast), Largest(x));
    }

    /// <summary>
    /// Collective. Adds to a residual what another rounding of the load would. The load's own rounding is the same in every
    /// residual, so without this the iterates could settle on it, and look more accurate than they are.
    /// </summary>
    public void RoundAgain(CellVector<double> load, CellVector<double> residual)
    {
        for (long n = 0; n < load.Length; n++)
        {
            residual.Values[n] += HalfEpsilon * (2 * _noise.NextDouble() - 1) * load.Values[n];
        }

        NullSpace?.Balance(residual);
    }

    /// <summary>
    /// Collective. Takes the change that came of solving for a residual that was mostly rounding. That change is the error
    /// which x had, and x has no more now. If it is not half of the one before, more of them will not help.
    /// </summary>
    public void Refined(CellVector<double> change, CellVector<double> x)
    {
        Error = Share(SampleMargin * Largest(change), Largest(x));
        IsAtFloor = Error > _lastRefinement / 2;
        _lastRefinement = Error;
    }

    private static double Share(double part, double whole) => part == 0 ? 0 : Math.Min(1, part / whole);
}
