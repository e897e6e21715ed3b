using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Parallel;

namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>
/// Functions on the vertices of one axis that take the place of waves. They are orthonormal under the vertices' lengths, and as
/// nearly orthogonal as can be under three more forms: the squares of the cells' means, those of the slopes, and the bulk
/// compliance. On equal cells they are sines or cosines. On graded cells each keeps to cells of like width.
/// </summary>
internal sealed class AxisBasis
{
    // In the first guess, this parts the vertices of a free surface or of other materials from the rest.
    private const double Parting = 100;

    // Two functions whose cosines under the forms have squares that add up to less are left as they are.
    private const double NegligibleCoupling = 1e-4;

    /// <summary>Collective.</summary>
    /// <param name="widths">Of the cells. On a periodic axis there are as many as vertices.</param>
    /// <param name="compliances">By vertex: the bulk compliance over that of shear. It is positive.</param>
    /// <param name="sweeps">Of Jacobi's rotations.</param>
    public AxisBasis(ICommunicator world, double[] widths, double[] compliances, int sweeps)
    {
        int count = compliances.Length;
        Functions = new double[count * count];
        if (world.Rank == 0)
        {
            Find(widths, compliances, sweeps).CopyTo(Functions, 0);
        }

        // Rounding steers the rotations, and all ranks need the same functions.
        world.Broadcast(MemoryMarshal.AsBytes(Functions.AsSpan()), 0);
        Means = new double[count];
        Slopes = new double[count];
        Straightness = new double[count];
        double length = widths.Sum();
        for (int function = 0; function < count; function++)
        {
            double integral = 0;
            double moment = 0;
            double position = -length / 2;
            for (int cell = 0; cell < widths.Length; cell++)
            {
                double lower = Functions[function * count + cell];
                double upper = Functions[function * count + (cell + 1) % count];
                Means[function] += widths[cell] * (lower + upper) * (lower + upper) / 4;
                Slopes[function] += (upper - lower) * (upper - lower) / widths[cell];
                integral += widths[cell] * (lower + upper) / 2;
                moment += widths[cell] * (lower + upper) / 2 * (position + widths[cell] / 2);
                position += widths[cell];
            }

            Straightness[function] = (integral * integral + 12 * moment * moment / (length * length)) / length;
        }
    }

    /// <summary>A square matrix, with a row for each function.</summary>
    public double[] Functions { get; }

    /// <summary>By function: the integral of its squared mean in each cell. It is 1 if smooth, and 0 if it alternates.</summary>
    public double[] Means { get; }

    /// <summary>By function: the integral of its squared slope, which is the square of its wave number.</summary>
    public double[] Slopes { get; }

    /// <summary>By function: the share of its square that a linear function has.</summary>
    public double[] Straightness { get; }

    private static double[] Find(double[] widths, double[] compliances, int sweeps)
    {
        int count = compliances.Length;
        double[] lengths = new double[count];
        for (int cell = 0; cell < widths.Length; cell++)
        {
            lengths[cell] += widths[cell] / 2;
            lengths[(cell + 1) % count] += widths[cell] / 2;
        }

        // The forms are those of the functions times the roots of the lengths, which are orthonormal in the plain sense.
        Matrix<double> bulk = Matrix<double>.Build.DenseOfDiagonalArray(compliances);
        Matrix<double> means = bulk.Clone();
        Matrix<double> slopes = Matrix<double>.Build.DenseDiagonal(count, Math.Pow(widths.Sum(), -2));
        for (int cell = 0; cell < widths.Length; cell++)
        {
            for (int ends = 0; ends < 4; ends++)
            {
                int i = (cell + ends / 2) % count;
                int j = (cell + ends % 2) % count;
                double scale = 1 / Math.Sqrt(lengths[i] * lengths[j]);
                means[i, j] += scale * widths[cell] / 4;
                slopes[i, j] += (ends / 2 == ends % 2 ? scale : -scale) / widths[cell];
            }
        }

        Matrix<double> guess = (means + Parting * bulk).Evd(Symmetricity.Symmetric).EigenVectors;
        double[] functions = guess.ToColumnMajorArray();
        double[][] forms = Array.ConvertAll(
            [means, slopes, bulk], form => guess.TransposeThisAndMultiply(form * guess).ToColumnMajorArray());
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            for (int i = 0; i < count; i++)
            {
                for (int j = 0; j < i; j++)
                {
                    Decouple(forms, functions, count, i, j);
                }
            }
        }

        for (int n = 0; n < functions.Length; n++)
        {
            functions[n] /= Math.Sqrt(lengths[n % count]);
        }

        return functions;
    }

    // Turns two functions by the angle that minimizes the sum of their squared cosines under the forms.
    private static void Decouple(double[][] forms, double[] functions, int count, int i, int j)
    {
        double coupling = 0;
        double sine = 0;
        double cosine = 0;
        foreach (double[] form in forms)
        {
            double weight = 1 / (form[i * count + i] * form[j * count + j]);
            double gap = (form[i * count + i] - form[j * count + j]) / 2;
            double cross = form[i * count + j];
            coupling += weight * cross * cross;
            sine += 2 * weight * gap * cross;
            cosine += weight * (gap * gap - cross * cross);
        }

        if (!(coupling > NegligibleCoupling && double.IsFinite(coupling)))
        {
            return;
        }

        (double sin, double cos) = Math.SinCos(Math.Atan2(sine, cosine) / 4);
        void Turn(double[] values, int first, int second, int step)
        {
            for (int n = 0; n < count; n++, first += step, second += step)
            {
                double old = values[first];
                values[first] = cos * old + sin * values[second];
                values[second] = cos * values[second] - sin * old;
            }
        }

        Turn(functions, i * count, j * count, 1);
        foreach (double[] form in forms)
        {
            Turn(form, i * count, j * count, 1);
            Turn(form, i, j, count);
        }
    }
}
