using Msmfe.Core.Memory;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Mixed.Operators;

/// <summary>Jᵀ K J of one batch's vertices, as matrices over the unknowns of their eight cells, in double precision.</summary>
internal sealed unsafe class VertexMatrix<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly OperatorPhases<TLanes> _phases;
    private readonly int _size;
    private readonly byte* _picks;
    private readonly TLanes* _matrix;
    private readonly TLanes* _unit;
    private readonly TLanes* _values;

    public VertexMatrix(MixedBody body, Arena arena)
    {
        _phases = new OperatorPhases<TLanes>(new VertexKernel<TLanes>(body));
        _size = 8 * body.Method.UnknownsPerCell;
        byte* offsets = stackalloc byte[8 * TLanes.Count];
        for (int lane = 0; lane < TLanes.Count; lane++)
        {
            new Span<byte>(offsets + 8 * lane, 8).Fill((byte)lane);
        }

        _picks = LanePermutations<TLanes>.Create(offsets, arena);
        _matrix = arena.TakeUnset<TLanes>(_size * _size);
        _unit = arena.Take<TLanes>(_size);
        _values = arena.TakeUnset<TLanes>(Quarters.ForcesAndMoments);
    }

    /// <summary>Between the component i of the cell a and the component j of the cell b.</summary>
    [MethodImpl(Inline)]
    public double At(int lane, int a, int i, int b, int j) => ((double*)(_matrix + _size * (8 * i + a) + 8 * j + b))[lane];

    /// <summary>Runs the kernel on unit vectors, in which each cell of each lane has an entry of its own.</summary>
    public void Assemble(VertexBatch batch, double factor)
    {
        TLanes weight = TLanes.All(factor);
        batch.Permutations = _picks;
        for (int c = 0; c < 8; c++)
        {
            batch.FirstEntries[c] = c * TLanes.Count;
        }

        new Span<TLanes>(_matrix, _size * _size).Clear();
        for (int unknown = 0; unknown < _size; unknown++)
        {
            _unit[unknown] = TLanes.All(1);
            _phases.TakeJumps(&batch, (byte*)_unit, 8 * sizeof(TLanes), _values);
            _phases.Solve(&batch, _values);
            _phases.SumForces(&batch, _values, 0, (byte*)(_matrix + _size * unknown), 8 * sizeof(TLanes), &weight);
            _phases.SumForces(&batch, _values, 1, (byte*)(_matrix + _size * unknown), 8 * sizeof(TLanes), &weight);
            _unit[unknown] = default;
        }
    }
}
