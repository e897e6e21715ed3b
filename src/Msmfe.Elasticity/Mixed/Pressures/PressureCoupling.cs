using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>Z and C from the <see cref="PressureModes{TLanes}"/> of every batch.</summary>
internal sealed unsafe class PressureCoupling<TLanes> : IPressureCoupling
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly VertexElimination<TLanes> _elimination;
    private readonly VertexKernel<TLanes> _kernel;
    private readonly BatchPressures* _ofBatch;
    private readonly TLanes* _values;
    private readonly int[] _copies;

    public PressureCoupling(VertexElimination<TLanes> elimination, Arena arena)
    {
        _elimination = elimination;
        _kernel = new VertexKernel<TLanes>(elimination.Body);
        _ofBatch = arena.Take<BatchPressures>(elimination.Count);
        _values = arena.TakeUnset<TLanes>(Quarters.ForcesAndMoments);
        using var scratch = new Arena();
        var group = new VertexGroup(Body, TLanes.Count, scratch);
        var compliance = new VertexCompliance<TLanes>(Body, scratch, softens: true);
        Dictionary<nint, PressureModes<TLanes>> known = [];
        List<PressureSite> sites = [];
        for (int n = 0; n < elimination.Count; n++)
        {
            VertexBatch* batch = elimination.Batches + n;
            group.Load(batch->Start);
            compliance.Load(group);
            if (!known.TryGetValue((nint)batch->Factors, out PressureModes<TLanes> modes) && compliance.Pressures.Count > 0)
            {
                modes = new PressureModes<TLanes>(_kernel, batch, compliance, arena);
                known[(nint)batch->Factors] = modes;
            }

            _ofBatch[n] = new BatchPressures(sites.Count, modes);
            AddSites(sites, _ofBatch[n], group, compliance.Pressures);
        }

        Sites = [.. sites];
        CellBox owned = PressureSpace.VerticesOf(Body.Grid, Body.Block.Owned);
        _copies = [.. Enumerable.Range(0, Sites.Length).Where(site => !owned.Contains(Sites[site].Vertex))];
    }

    public PressureSite[] Sites { get; }

    private MixedBody Body => _elimination.Body;

    // g = −α yᵀt, for the forces t that the data make at zero displacement and pressure.
    public double[] RightHandSide(Loading loading)
    {
        double[] volumes = new double[Sites.Length];
        using var scratch = new Arena();
        var vertices = new LoadedVertices<TLanes>(Body, loading, scratch, softens: true);
        for (int n = 0; n < _elimination.Count; n++)
        {
            VertexBatch* batch = _elimination.Batches + n;
            if (_ofBatch[n].Count > 0 && (loading.HasEigenstrain || batch->HasBoundaryFaces))
            {
                vertices.Solve(batch, null);
                for (int layer = 0; layer < _ofBatch[n].Count; layer++)
                {
                    PressureModes<TLanes>.WriteSwelling(vertices.Compliance, layer, _values);
                    _ofBatch[n].In(volumes, layer) -= Lanes.Dot(_values, vertices.Forces, Quarters.Faces);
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
            BatchPressures local = _ofBatch[n];
            if (local.Count > 0)
            {
                _kernel.TakeJumps(_elimination.Batches + n, u.Values, u.Stride * sizeof(double), _values);
                AddVolumes(_elimination.Batches + n, factor, _values, volumes);
            }
        }

        ClearCopies(volumes);
    }

    public void AddPressure(double factor, double[] p, BlockVector sums)
    {
        for (int n = 0; n < _elimination.Count; n++)
        {
            BatchPressures local = _ofBatch[n];
            if (local.Count > 0)
            {
                VertexBatch* batch = _elimination.Batches + n;
                new Span<TLanes>(_values, Quarters.ForcesAndMoments).Clear();
                AddStress(batch, p, _values);
                _kernel.SumForces(batch, _values, sums.U.Values, sums.U.Stride * sizeof(double), TLanes.All(factor));
                for (int row = 0; row < local.Count; row++)
                {
                    // By differences, as a vertex's pressures may be huge and nearly equal, and c's elements then cancel.
                    TLanes own = local.In(p, row);
                    TLanes volume = *local.Modes.RowSum(row) * own;
                    for (int layer = 0; layer < local.Count; layer++)
                    {
                        volume += *local.Modes.Compliance(row, layer) * (local.In(p, layer) - own);
                    }

                    local.In(sums.P, row) -= TLanes.All(factor) * volume;
                }
            }
        }

        sums.U.ClearGhosts(Body.Cells);
        ClearCopies(sums.P);
    }

    /// <summary>Adds z p to a batch's forces.</summary>
    public void AddStress(VertexBatch* batch, double[] p, TLanes* forces)
    {
        BatchPressures local = _ofBatch[batch - _elimination.Batches];
        for (int layer = 0; layer < local.Count; layer++)
        {
            Lanes.AddMultiple(local.In(p, layer), local.Modes.Mode(layer), forces, local.Modes.Forces);
        }
    }

    /// <summary>Adds factor·zᵀe for a batch's jumps e. <see cref="ClearCopies"/> must follow.</summary>
    public void AddVolumes(VertexBatch* batch, double factor, TLanes* jumps, double[] volumes)
    {
        BatchPressures local = _ofBatch[batch - _elimination.Batches];
        for (int layer = 0; layer < local.Count; layer++)
        {
            local.In(volumes, layer) += TLanes.All(factor) * Lanes.Dot(local.Modes.Mode(layer), jumps, local.Modes.Forces);
        }
    }

    /// <summary>Zeroes the sites that another rank owns.</summary>
    public void ClearCopies(double[] volumes)
    {
        foreach (int site in _copies)
        {
            volumes[site] = 0;
        }
    }

    private static ref double Lane(TLanes* vector, int lane) => ref VertexCompliance<TLanes>.Lane(vector, lane);

    private static void AddSites(
        List<PressureSite> sites, BatchPressures local, VertexGroup group, VertexPressures<TLanes> pressures)
    {
        for (int row = 0; row < local.Count; row++)
        {
            for (int lane = 0; lane < TLanes.Count; lane++)
            {
                double diagonal = Lane(local.Modes.Compliance(row, row), lane);
                double rowSum = Lane(local.Modes.RowSum(row), lane);
                byte cells = (byte)pressures.Members(lane, row);
                sites.Add(new PressureSite(group.Vertices[lane], (byte)row, cells, diagonal, rowSum));
            }
        }
    }

    /// <summary>A batch's pressures, and the first of their sites.</summary>
    private readonly record struct BatchPressures(int First, PressureModes<TLanes> Modes)
    {
        public int Count => Modes.Count;

        public ref TLanes In(double[] pressures, int layer) =>
            ref Unsafe.As<double, TLanes>(ref pressures[First + layer * TLanes.Count]);
    }
}
