namespace Msmfe.Core.Solvers;

/// <summary>A level's operator A and its smoother's block diagonal D, on flat vectors.</summary>
internal unsafe interface ISmoothedSystem
{
    /// <summary>A multiple of 8. Residuals are zero in those of these entries that the rank does not own.</summary>
    long Length { get; }

    /// <summary>Writes noise of about the size of D^½.</summary>
    void WriteNoise(float* r);

    /// <summary>result ← D⁻¹ r.</summary>
    void Scale(float* r, float* result);

    /// <summary>Collective. y ← y − A x.</summary>
    void SubtractProduct(float* x, float* y);
}
