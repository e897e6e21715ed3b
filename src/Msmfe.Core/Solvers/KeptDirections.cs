using System.Numerics;
using Msmfe.Core.Algebra;
using Msmfe.Core.Parallel;

namespace Msmfe.Core.Solvers;

/// <summary>
/// The search directions p_k of a slow solve, with q_k = A p_k. A preconditioner that is not quite linear leaves each direction
/// conjugate to the last one alone, so the few modes that it underrates must be found again and again. A direction that is
/// conjugate to all the earlier ones finds each once (Notay, Flexible conjugate gradients, 2000).
/// </summary>
internal sealed unsafe class KeptDirections(VectorLayout layout, VectorPool pool, Tuning tuning)
{
    private readonly long _capacity =
        Math.Min(tuning.MostKeptDirections, tuning.MostKeptValues / (2 * layout.Components * layout.Entries.TotalCount));

    private readonly List<(CellVector<double> P, CellVector<double> Q)> _vectors = [];

    // p_k·q_k, for the directions in use. The vectors past them wait to be used again.
    private readonly List<double> _energies = [];
    private bool _isSpoiled;

    public bool IsEmpty => _energies.Count == 0;

    public void Clear() => _energies.Clear();

    /// <summary>Keeps a direction, if the solve is slow and the problem small. With no room left, it forgets the rest.</summary>
    public void Offer(int iteration, CellVector<double> p, CellVector<double> q, double pq)
    {
        if (iteration < tuning.FirstKeptIteration || _capacity < tuning.FewestKeptDirections || _isSpoiled)
        {
            return;
        }

        if (_energies.Count == _capacity)
        {
            Clear();
        }

        if (_energies.Count == _vectors.Count)
        {
            _vectors.Add((pool.Take<double>(layout), pool.Take<double>(layout)));
        }

        _vectors[_energies.Count].P.CopyFrom(p);
        _vectors[_energies.Count].Q.CopyFrom(q);
        _energies.Add(pq);
    }

    /// <summary>
    /// Collective. p ← Σ (z·q_k / p_k·q_k) p_k, the part of z along the directions, and q ← A p. Fails if there is no such
    /// part, or if rounding has left a residual along them. No later step could remove that, so the solve then does without them.
    /// </summary>
    public bool TryProject(CellVector<double> r, CellVector<double> z, CellVector<double> p, CellVector<double> q, out double pq)
    {
        double[] overlaps = new double[_energies.Count];
        for (int k = 0; k < overlaps.Length; k++)
        {
            overlaps[k] = z.Dot(_vectors[k].Q);
        }

        layout.World.AllReduce(overlaps, Reduction.Sum);
        p.Clear();
        q.Clear();
        pq = 0;
        for (int k = 0; k < overlaps.Length; k++)
        {
            double weight = overlaps[k] / _energies[k];
            AddMultiple(p, weight, _vectors[k].P);
            AddMultiple(q, weight, _vectors[k].Q);
            pq += weight * overlaps[k];
        }

        Span<double> products = [r.Dot(p), r.Dot(z)];
        layout.World.AllReduce(products, Reduction.Sum);
        double rp = products[0];
        double rz = products[1];
        _isSpoiled = !(Math.Abs(rp) <= tuning.MostKeptOverlap * rz);
        return !_isSpoiled && pq != 0;
    }

    private static void AddMultiple(CellVector<double> sum, double weight, CellVector<double> term)
    {
        for (long n = 0; n < sum.Length; n += Vector<double>.Count)
        {
            (Vector.Load(sum.Values + n) + weight * Vector.Load(term.Values + n)).Store(sum.Values + n);
        }
    }
}
