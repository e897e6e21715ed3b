using Msmfe.Core.Solvers;

namespace Msmfe.Core.Multigrid;

/// <summary>A coarse level's operator A, and the block diagonal D that its smoother inverts.</summary>
internal unsafe interface ICoarseOperator
{
    /// <summary>Collective. y ← y − A x, on the rank's own nodes. It fills the ghosts of x, and may spoil those of y.</summary>
    void SubtractProduct(float* x, float* y);

    /// <summary>One over an entry of D's diagonal, or zero for a value that only pads.</summary>
    float InverseDiagonal(long index);

    /// <summary>result ← D⁻¹ r, on the rank's own nodes.</summary>
    void Scale(float* r, float* result);

    /// <summary>
    /// One step of <see cref="Chebyshev"/>: new = keep·step + gain·D⁻¹r, x ← x + new + pending·step, step ← new.
    /// </summary>
    void Smooth(float keep, float gain, float pending, float* r, float* step, float* x);
}
