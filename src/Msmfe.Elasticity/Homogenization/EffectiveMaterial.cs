using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Runs;
using Msmfe.Elasticity.Advice;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Homogenization;

/// <summary>The outcome of homogenization, the same on all ranks. Matrices are in Voigt order with engineering shear.</summary>
internal sealed class EffectiveMaterial
{
    // Of |C_ij| / √(C_ii C_jj), for an entry that an orthotropic material lacks. A modulus changes by about its square.
    private const double LargestQuietCoupling = 0.1;

    /// <summary>Collective.</summary>
    /// <param name="responses">The <see cref="UnitCell.Response"/> of each load case.</param>
    public EffectiveMaterial(
        Body body, CellConditions conditions, IReadOnlyList<IReadOnlyList<double>> responses, IRunObserver? observer)
    {
        Matrix<double> computed = Matrix<double>.Build.Dense(6, 6, (stress, strain) => responses[strain][stress]);
        bool rollers = conditions == CellConditions.Rollers;
        Stiffness = rollers ? (computed + computed.Transpose()) / 2 : computed;
        Bounds = MixtureBounds.Of(body);
        Asymmetry = (computed - computed.Transpose()).Enumerate().Max() / Bounds.Voigt.Enumerate().Max();
        Matrix<double>? porousBound = body.Cells.HasVoids ? Bounds.Voigt : null;
        Constants = new EngineeringConstants(Stiffness, porousBound);
        if (responses.Count > UnitCell.Heating)
        {
            // At zero mean strain, one degree gives the mean stress −C α.
            Vector<double> stress = Vector<double>.Build.Dense(6, n => -responses[UnitCell.Heating][n]);
            Expansion = rollers ? NormalExpansion(stress, porousBound) : Constants.StrainUnder(stress);
        }

        if (Constants.FreeStrains > 0)
        {
            observer?.Warn(new SingularEffectiveStiffness(Constants.FreeStrains));
        }

        if (rollers && Coupling() is > LargestQuietCoupling and double coupling)
        {
            observer?.Warn(new SampleNotOrthotropic(coupling));
        }

        if (ThinParts.OnSpringShare(responses.Take(UnitCell.Strains.Count).Max(UnitCell.SpringShare)) is { } warning)
        {
            observer?.Warn(warning with { InOneLoadCase = true });
        }
    }

    /// <summary>
    /// As computed, and so symmetric only to the solver's tolerance. With rollers the load cases have different supports and
    /// need not be reciprocal, so this is the symmetric part.
    /// </summary>
    public Matrix<double> Stiffness { get; }

    /// <summary>The mean strain for one degree at zero mean stress, NaN where that is open. Null if nothing expands.</summary>
    public IReadOnlyList<double>? Expansion { get; }

    public MixtureBounds Bounds { get; }

    public EngineeringConstants Constants { get; }

    /// <summary>The largest computed |C_ij − C_ji|, over the largest entry of the Voigt bound.</summary>
    public double Asymmetry { get; }

    private static bool IsOrthotropic(int i, int j) => i == j || (i < 3 && j < 3);

    // The heating shares its supports with the normal strains alone, and those supports do not control a shear.
    private double[] NormalExpansion(Vector<double> stress, Matrix<double>? porousBound)
    {
        Matrix<double> orthotropic = Stiffness.MapIndexed((i, j, entry) => IsOrthotropic(i, j) ? entry : 0);
        double[] strain = new EngineeringConstants(orthotropic, porousBound).StrainUnder(stress);
        return [.. strain[..3], double.NaN, double.NaN, double.NaN];
    }

    private double Coupling() => Stiffness.EnumerateIndexed()
        .Where(at => !IsOrthotropic(at.Item1, at.Item2) && Constants.Modulus(at.Item1) > 0 && Constants.Modulus(at.Item2) > 0)
        .Select(at => Math.Abs(at.Item3) / Math.Sqrt(Stiffness[at.Item1, at.Item1] * Stiffness[at.Item2, at.Item2]))
        .DefaultIfEmpty().Max();
}
