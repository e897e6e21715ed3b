using Msmfe.Core.Algebra;
using Msmfe.Core.Formulas;
using Msmfe.Core.Memory;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Model;

/// <summary>
/// One load case, evaluated on a body. Creating it does not communicate. The strain that needs no stress is
///     ε₀ = expansion·T + biot·p A I − A σ₀ − the mean strain.
/// </summary>
internal sealed class Loading(Body body, LoadCase loadCase)
{
    public LoadCase Case { get; } = loadCase;

    public BoundaryValues Boundary { get; } = new(body, loadCase);

    /// <summary>expansion·T, or T alone where there is a <see cref="MaterialMap.ExpansionOf"/>; null without a T.</summary>
    public SwellingLoad? Heat { get; } =
        loadCase.Load.Temperature is { } temperature ? new(body, temperature, ScalarExpansion) : null;

    /// <summary>biot·p; null without a pore pressure.</summary>
    public SwellingLoad? PorePressure { get; private set; } =
        loadCase.Load.PorePressure is { } pressure ? new(body, pressure, material => material.Biot ?? 1) : null;

    /// <summary>σ₀; null without one.</summary>
    public InitialStress? InitialStress { get; } = loadCase.Load.InitialStress is { } stress ? new(body, stress) : null;

    /// <summary>Null unless the body traps a fluid.</summary>
    public FluidLoading? Fluid { get; } = body.TrapsFluid ? new(body, body.Pores!, loadCase) : null;

    public bool HasEigenstrain =>
        Heat is not null || PorePressure is not null || InitialStress is not null || Case.Load.MeanStrain is not null;

    /// <summary>The same loads, beside a pore pressure that was solved for.</summary>
    /// <param name="swelling">biot·p, by entry.</param>
    public Loading WithPorePressure(double[] swelling)
    {
        var wet = (Loading)MemberwiseClone();
        wet.PorePressure = new SwellingLoad(swelling);
        return wet;
    }

    /// <summary>Evaluates the body force too, which throws if it is not finite wherever a solve would need it.</summary>
    public void Check()
    {
        using var scratch = new Arena();
        BodyForce.AddTo(new CellVector<double>(scratch, body.Cells, 3), body, Case);
    }

    private static Formula ScalarExpansion(Material material) =>
        material.ExpansionAlongAxes is null ? material.Expansion ?? 0 : 1;
}
