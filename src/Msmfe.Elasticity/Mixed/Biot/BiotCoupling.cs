using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Biot;

/// <summary>The coupling's products, a batch of vertices at a time and with no matrix.</summary>
internal sealed unsafe class BiotCoupling<TLanes> : IBiotCoupling
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly VertexElimination<TLanes> _elimination;
    private readonly PressureCoupling<TLanes>? _vertexPressures;
    private readonly VertexKernel<TLanes> _kernel;
    private readonly NormalSwelling<TLanes> _normal;
    private readonly WholeSwelling<TLanes> _whole;
    private readonly double[] _biot;
    private readonly TLanes* _values;
    private readonly TLanes* _contents;

    // Batches that share their factors have the same materials. They then have the same H too, unless α varies within one.
    private readonly bool _isBiotByMaterial;
    private void* _loadedFactors;

    /// <param name="biot">α, by entry.</param>
    public BiotCoupling(
        VertexElimination<TLanes> elimination, PressureCoupling<TLanes>? vertexPressures, double[] biot, Arena arena)
    {
        _elimination = elimination;
        _vertexPressures = vertexPressures;
        _kernel = new VertexKernel<TLanes>(Body);
        _biot = biot;
        _isBiotByMaterial = Body.Problem.Materials.All(material => material.Biot is null or { ConstantValue: not null });
        _values = arena.Take<TLanes>(Quarters.ForcesAndMoments);
        _contents = arena.TakeUnset<TLanes>(8);
        var strains = new CellVector<double>(arena, Body.Cells, Body.Materials.HasAnisotropicCells ? 6 : 1);
        foreach ((_, int place, int entry) in Body.Cells.SolidIn(Body.Block.Padded))
        {
            ref readonly CellMaterial material = ref Body.Materials.At(place);
            double scale = biot[entry] * Body.Units.Modulus;
            for (int n = 0; n < strains.Components; n++)
            {
                strains[n, entry] = scale * material.HydrostaticStrain(n);
            }
        }

        _normal = new NormalSwelling<TLanes>(strains, arena.TakeUnset<TLanes>(NormalSwelling<TLanes>.Size));
        _whole = new WholeSwelling<TLanes>(Body, strains, arena);
    }

    private MixedBody Body => _elimination.Body;

    public void AddContent(double factor, BlockVector x, CellVector<double> content)
    {
        TLanes weight = TLanes.All(factor);
        bool isExact = Body.Method.CouplesExactly;
        for (VertexBatch* batch = _elimination.Batches, end = batch + _elimination.Count; batch < end; batch++)
        {
            if (isExact || batch->IsAnisotropic)
            {
                _whole.Load(batch);
                _kernel.TakeJumps(batch, x.U.Values, x.U.Stride * sizeof(double), _values);
                _whole.Solve(batch, _values);
                _vertexPressures?.AddStress(batch, x.P, _values);
                _whole.TakeContents(batch, _values, _whole.OnTilts, _contents);
            }
            else
            {
                NormalSwelling<TLanes>.TakeJumps(batch, x.U, _values);
                LoadNormal(batch);
                _kernel.SolveNormalForces(batch, _values);
                _vertexPressures?.AddStress(batch, x.P, _values);
                _normal.TakeContents(_values, _contents);
            }

            SumContents(batch, 0, content, weight);
            SumContents(batch, 1, content, weight);
        }

        content.ClearGhosts(Body.Cells);
    }

    public void AddPressure(double factor, CellVector<double> p, BlockVector skeleton, CellVector<double> content)
    {
        TLanes weight = TLanes.All(factor);
        TLanes opposite = TLanes.All(-factor);
        bool isExact = Body.Method.CouplesExactly;
        for (VertexBatch* batch = _elimination.Batches, end = batch + _elimination.Count; batch < end; batch++)
        {
            if (isExact || batch->IsAnisotropic)
            {
                _whole.Load(batch);
                _whole.Swell(batch, p, _values);
                _vertexPressures?.AddVolumes(batch, factor, _values, skeleton.P);
                _whole.Solve(batch, _values);
                _whole.TakeContents(batch, _values, _whole.OnTilts, _contents);
                SumContents(batch, 0, content, opposite);
                _kernel.SumForces(batch, _values, skeleton.U.Values, skeleton.U.Stride * sizeof(double), weight);
                SumContents(batch, 1, content, opposite);
                continue;
            }

            LoadNormal(batch);
            _normal.Swell(batch, p, _values);
            _vertexPressures?.AddVolumes(batch, factor, _values, skeleton.P);
            _kernel.SolveNormalForces(batch, _values);
            _normal.TakeContents(_values, _contents);
            for (int above = 0; above < 2; above++)
            {
                NormalSwelling<TLanes>.SumForces(batch, _values, above, skeleton.U, weight);
                SumContents(batch, above, content, opposite);
            }
        }

        skeleton.U.ClearGhosts(Body.Cells);
        _vertexPressures?.ClearCopies(skeleton.P);
        content.ClearGhosts(Body.Cells);
    }

    public void AddContentOfLoads(Loading loading, CellVector<double> content)
    {
        using var scratch = new Arena();
        var vertices = new LoadedVertices<TLanes>(Body, loading, scratch, _elimination.IsSoftened);
        LoadedSprings<TLanes>? springs = Body.Method.HasSprings ? new(Body, loading, vertices, scratch) : null;
        for (VertexBatch* batch = _elimination.Batches, end = batch + _elimination.Count; batch < end; batch++)
        {
            if (!loading.HasEigenstrain && !(batch->HasBoundaryFaces && loading.Boundary.HasData))
            {
                continue;
            }

            vertices.Solve(batch, null);
            TLanes* onTilts = null;
            if (springs is not null && batch->IsAnisotropic)
            {
                springs.Solve(batch);
                Lanes.AddMultiple(TLanes.All(1), springs.Forces, vertices.Forces, Quarters.Forces);
                onTilts = springs.OnTilts;
            }

            _whole.Load(batch);
            _whole.TakeContents(batch, vertices.Forces, onTilts, _contents);
            if (loading.HasEigenstrain)
            {
                AddEigenstrains(loading, vertices);
            }

            SumContents(batch, 0, content, TLanes.All(1));
            SumContents(batch, 1, content, TLanes.All(1));
        }

        content.ClearGhosts(Body.Cells);
    }

    [MethodImpl(Inline)]
    private void LoadNormal(VertexBatch* batch)
    {
        if (batch->Factors != _loadedFactors)
        {
            _normal.Load(batch);
            _loadedFactors = _isBiotByMaterial ? batch->Factors : null;
        }
    }

    [MethodImpl(Inline)]
    private void SumContents(VertexBatch* batch, int above, CellVector<double> content, TLanes factor)
    {
        TLanes* own = _contents + above;
        new FourCells<TLanes>(batch, above, factor).Add((byte*)content.Values, own[0], own[2], own[4], own[6]);
    }

    // The vertex problem counts a mean strain as a negative eigenstrain, but the stress already accounts for that volume.
    private void AddEigenstrains(Loading loading, LoadedVertices<TLanes> vertices)
    {
        double imposed = loading.Case.Load.MeanStrain is { } mean ? (mean[0] + mean[1] + mean[2]) / Body.Units.Strain : 0;
        for (int c = 0; c < 8; c++)
        {
            TLanes* strain = vertices.Eigenstrains + 9 * c;
            TLanes volume = vertices.Compliance.Volumes[c] * (strain[0] + strain[4] + strain[8] + TLanes.All(imposed));
            for (int lane = 0; lane < vertices.Group.Count; lane++)
            {
                int entry = vertices.Group.Entries[8 * lane + c];
                ((double*)(_contents + c))[lane] += entry < 0 ? 0 : _biot[entry] * ((double*)&volume)[lane];
            }
        }
    }
}
