using System.Numerics;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Results;

namespace Msmfe.Tests.Solvers;

/// <summary>
/// A direct solver for the assembled system, whose answer is refined with residuals in twice double precision. Rounded entries
/// tie each cell to the ground with 1e-16 of its stiffness or more, which rivals a soft joint at the end of a lever. The
/// residuals leave those ties out.
/// </summary>
internal sealed class RefinedCholesky
{
    private const int MostRefinements = 200;

    // A row's force under a rigid motion is rounding if it is this far below its terms.
    private const double Cancelled = 1e-11;

    private readonly List<(long[] Columns, double[] Values, double Load)> _rows = [];
    private readonly double[][] _groundTies;
    private readonly int _perCell;

    /// <param name="centres">Of the solid cells.</param>
    public RefinedCholesky(IReducedSystem system, Vec3[] centres)
    {
        system.VisitRows((_, columns, values, load) => _rows.Add((columns.ToArray(), values.ToArray(), load)));
        _perCell = _rows.Count / centres.Length;

        // On a binary lattice, so that the arms between cells are exact.
        double Snap(double x) => Math.ScaleB(Math.Round(Math.ScaleB(x / system.RotationLength, 43)), -43);
        Vec3[] points = Array.ConvertAll(centres, centre => new Vec3(Snap(centre.X), Snap(centre.Y), Snap(centre.Z)));
        _groundTies = [.. Enumerable.Range(0, _rows.Count).Select(row => GroundTies(row, points))];
    }

    public double Diagonal(int row) => _rows[row].Values[Array.IndexOf(_rows[row].Columns, row)];

    /// <summary>The solution whose held unknowns are those of the guess. The others do not depend on the guess.</summary>
    public double[] Solve(double[] guess, Func<int, bool> isHeld)
    {
        double[][] lower = Factor(isHeld);
        double[] x = [.. guess.Select((value, row) => isHeld(row) ? value : 0)];
        for (int refinement = 0; refinement < MostRefinements; refinement++)
        {
            double[] step = [.. Enumerable.Range(0, x.Length).Select(row => isHeld(row) ? 0 : Residual(row, x))];
            Substitute(lower, step);
            x = [.. x.Zip(step, (value, change) => value + change)];
            if (step.Max(Math.Abs) <= 1e-9 * x.Max(Math.Abs))
            {
                return x;
            }
        }

        throw new InvalidOperationException("The matrix is too near to singular for a direct solve.");
    }

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        Vector<double> sums = default;
        int n = 0;
        for (; n + Vector<double>.Count <= a.Length; n += Vector<double>.Count)
        {
            sums += new Vector<double>(a[n..]) * new Vector<double>(b[n..]);
        }

        double sum = Vector.Sum(sums);
        for (; n < a.Length; n++)
        {
            sum += a[n] * b[n];
        }

        return sum;
    }

    private static void Substitute(double[][] lower, double[] x)
    {
        for (int i = 0; i < x.Length; i++)
        {
            int before = lower[i].Length - 1;
            x[i] = (x[i] - Dot(x.AsSpan(i - before, before), lower[i])) / lower[i][^1];
        }

        for (int i = x.Length - 1; i >= 0; i--)
        {
            x[i] /= lower[i][^1];
            for (int back = 1; back < lower[i].Length; back++)
            {
                x[i - back] -= lower[i][^(back + 1)] * x[i];
            }
        }
    }

    // Each row of L runs from its first entry to the diagonal.
    private double[][] Factor(Func<int, bool> isHeld)
    {
        double[][] lower = new double[_rows.Count][];
        for (int i = 0; i < lower.Length; i++)
        {
            if (isHeld(i))
            {
                lower[i] = [1];
                continue;
            }

            int first = (int)_rows[i].Columns[0];
            double[] row = lower[i] = new double[i - first + 1];
            foreach ((long column, double value) in _rows[i].Columns.Zip(_rows[i].Values))
            {
                if (column <= i && !isHeld((int)column))
                {
                    row[column - first] = value;
                }
            }

            for (int j = first; j <= i; j++)
            {
                int shared = Math.Min(j - first, lower[j].Length - 1);
                double rest = row[j - first] - Dot(row.AsSpan(j - first - shared, shared), lower[j].AsSpan(^(shared + 1)));
                row[j - first] = j < i ? rest / lower[j][^1] : Math.Sqrt(rest);
            }
        }

        return lower;
    }

    // What rounding leaves of the row's force, under each rigid motion about the row's cell.
    private double[] GroundTies(int row, Vec3[] points)
    {
        double Moved(int motion, long column)
        {
            int component = (int)(column % _perCell);
            Vec3 arm = points[column / _perCell] - points[row / _perCell];
            return component == motion ? 1 : motion >= 3 && component < 3 ? Vec3.Along(motion - 3, 1).Cross(arm)[component] : 0;
        }

        double terms = _rows[row].Values.Sum(Math.Abs);
        return [.. Enumerable.Range(0, _perCell)
            .Select(motion => -Subtract(0, row, column => Moved(motion, column)))
            .Select(force => Math.Abs(force) <= Cancelled * terms ? force : 0)];
    }

    private double Residual(int row, double[] x) =>
        Subtract(_rows[row].Load, row, column => x[column]) + Dot(_groundTies[row], x.AsSpan(row - row % _perCell));

    // sum − (A x)_row. What each product and each addition loses to rounding is found exactly, and added at the end.
    private double Subtract(double sum, int row, Func<long, double> x)
    {
        (long[] columns, double[] values, _) = _rows[row];
        double lost = 0;
        for (int n = 0; n < columns.Length; n++)
        {
            double factor = x(columns[n]);
            double term = -values[n] * factor;
            double next = sum + term;
            double added = next - sum;
            lost += Math.FusedMultiplyAdd(-values[n], factor, -term) + (sum - (next - added) + (term - added));
            sum = next;
        }

        return sum + lost;
    }
}
