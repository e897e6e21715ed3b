using System.Numerics;
using System.Runtime.InteropServices;
using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>
/// The Schur complement for pressures that are one wave in the layers times any function p across them. Such a pressure drives a
/// flow u within the layers and a displacement w across them. With the wave number k, each line has the energy
///     ∫ μ (u′² + m k² u² + m w′² + k² w²),
/// where m μ is the softened modulus, and p does the work ∫ (a p u + b p′ w). The wave's means on the faces give a and b. Where
/// stiff walls hold u, this is the lubrication of a thin layer. The system of u, w and p is banded, and is solved exactly.
/// </summary>
internal sealed class LayerFlow
{
    // A line's unknowns are u and w of each cell, and then p of the vertex below it, so that no pivot is a bare compliance.
    private const int PerPoint = 3;
    private const int Band = 5;
    private const int PerRow = Band + 1;

    private readonly LineBundle _lines;
    private readonly int _rows;

    // By vector of lines and row: the inverse pivot of L D Lᵀ, and then L's entries, from the nearest to the diagonal.
    private readonly Vector<double>[] _factors;
    private readonly Vector<double>[] _work;

    /// <param name="lines">Holds the compliance of each wave at each vertex.</param>
    /// <param name="shear">In the same layout: each wave's mean of 1/(2μ) in the cell above the vertex.</param>
    public LayerFlow(LineBundle lines, double[] shear, LayeredBox box, int axis, AxisBasis first, AxisBasis second)
    {
        _lines = lines;
        _rows = PerPoint * lines.Length;
        int lanes = Vector<double>.Count;
        _factors = new Vector<double>[lines.Stride / lanes * _rows * PerRow];
        _work = new Vector<double>[_rows + 2 * Band];
        Span<double> numbers = MemoryMarshal.Cast<Vector<double>, double>(_factors.AsSpan());
        double[] band = new double[_rows * PerRow];
        foreach (Index3 head in lines.Values.Box.Layer(Sides.Of(axis, upper: false)).Cells())
        {
            Index3 wave = (head - box.Vertices.Start).Turned(axis);
            int line = lines.Values.Offset(head);
            double squaredWaveNumber = first.Slopes[wave.Y] + second.Slopes[wave.Z] + box.LeastSquaredWaveNumber;
            double within = Math.Sqrt(first.Slopes[wave.Y] * second.Means[wave.Z] + first.Means[wave.Y] * second.Slopes[wave.Z]);
            double across = Math.Sqrt(first.Means[wave.Y] * second.Means[wave.Z]);
            double lift = box.WallGive * first.Straightness[wave.Y] * second.Straightness[wave.Z];
            Assemble(band, box, axis, shear, line, new Wave(squaredWaveNumber, within, across, lift));
            Factor(band);
            for (int n = 0; n < band.Length; n++)
            {
                numbers[(line / lanes * band.Length + n) * lanes + line % lanes] = band[n];
            }
        }
    }

    /// <summary>Replaces the residuals in the bundle by a multiple of their pressures.</summary>
    public void Solve(double scale)
    {
        double[] values = _lines.Values.Values;
        Span<Vector<double>> x = _work;
        int stride = _lines.Stride;
        for (int line = 0; line < stride; line += Vector<double>.Count)
        {
            ReadOnlySpan<Vector<double>> factors = _factors.AsSpan(line / Vector<double>.Count * _rows * PerRow, _rows * PerRow);
            x.Clear();
            for (int point = 0; point < _lines.Length; point++)
            {
                x[Band + PerPoint * point + 2] = -scale * new Vector<double>(values, point * stride + line);
            }

            for (int row = 0; row < _rows; row++)
            {
                Vector<double> sum = x[Band + row];
                for (int back = Band; back > 0; back--)
                {
                    sum -= factors[row * PerRow + back] * x[Band + row - back];
                }

                x[Band + row] = sum;
            }

            for (int row = _rows - 1; row >= 0; row--)
            {
                Vector<double> sum = factors[row * PerRow] * x[Band + row];
                for (int ahead = Math.Min(Band, _rows - 1 - row); ahead > 0; ahead--)
                {
                    sum -= factors[(row + ahead) * PerRow + ahead] * x[Band + row + ahead];
                }

                x[Band + row] = sum;
            }

            for (int point = 0; point < _lines.Length; point++)
            {
                x[Band + PerPoint * point + 2].CopyTo(values, point * stride + line);
            }
        }
    }

    // The matrix is quasi-definite, so it needs no pivoting. A pivot that rounding has given the wrong sign is dropped.
    private static void Factor(double[] band)
    {
        Span<double> scaled = stackalloc double[PerRow];
        for (int row = 0; row < band.Length / PerRow; row++)
        {
            int reach = Math.Min(Band, row);
            double pivot = band[row * PerRow];
            for (int back = reach; back > 0; back--)
            {
                scaled[back] = band[row * PerRow + back];
                for (int further = back + 1; further <= reach; further++)
                {
                    scaled[back] -= scaled[further] * band[(row - back) * PerRow + further - back];
                }

                band[row * PerRow + back] = scaled[back] * band[(row - back) * PerRow];
                pivot -= scaled[back] * band[row * PerRow + back];
            }

            band[row * PerRow] = (row % PerPoint == 2 ? pivot < 0 : pivot > 0) ? 1 / pivot : 0;
        }
    }

    private void Assemble(double[] band, LayeredBox box, int axis, double[] shear, int line, Wave wave)
    {
        double[] widths = box.Widths[axis];
        int stride = _lines.Stride;
        Array.Clear(band);
        for (int point = 0; point < _lines.Length; point++)
        {
            band[(PerPoint * point + 2) * PerRow] = -_lines.Values.Values[point * stride + line];
        }

        for (int cell = 0; cell < widths.Length; cell++)
        {
            double width = widths[cell];
            double compliance = shear[cell * stride + line];
            double half = width * compliance;
            for (int part = 0; part < 2; part++)
            {
                bool isNormal = part == 1;
                int row = PerPoint * cell + part;
                double modulus = isNormal ? box.Modulus : 1;
                int supports = (cell == 0 && box.Holds(Sides.Of(axis, upper: false), isNormal) ? 1 : 0)
                    + (cell == widths.Length - 1 && box.Holds(Sides.Of(axis, upper: true), isNormal) ? 1 : 0);
                double give = 2 * compliance * modulus / (box.Modulus * wave.Squared * width)
                    + (isNormal ? wave.Lift * width : 0);
                band[row * PerRow] += 1 / give + supports * modulus / half;
                if (cell > 0)
                {
                    double spring = modulus / (half + widths[cell - 1] * shear[(cell - 1) * stride + line]);
                    band[row * PerRow] += spring;
                    band[(row - PerPoint) * PerRow] += spring;
                    band[row * PerRow + PerPoint] = -spring;
                }

                double work = isNormal ? wave.Across : wave.Within * width / 2;
                band[(PerPoint * cell + 2) * PerRow + 2 - part] = isNormal ? -work : work;
                band[(PerPoint * cell + 5) * PerRow + 5 - part] = work;
            }
        }
    }

    /// <param name="Squared">k².</param>
    /// <param name="Within">a.</param>
    /// <param name="Across">b.</param>
    /// <param name="Lift">How far a layer yields, however stiff it is, because the wave lifts or tilts it as a whole.</param>
    private readonly record struct Wave(double Squared, double Within, double Across, double Lift);
}
