using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity.Advice;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Homogenization;

/// <summary>The outcome of homogenization, the same on all ranks. Matrices are in Voigt order with engineering shear.</summary>
internal sealed class EffectiveMaterial
{
    /// <summary>Collective.</summary>
    /// <param name="responses">The <see cref="UnitCell.Response"/> of each of the six load cases.</param>
    public EffectiveMaterial(Body body, IReadOnlyList<IReadOnlyList<double>> responses, IRunObserver? observer)
    {
        Stiffness = Matrix<double>.Build.Dense(6, 6, (stress, strain) => responses[strain][stress]);
        Bounds = MixtureBounds.Of(body);
        Constants = new EngineeringConstants(Stiffness, body.Cells.HasVoids ? Bounds.Voigt : null);
        if (Constants.FreeStrains > 0)
        {
            observer?.Warn(new SingularEffectiveStiffness(Constants.FreeStrains));
        }

        if (ThinParts.OnSpringShare(responses.Max(UnitCell.SpringShare)) is { } warning)
        {
            observer?.Warn(warning with { InOneLoadCase = true });
        }
    }

    /// <summary>As computed, and so symmetric only to the solver's tolerance.</summary>
    public Matrix<double> Stiffness { get; }

    public MixtureBounds Bounds { get; }

    public EngineeringConstants Constants { get; }

    /// <summary>The largest |C_ij − C_ji|, over the largest entry of the Voigt bound.</summary>
    public double Asymmetry => (Stiffness - Stiffness.Transpose()).Enumerate().Max() / Bounds.Voigt.Enumerate().Max();
}
