using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;

namespace Msmfe.Core.Solvers;

/// <summary>
/// Judges the error of a solution: its largest in any cell, over the solution's largest value. A weakly coupled part adds next
/// to nothing to the residual r, but the preconditioner's correction B r shows it like any other part.
/// </summary>
/// <param name="contrast">The greatest coefficient of the equation over the least, on all ranks.</param>
internal sealed unsafe class ErrorGauge(Numbering cells, StoppingRule rule, double contrast = 1, Tuning? tuning = null)
{
    private const double HalfEpsilon = Doubles.Epsilon / 2;

    private readonly double _unseenEigenvalue = UnseenEigenvalue(cells, contrast, tuning ?? Tuning.Default);
    private readonly double _refinementMargin = (tuning ?? Tuning.Default).RefinementMargin;
    private readonly Random _noise = new(cells.World.Rank);
    private double _lastRefinement = double.PositiveInfinity;

    /// <summary>Null unless the operator is singular.</summary>
    public INullSpace? NullSpace { get; init; }

    /// <summary>By component: the factor that makes its values comparable with the others'. Null if all count alike.</summary>
    public double[]? Weights { get; init; }

    /// <summary>The solution counts as at least this large. It serves where loads cancel, and it may rightly be zero.</summary>
    public double LeastSize { get; set; }

    public LeastEigenvalue Eigenvalue { get; } = new(rule.MaxIterations);

    /// <summary>The latest estimate. It is at most 1, which says that no digit is known.</summary>
    public double Error { get; private set; } = 1;

    public double Allowed { get; } = AllowedError(rule);

    public bool IsMet => Error <= Allowed;

    /// <summary>Rounding keeps the error from falling further.</summary>
    public bool IsAtFloor { get; private set; }

    /// <summary>At the default tolerance or below, half of the 1e-4 that the manual promises.</summary>
    public static double AllowedError(StoppingRule rule) => 5e3 * Math.Max(rule.Tolerance, 1e-8);

    /// <summary>Collective. The largest weighted value. Takes the null space out of the vector, and clears its ghosts.</summary>
    public double Largest(CellVector<double> vector)
    {
        NullSpace?.Remove(vector);
        vector.ClearGhosts(cells);
        double largest = 0;
        for (int c = 0; c < vector.Components; c++)
        {
            largest = Math.Max(largest, (Weights?[c] ?? 1) * vector.Part(c, 1).LargestMagnitude());
        }

        return cells.World.Max(largest);
    }

    /// <summary>Collective. The error is (BA)⁻¹ B r, so up to B r over the least eigenvalue of BA.</summary>
    /// <param name="atLeast">Another estimate, in the solution's units.</param>
    public void Estimate(CellVector<double> correction, CellVector<double> x, double atLeast = 0)
    {
        double eigenvalue = Math.Min(Eigenvalue.Value, _unseenEigenvalue);
        Error = Share(Math.Max(Largest(correction) / eigenvalue, atLeast), Size(x));
    }

    /// <summary>
    /// Collective. Adds to a residual what another rounding of b would. The rounding of b itself is the same in every
    /// residual, so without this the iterates could settle on it, and look more accurate than they are.
    /// </summary>
    public void RoundAgain(CellVector<double> b, CellVector<double> residual)
    {
        for (long n = 0; n < b.Length; n++)
        {
            residual.Values[n] += HalfEpsilon * (2 * _noise.NextDouble() - 1) * b.Values[n];
        }

        NullSpace?.Balance(residual);
    }

    /// <summary>
    /// Collective. Takes the change that came of solving for a residual that was mostly rounding. That change is the error
    /// which x had, and x has no more now. If it is not half of the one before, more of them will not help.
    /// </summary>
    public void Refined(CellVector<double> change, CellVector<double> x)
    {
        Error = Share(_refinementMargin * Largest(change), Size(x));
        IsAtFloor = Error > _lastRefinement / 2;
        _lastRefinement = Error;
    }

    // A stand-in for the least eigenvalue of BA, which the solver may not have met yet.
    private static double UnseenEigenvalue(Numbering cells, double contrast, Tuning tuning) =>
        Math.Min(1, (cells.HasVoids ? tuning.UnseenEigenvalueWithVoids : tuning.UnseenEigenvalueWithoutVoids) / contrast);

    private static double Share(double part, double whole) => part == 0 ? 0 : Math.Min(1, part / whole);

    private double Size(CellVector<double> x) => Math.Max(Largest(x), LeastSize);
}
