using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Msmfe.Elasticity;

/// <summary>
/// The block of a cell's effective stiffness whose rows and columns are the components with a prescribed mean stress. A porous
/// cell may have no stiffness against some of their combinations. Vectors have all six components, and are zero in the others.
/// </summary>
internal sealed class ControlledStiffness
{
    /// <summary>How much of a stress may lie in the modes without stiffness, as noise in their directions.</summary>
    public const double Unsupported = 1e-4;

    private readonly List<(Vector<double> Strain, double Stiffness)> _modes = [];
    private readonly List<Vector<double>> _freeStrains = [];

    /// <param name="columns">By Voigt index: the mean stress under a unit strain, for the controlled components at least.</param>
    /// <param name="noise">A stiffness that cannot be told from none.</param>
    public ControlledStiffness(int[] controlled, Vector<double>?[] columns, double noise)
    {
        int count = controlled.Length;
        Matrix<double> block = Matrix<double>.Build.Dense(count, count, (i, j) => columns[controlled[j]]![controlled[i]]);
        Matrix<double> spread = Matrix<double>.Build.Dense(6, count, (n, j) => n == controlled[j] ? 1 : 0);
        Evd<double> spectrum = ((block + block.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        for (int n = 0; n < count; n++)
        {
            Vector<double> strain = spread * spectrum.EigenVectors.Column(n);
            if (spectrum.D[n, n] > noise)
            {
                _modes.Add((strain, spectrum.D[n, n]));
            }
            else
            {
                _freeStrains.Add(strain);
            }
        }
    }

    /// <summary>The least stiffness of the modes that have any; zero if none has.</summary>
    public double Least => _modes.Select(mode => mode.Stiffness).DefaultIfEmpty().Min();

    /// <summary>The components that take part in a strain which meets no stiffness.</summary>
    public int[] Undetermined =>
        [.. Enumerable.Range(0, 6).Where(n => _freeStrains.Exists(strain => Math.Abs(strain[n]) > Unsupported))];

    /// <summary>The smallest strain that gives as much of the stress as any strain can.</summary>
    public Vector<double> StrainFor(Vector<double> stress) =>
        Sum(_modes.Select(mode => mode.Strain.DotProduct(stress) / mode.Stiffness * mode.Strain));

    /// <summary>The part of a stress that no strain gives.</summary>
    public Vector<double> OutOfReach(Vector<double> stress) =>
        Sum(_freeStrains.Select(strain => strain.DotProduct(stress) * strain));

    private static Vector<double> Sum(IEnumerable<Vector<double>> terms) =>
        terms.Aggregate(Vector<double>.Build.Dense(6), (sum, term) => sum + term);
}
