using System.Runtime.CompilerServices;
using Msmfe.Elimination;
using Msmfe.Geometry;
using Msmfe.Model;
using Msmfe.Runtime;
using Msmfe.Simd;

namespace Msmfe.Incompressible;

/// <summary>
/// The softening adds α y yᵀ to a vertex's mass matrix M, where yᵀt is the leader's mean stress. With p = yᵀt, the true
/// problem M t = e is t = K̃ e + z p for z = α K̃ y, together with zᵀe = c p for c = α (1 − yᵀz). As ν → ½, z becomes
/// σ = I and c the true bulk compliance. With several pressures at a vertex, c is a small matrix.
/// </summary>
internal sealed unsafe class PressureCoupling<TLanes> : IPressureCoupling
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly VertexElimination<TLanes> _elimination;
    private readonly VertexKernel<TLanes> _kernel;
    private readonly Entry* _entries;
    private readonly TLanes* _values;
    private readonly int[] _copies;

    public PressureCoupling(VertexElimination<TLanes> elimination, Arena arena)
    {
        (_elimination, _kernel) = (elimination, new VertexKernel<TLanes>(elimination.Body.Problem));
        _entries = arena.Take<Entry>(elimination.Count);
        _values = arena.TakeUnset<TLanes>(Quarters.ForcesAndMoments);
        using var scratch = new Arena();
        var group = new VertexGroup(Body, TLanes.Count, scratch);
        var compliance = new VertexCompliance<TLanes>(Body, scratch, softens: true);
        Dictionary<nint, nint> known = [];
        List<PressureSite> sites = [];
        for (int n = 0; n < elimination.Count; n++)
        {
            VertexBatch* batch = elimination.Batches + n;
            group.Load(batch->Start);
            compliance.Load(group);
            Entry* entry = _entries + n;
            (entry->First, entry->Count) = (sites.Count, compliance.Pressures.Count);
            entry->Forces = batch->IsAnisotropic ? Quarters.Forces : Quarters.Faces;
            if (entry->Count > 0 && !known.ContainsKey((nint)batch->Factors))
            {
                known[(nint)batch->Factors] = (nint)Factor(batch, compliance, *entry, arena);
            }

            entry->Modes = (TLanes*)known.GetValueOrDefault((nint)batch->Factors);
            AddSites(sites, *entry, group, compliance.Pressures);
        }

        Sites = [.. sites];
        CellBox owned = PressureSpace.VerticesOf(Body.Grid, Body.Block.Owned);
        _copies = [.. Enumerable.Range(0, Sites.Length).Where(site => !owned.Contains(Sites[site].Vertex))];
    }

    public PressureSite[] Sites { get; }

    private Body Body => _elimination.Body;

    // g = −α yᵀt, for the forces t that the data make at zero displacement and pressure.
    public double[] RightHandSide(Loading loading)
    {
        double[] volumes = new double[Sites.Length];
        using var scratch = new Arena();
        var vertices = new LoadedVertices<TLanes>(Body, loading, scratch, softens: true);
        for (int n = 0; n < _elimination.Count; n++)
        {
            VertexBatch* batch = _elimination.Batches + n;
            if (_entries[n].Count > 0 && (loading.HasEigenstrain || batch->TouchesSide))
            {
                vertices.Solve(batch, null);
                for (int layer = 0; layer < _entries[n].Count; layer++)
                {
                    WriteSwelling(vertices.Compliance, layer, _values);
                    _entries[n].In(volumes, layer) -= Dot(_values, vertices.Forces, Quarters.Faces);
                }
            }
        }

        ClearCopies(volumes);
        return volumes;
    }

    public void AddDivergence(double factor, CellVector<double> u, double[] volumes)
    {
        for (int n = 0; n < _elimination.Count; n++)
        {
            Entry entry = _entries[n];
            if (entry.Count > 0)
            {
                _kernel.TakeJumps(_elimination.Batches + n, u.Values, u.Stride * sizeof(double), _values);
                for (int layer = 0; layer < entry.Count; layer++)
                {
                    entry.In(volumes, layer) += TLanes.All(factor) * Dot(entry.Mode(layer), _values, entry.Forces);
                }
            }
        }

        ClearCopies(volumes);
    }

    public void AddPressure(double factor, double[] p, SaddleVector sums)
    {
        for (int n = 0; n < _elimination.Count; n++)
        {
            Entry entry = _entries[n];
            if (entry.Count > 0)
            {
                VertexBatch* batch = _elimination.Batches + n;
                new Span<TLanes>(_values, Quarters.ForcesAndMoments).Clear();
                AddStress(batch, p, _values);
                _kernel.SumForces(batch, _values, sums.U.Values, sums.U.Stride * sizeof(double), TLanes.All(factor));
                for (int row = 0; row < entry.Count; row++)
                {
                    // By differences, as a vertex's pressures may be huge and nearly equal, and c's entries then cancel.
                    TLanes own = entry.In(p, row), volume = *entry.RowSum(row) * own;
                    for (int layer = 0; layer < entry.Count; layer++)
                    {
                        volume += *entry.Compliance(row, layer) * (entry.In(p, layer) - own);
                    }

                    entry.In(sums.P, row) -= TLanes.All(factor) * volume;
                }
            }
        }

        sums.U.ClearGhosts(Body);
        ClearCopies(sums.P);
    }

    /// <summary>Adds z p to a batch's forces.</summary>
    public void AddStress(VertexBatch* batch, double[] p, TLanes* forces)
    {
        Entry entry = _entries[batch - _elimination.Batches];
        for (int layer = 0; layer < entry.Count; layer++)
        {
            TLanes pressure = entry.In(p, layer);
            TLanes* mode = entry.Mode(layer);
            for (int force = 0; force < entry.Forces; force++)
            {
                forces[force] = TLanes.MulAdd(pressure, mode[force], forces[force]);
            }
        }
    }

    private static ref double Lane(TLanes* vector, int lane) => ref VertexCompliance<TLanes>.Lane(vector, lane);

    private static void AddSites(List<PressureSite> sites, Entry entry, VertexGroup group, VertexPressures<TLanes> pressures)
    {
        for (int row = 0; row < entry.Count; row++)
        {
            for (int lane = 0; lane < TLanes.Count; lane++)
            {
                (byte cells, double diagonal) = ((byte)pressures.Members(lane, row), Lane(entry.Compliance(row, row), lane));
                sites.Add(new PressureSite(group.Vertices[lane], (byte)row, cells, diagonal, Lane(entry.RowSum(row), lane)));
            }
        }
    }

    private static TLanes Dot(TLanes* a, TLanes* b, int length)
    {
        TLanes sum = default;
        for (int n = 0; n < length; n++)
        {
            sum = TLanes.MulAdd(a[n], b[n], sum);
        }

        return sum;
    }

    // Writes α y, the jumps that a unit pressure makes by swelling its leader, and returns α.
    private static TLanes WriteSwelling(VertexCompliance<TLanes> compliance, int layer, TLanes* jumps)
    {
        new Span<TLanes>(jumps, Quarters.ForcesAndMoments).Clear();
        TLanes added = default;
        for (int lane = 0; lane < TLanes.Count; lane++)
        {
            int leader = compliance.Pressures.Leader(lane, layer);
            double gain = compliance.Pressures.Members(lane, layer) == 0 ? 0 : Lane(compliance.Pressures.Gains + leader, lane);
            Lane(&added, lane) = 3 * gain * Lane(compliance.Volumes + leader, lane);
            for (int d = 0; d < 3; d++)
            {
                Lane(jumps + Quarters.Face(leader, d), lane) =
                    gain * Lane(compliance.HalfWidths + 2 * d + Quarters.Bit(leader, d), lane);
            }
        }

        return added;
    }

    // As it is defined, c would lose the digits that ν shares with ½. So it is summed as zᵀM z + α (1 − yᵀz)². Its row sums
    // come the same way, from one more mode in which all of the pressures are one.
    private TLanes* Factor(VertexBatch* batch, VertexCompliance<TLanes> compliance, Entry entry, Arena arena)
    {
        const int Length = Quarters.ForcesAndMoments;
        int all = entry.Count;
        entry.Modes = arena.Take<TLanes>(all * entry.Forces + (all + 1) * (all + 2) / 2);
        TLanes* modes = stackalloc TLanes[(all + 1) * Length], terms = stackalloc TLanes[9 * (all + 1)];
        for (int layer = 0; layer < all; layer++)
        {
            WriteSwelling(compliance, layer, modes + layer * Length);
            _kernel.Solve(batch, modes + layer * Length);
            for (int force = 0; force < entry.Forces; force++)
            {
                modes[all * Length + force] += entry.Mode(layer)[force] = modes[layer * Length + force];
            }
        }

        for (int c = 0; c < 8; c++)
        {
            for (int row = 0; row <= all; row++)
            {
                compliance.CornerStress(c, modes + row * Length, terms + 9 * row);
                compliance.Strain(c, terms + 9 * row, _values);
                for (int layer = 0; layer <= row; layer++)
                {
                    *entry.Compliance(row, layer) += compliance.Volumes[c] * Dot(_values, terms + 9 * layer, 9);
                }
            }
        }

        for (int leader = 0; leader < all; leader++)
        {
            TLanes added = WriteSwelling(compliance, leader, _values), inverse = TLanes.Inverse(added);
            for (int row = 0; row <= all; row++)
            {
                terms[row] = (row == leader || row == all ? added : default) - Dot(_values, modes + row * Length, Quarters.Faces);
                for (int layer = 0; layer <= row; layer++)
                {
                    *entry.Compliance(row, layer) += terms[row] * inverse * terms[layer];
                }
            }
        }

        return entry.Modes;
    }

    private void ClearCopies(double[] volumes)
    {
        foreach (int site in _copies)
        {
            volumes[site] = 0;
        }
    }

    // A batch's pressures. Their factors are each z, of which isotropic cells have only the normal forces, and then c's triangle.
    private struct Entry
    {
        public int First;
        public int Count;
        public int Forces;
        public TLanes* Modes;

        public readonly TLanes* Mode(int layer) => Modes + layer * Forces;

        public readonly TLanes* Compliance(int row, int column) =>
            row < column ? Compliance(column, row) : Mode(Count) + row * (row + 1) / 2 + column;

        public readonly TLanes* RowSum(int row) => Compliance(Count, row);

        public readonly ref TLanes In(double[] pressures, int layer) =>
            ref Unsafe.As<double, TLanes>(ref pressures[First + layer * TLanes.Count]);
    }
}
