using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Mixed.Fluids;

/// <summary>
/// Solves the vertex problems on the walls with the cells at rest. A pore's growth is minus the derivative of the vertices'
/// energy by its pressure, which makes the whole system symmetric. That is the sum of a·(jump − M t) over its walls' quarters of
/// area a, less the work of the springs' moments under a unit pressure on their stretches.
/// </summary>
internal sealed unsafe class WallVertices<TLanes>(VertexElimination<TLanes> elimination) : IWallVertices
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly MixedBody _body = elimination.Body;
    private readonly Pores _pores = elimination.Body.Pores!;

    // Of the present batch.
    private readonly List<(int Lane, int Face, int Pore)> _quarters = [];
    private readonly List<int> _present = [];

    public (WallForces Forces, Dictionary<(int Row, int Column), double> Compliance) UnderUnitPressures()
    {
        using var scratch = new Arena();
        State pressed = Unloaded(scratch);
        State other = Unloaded(scratch);
        CellVector<double> b = _body.Layout.NewVector<double>(scratch);
        var kernel = new VertexKernel<TLanes>(_body);
        var forces = new WallForces.Builder(_body.Layout);
        var compliance = new Dictionary<(int Row, int Column), double>();
        VertexGroup group = pressed.Vertices.Group;
        for (VertexBatch* batch = elimination.Batches; batch < elimination.Batches + elimination.Count; batch++)
        {
            FindWalls(batch, group);
            foreach (int pore in _present)
            {
                pressed.Press(batch, pore, _body.Units.Stress);
                Measure(batch, pressed, other, (row, volume) =>
                    compliance[(row, pore)] = compliance.GetValueOrDefault((row, pore)) + volume);
                if (pressed.Springs is { } springs)
                {
                    Lanes.AddMultiple(TLanes.All(1), springs.Forces, pressed.Vertices.Forces, Quarters.ForcesAndMoments);
                }

                kernel.SumForces(batch, pressed.Vertices.Forces, b.Values, b.Stride * sizeof(double), TLanes.All(-1));
                for (int n = 0; n < 8 * group.Count; n++)
                {
                    if (group.Entries[n] >= 0)
                    {
                        forces.Take(b, group.Entries[n], pore);
                    }
                }
            }
        }

        return (forces.Finish(), compliance);
    }

    public double[] VolumesUnder(Loading loading)
    {
        double[] volumes = new double[_pores.Count];
        if (!loading.HasEigenstrain && !loading.Boundary.HasData)
        {
            return volumes;
        }

        using var scratch = new Arena();
        var loaded = new State(_body, loading, scratch);
        State other = Unloaded(scratch);
        Action<int, double> add = (pore, volume) => volumes[pore] += volume;
        for (VertexBatch* batch = elimination.Batches; batch < elimination.Batches + elimination.Count; batch++)
        {
            FindWalls(batch, loaded.Vertices.Group);
            if (_present.Count > 0)
            {
                loaded.Solve(batch, withSprings: batch->IsAnisotropic);
                Measure(batch, loaded, other, add);
            }
        }

        return volumes;
    }

    private static double Lane(TLanes value, int lane) => ((double*)&value)[lane];

    private State Unloaded(Arena scratch)
    {
        var loading = new Loading(_body, new LoadCase(new Load(), []));
        loading.Boundary.FluidPressures = new double[_pores.Count];
        return new State(_body, loading, scratch);
    }

    private void FindWalls(VertexBatch* batch, VertexGroup group)
    {
        _quarters.Clear();
        _present.Clear();
        if (!batch->HasBoundaryFaces)
        {
            return;
        }

        group.Load(batch->Start);
        for (int lane = 0; lane < group.Count; lane++)
        {
            bool isOwn = IsOwn(group.Vertices[lane]);
            for (int face = 0; face < Quarters.Faces; face++)
            {
                int pore = group.IsSurface(lane, face, out Index3 cell, out Side side) ? _pores.Beyond(cell, side) : -1;
                if (pore >= 0 && isOwn)
                {
                    _quarters.Add((lane, face, pore));
                }

                if (pore >= 0 && !_present.Contains(pore))
                {
                    _present.Add(pore);
                }
            }
        }
    }

    // Both ranks solve a vertex on a cut. It counts for the upper one.
    private bool IsOwn(Index3 vertex)
    {
        for (int d = 0; d < 3; d++)
        {
            if (vertex[d] == _body.Block.Owned.End[d] && (vertex[d] < _body.Grid[d].Cells || _body.Grid[d].IsPeriodic))
            {
                return false;
            }
        }

        return true;
    }

    // Reports each pore's growth at this rank's own vertices of a batch that has just been solved.
    private void Measure(VertexBatch* batch, State solved, State other, Action<int, double> add)
    {
        LoadedVertices<TLanes> vertices = solved.Vertices;
        for (int c = 0; c < 8; c++)
        {
            vertices.Compliance.AddCornerProduct(c, vertices.Forces, -1, vertices.Jumps);
        }

        // A face's normal force has the face's own number.
        foreach ((int lane, int face, int pore) in _quarters)
        {
            add(pore, Lane(vertices.Compliance.Areas[face] * vertices.Jumps[face], lane));
        }

        // A pressure shears only anisotropic cells, and so loads the springs nowhere else.
        if (!batch->IsAnisotropic || solved.Springs is null)
        {
            return;
        }

        foreach (int pore in _present)
        {
            other.Press(batch, pore, _body.Units.Stress);
            TLanes work = Lanes.Dot(other.Springs!.Moments, solved.Springs.Stretches, VertexSprings<TLanes>.Count);
            for (int lane = 0; lane < vertices.Group.Count; lane++)
            {
                add(pore, IsOwn(vertices.Group.Vertices[lane]) ? -Lane(work, lane) : 0);
            }
        }
    }

    /// <summary>The vertex problem of a batch, with its springs, under one loading.</summary>
    private sealed class State
    {
        private readonly Loading _loading;

        public State(MixedBody body, Loading loading, Arena scratch)
        {
            _loading = loading;
            Vertices = new LoadedVertices<TLanes>(body, loading, scratch, softens: false);
            Springs = body.Method.HasSprings ? new LoadedSprings<TLanes>(body, loading, Vertices, scratch) : null;
        }

        public LoadedVertices<TLanes> Vertices { get; }

        public LoadedSprings<TLanes>? Springs { get; }

        public void Solve(VertexBatch* batch, bool withSprings)
        {
            Vertices.Solve(batch, null);
            if (withSprings)
            {
                Springs?.Solve(batch);
            }
        }

        public void Press(VertexBatch* batch, int pore, double pressure)
        {
            _loading.Boundary.FluidPressures![pore] = pressure;
            Solve(batch, withSprings: true);
            _loading.Boundary.FluidPressures[pore] = 0;
        }
    }
}
