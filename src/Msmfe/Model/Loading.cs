using Msmfe.Problems;

namespace Msmfe.Model;

/// <summary>One load case, evaluated on a body. Creating it does not communicate.</summary>
internal sealed class Loading(Body body, Problem loadCase)
{
    public Problem Case { get; } = loadCase;

    public BoundaryValues Boundary { get; } = new(body, loadCase);

    /// <summary>By entry; null without a temperature.</summary>
    public double[]? Expansion { get; } =
        loadCase.Load.Temperature is null ? null : MaterialProperty.Sample(body, material => material.Expansion ?? 0);

    /// <summary>By entry; null without a pore pressure.</summary>
    public double[]? Biot { get; } =
        loadCase.Load.PorePressure is null ? null : MaterialProperty.Sample(body, material => material.Biot ?? 1);

    public bool HasEigenstrain => Expansion is not null || Biot is not null || Case.Load.MeanStrain is not null;
}
