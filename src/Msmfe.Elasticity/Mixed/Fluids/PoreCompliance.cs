using Msmfe.Core.Parallel;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Fluids;

/// <summary>
/// C + D: the room that unit pressures make while the cells' centres stay in place, in the solver's units. C is the fluid's
/// own compliance. D is that of the half cells behind the walls, and couples the pores that share a vertex.
/// </summary>
internal sealed class PoreCompliance
{
    // The outer solver takes this one for exact.
    private const double Tolerance = 1e-15;

    // At most four pores share a vertex, so the diagonal is a good preconditioner and a dozen steps are usual.
    private const int MostSteps = 500;

    private readonly ICommunicator _world;
    private readonly Pores _pores;
    private readonly double[] _diagonal;
    private readonly KeyValuePair<(int Row, int Column), double>[] _couplings;
    private readonly bool _isDiagonal;

    /// <summary>Collective.</summary>
    /// <param name="walls">This rank's share of D.</param>
    public PoreCompliance(Body body, Dictionary<(int Row, int Column), double> walls)
    {
        _world = body.World;
        _pores = body.Pores!;
        _diagonal = [.. Enumerable.Range(0, _pores.Count).Select(pore => walls.GetValueOrDefault((pore, pore)))];
        _pores.Sum(_diagonal);
        for (int pore = 0; pore < _diagonal.Length; pore++)
        {
            _diagonal[pore] += _pores.Compliances[pore] * body.Units.Stress / (body.Units.Length * body.Units.Length);
        }

        _couplings = [.. walls.Where(entry => entry.Key.Row != entry.Key.Column && entry.Value != 0)];
        _isDiagonal = !_world.Any(_couplings.Length > 0);
    }

    /// <summary>Collective. The pressures that make this room, by conjugate gradients with one reduction a step.</summary>
    public double[] Solve(double[] room)
    {
        int count = room.Length;
        double[] z = [.. room.Select((volume, pore) => volume / _diagonal[pore])];
        if (_isDiagonal)
        {
            return z;
        }

        double[] r = [.. room];
        double[] x = new double[count];
        double[] p = new double[count];
        double[] q = new double[count];
        double[] w = new double[count];
        double first = 0;
        double earlier = 0;
        double pq = 0;
        for (int step = 0; step < MostSteps; step++)
        {
            (double rz, double zw) = Multiply(z, r, w);
            first = step == 0 ? Math.Abs(rz) : first;

            // What is not finite is left for the outer solver to report.
            if (!(Math.Abs(rz) > Tolerance * Tolerance * first))
            {
                return step == 0 ? z : x;
            }

            double beta = step == 0 ? 0 : rz / earlier;
            pq = zw - beta * beta * pq;
            earlier = rz;
            for (int n = 0; n < count; n++)
            {
                p[n] = z[n] + beta * p[n];
                q[n] = w[n] + beta * q[n];
                x[n] += rz / pq * p[n];
                r[n] -= rz / pq * q[n];
                z[n] = r[n] / _diagonal[n];
            }
        }

        throw SolverFailures.Breakdown();
    }

    // w = (C + D) z. Returns r·z and z·w.
    private (double, double) Multiply(double[] z, double[] r, double[] w)
    {
        Array.Clear(w);
        foreach (((int row, int column), double value) in _couplings)
        {
            w[row] += value * z[column];
        }

        _pores.Sum(w);
        Span<double> sums = [0, 0];
        for (int n = 0; n < w.Length; n++)
        {
            w[n] += _diagonal[n] * z[n];
            sums[0] += _pores.IsFirst[n] ? r[n] * z[n] : 0;
            sums[1] += _pores.IsFirst[n] ? z[n] * w[n] : 0;
        }

        _world.AllReduce(sums, Reduction.Sum);
        return (sums[0], sums[1]);
    }
}
