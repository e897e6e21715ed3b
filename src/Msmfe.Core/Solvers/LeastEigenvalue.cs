namespace Msmfe.Core.Solvers;

/// <summary>
/// The least eigenvalue of BA that conjugate gradients have met, which is an upper bound on the true one. Their coefficients
/// are the factors of Lanczos's tridiagonal matrix, T = L D Lᵀ, with d_k = 1/α_k and l_k² = r·z_k / r·z_(k−1).
/// </summary>
internal sealed class LeastEigenvalue(int mostSteps)
{
    // The value is lowered by this factor at a time, and no further than double precision can tell.
    private const double Step = 0.9;
    private const double Lowest = 1e-16;

    private readonly List<(double Pivot, double Coupling)> _factors = new(Math.Min(mostSteps, 10_000));
    private double _lastProduct;
    private double _shiftedPivot;

    /// <summary>Just below every eigenvalue that was met since the solve began, and at most 1.</summary>
    public double Value { get; private set; } = 1;

    /// <summary>The search directions start afresh. What the earlier ones showed still holds.</summary>
    public void Restart() => _factors.Clear();

    /// <summary>Takes in a step's r·z and p·q.</summary>
    public void Add(double rz, double pq)
    {
        // Rounding in the preconditioner may spoil a step, which then says nothing.
        if (!(rz > 0))
        {
            Restart();
            return;
        }

        _factors.Add((pq / rz, _factors.Count == 0 ? 0 : rz / _lastProduct));
        _lastProduct = rz;
        bool isBelow = Eliminate(from: _factors.Count - 1);
        while (!isBelow && Value > Lowest)
        {
            Value *= Step;
            isBelow = Eliminate(from: 0);
        }
    }

    // Whether the pivots of T − Value·I are positive.
    private bool Eliminate(int from)
    {
        for (int k = from; k < _factors.Count; k++)
        {
            (double pivot, double coupling) = _factors[k];
            double before = k == 0 ? 0 : _factors[k - 1].Pivot;
            double fromAbove = k == 0 ? 0 : coupling * before * (1 - before / _shiftedPivot);
            _shiftedPivot = pivot + fromAbove - Value;
            if (!(_shiftedPivot > 0))
            {
                return false;
            }
        }

        return true;
    }
}
