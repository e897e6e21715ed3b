using Msmfe.Core.Algebra;
using Msmfe.Core.Parallel;

namespace Msmfe.Core.Solvers;

/// <summary>
/// The search directions p_k of a slow solve, with q_k = A p_k. A preconditioner that is not quite linear leaves each direction
/// conjugate to the last one alone, so the few modes that it underrates must be found again and again. A direction that is
/// conjugate to all the earlier ones finds each once (Notay, Flexible conjugate gradients, 2000).
/// </summary>
internal sealed class KeptDirections(VectorLayout layout, VectorPool pool, Tuning tuning)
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
    /// Collective. Takes from z its part along the directions, Σ (z·q_k / p_k·q_k) p_k. Fails if rounding has left a residual
    /// along them. No later step could remove that, so the solve then does without them.
    /// </summary>
    public bool TryConjugate(CellVector<double> r, CellVector<double> z)
    {
        Span<double> overlaps = stackalloc double[_energies.Count];
        for (int k = 0; k < overlaps.Length; k++)
        {
            overlaps[k] = z.Dot(_vectors[k].Q);
        }

        layout.World.AllReduce(overlaps, Reduction.Sum);
        double before = r.Dot(z);
        for (int k = 0; k < overlaps.Length; k++)
        {
            z.AddMultiple(-overlaps[k] / _energies[k], _vectors[k].P);
        }

        Span<double> products = [before - r.Dot(z), before];
        layout.World.AllReduce(products, Reduction.Sum);
        _isSpoiled = !(Math.Abs(products[0]) <= tuning.MostKeptOverlap * products[1]);
        return !_isSpoiled;
    }
}
