using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using Msmfe.Core.Parallel;

namespace Msmfe.Elasticity.Homogenization;

/// <summary>
/// The moduli that tests with one stress at a time would measure, from the compliance S = C⁻¹. A porous cell may have no
/// stiffness against some strains. The moduli that involve them are then zero, and the Poisson ratios NaN.
/// </summary>
internal sealed class EngineeringConstants
{
    // Of the Voigt bound. The solver's noise lies below this, and any structure that a grid can resolve lies above.
    private const double NoStiffness = 1e-7;

    // How much of a stress may lie in the modes without stiffness, as noise in their directions.
    private const double Unsupported = 1e-4;

    private readonly List<(Vector<double> Strain, double Stiffness)> _modes = [];
    private readonly List<Vector<double>> _freeStrains = [];

    /// <param name="porousBound">The Voigt bound, if the cell has voids.</param>
    public EngineeringConstants(Matrix<double> stiffness, Matrix<double>? porousBound = null)
    {
        Evd<double> spectrum = ((stiffness + stiffness.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        for (int n = 0; n < 6; n++)
        {
            Vector<double> strain = spectrum.EigenVectors.Column(n);
            if (spectrum.D[n, n] > (porousBound is null ? 0 : NoStiffness * strain.DotProduct(porousBound * strain)))
            {
                _modes.Add((strain, spectrum.D[n, n]));
            }
            else
            {
                _freeStrains.Add(strain);
            }
        }
    }

    /// <summary>How many independent strains meet no stiffness.</summary>
    public int FreeStrains => _freeStrains.Count;

    /// <summary>The modes that have stiffness, each scaled so that ε·Cε = 1.</summary>
    public IEnumerable<Vector<double>> UnitEnergyStrains => _modes.Select(mode => mode.Strain / Math.Sqrt(mode.Stiffness));

    /// <summary>Pressure over the loss of volume.</summary>
    public double Bulk => ModulusUnder(Vector<double>.Build.Dense([1, 1, 1, 0, 0, 0]));

    /// <summary>By Voigt index: Young's moduli along x, y and z, and then the shear moduli yz, xz and xy.</summary>
    public double Modulus(int index) => ModulusUnder(Unit(index));

    /// <summary>−ε_across / ε_along, under a stress along one axis.</summary>
    public double Poisson(int along, int across) =>
        Modulus(along) == 0 || Modulus(across) == 0 ? double.NaN : -Compliance(Unit(along), Unit(across)) * Modulus(along);

    /// <summary>S σ. A component that takes part in a strain without stiffness is NaN.</summary>
    public double[] StrainUnder(Vector<double> stress) =>
        [.. Enumerable.Range(0, 6).Select(n => Modulus(n) == 0 ? double.NaN : Compliance(Unit(n), stress))];

    private static Vector<double> Unit(int index) => Vector<double>.Build.Dense(6, n => n == index ? 1 : 0);

    private double ModulusUnder(Vector<double> stress) =>
        _freeStrains.Exists(strain => Math.Abs(strain.DotProduct(stress)) > Unsupported) ? 0 : 1 / Compliance(stress, stress);

    private double Compliance(Vector<double> first, Vector<double> second) =>
        _modes.Sum(mode => mode.Strain.DotProduct(first) * mode.Strain.DotProduct(second) / mode.Stiffness);
}
