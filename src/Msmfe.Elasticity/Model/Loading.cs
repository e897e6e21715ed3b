using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Model;

/// <summary>
/// One load case, evaluated on a body. Creating it does not communicate. The strain that needs no stress is
///     ε₀ = expansion·T I + biot·p A I − the mean strain.
/// </summary>
internal sealed class Loading(Body body, LoadCase loadCase)
{
    public LoadCase Case { get; } = loadCase;

    public BoundaryValues Boundary { get; } = new(body, loadCase);

    /// <summary>expansion·T; null without a temperature.</summary>
    public SwellingLoad? Heat { get; } =
        loadCase.Load.Temperature is { } temperature ? new(body, temperature, material => material.Expansion ?? 0) : null;

    /// <summary>biot·p; null without a pore pressure.</summary>
    public SwellingLoad? PorePressure { get; } =
        loadCase.Load.PorePressure is { } pressure ? new(body, pressure, material => material.Biot ?? 1) : null;

    public bool HasEigenstrain => Heat is not null || PorePressure is not null || Case.Load.MeanStrain is not null;

    /// <summary>Evaluates the body force too, which throws if it is not finite wherever a solve would need it.</summary>
    public void Check()
    {
        using var scratch = new Arena();
        BodyForce.AddTo(new CellVector<double>(scratch, body.Cells, 3), body, Case);
    }
}
