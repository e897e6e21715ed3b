using Msmfe.Formulas;
using Msmfe.Geometry;
using Msmfe.Problems;

namespace Msmfe.Model;

/// <summary>Which rule governs each component of each solid face on the grid's sides, for a block and its ghosts.</summary>
internal sealed class BoundaryMap
{
    private readonly CellBox[] _cells = new CellBox[6];
    private readonly int[][] _rules = new int[6][];
    private readonly byte[][] _held = new byte[6][];

    /// <summary>Does not communicate.</summary>
    public BoundaryMap(Problem problem, Block block, FieldSamples fields, MaterialMap materials)
    {
        FacesByRule = new long[problem.Boundaries.Count];
        foreach (Side side in Sides.All)
        {
            CellBox box = _cells[(int)side] = block.Grid[side.Axis()].IsPeriodic ? default : block.AlongSide(block.Inside, side);
            _held[(int)side] = new byte[box.Count];
            _rules[(int)side] = new int[3 * box.Count];
            Array.Fill(_rules[(int)side], -1);
        }

        PointBatch batch = fields.NewBatch();
        double[] applies = new double[PointBatch.Capacity];
        for (int index = 0; index < problem.Boundaries.Count; index++)
        {
            BoundaryRule rule = problem.Boundaries[index];
            IEnumerable<Index3> solid = CellsOn(rule.Side).Cells().Where(cell => !materials.At(block.Padded.Offset(cell)).IsVoid);
            foreach (Index3[] cells in solid.Chunk(PointBatch.Capacity))
            {
                if (rule.Where is not null)
                {
                    batch.Clear();
                    Array.ForEach(cells, cell => fields.Add(batch, cell, Vec3.Along(rule.Side.Axis(), rule.Side.Sign())));
                    rule.Where.Evaluate(batch, applies);
                }

                for (int n = 0; n < cells.Length; n++)
                {
                    if (rule.Where is null || applies[n] != 0)
                    {
                        Apply(rule, index, cells[n]);
                    }
                }
            }
        }
    }

    /// <summary>How many of this rank's faces, ghosts' included, each rule selected.</summary>
    public long[] FacesByRule { get; }

    /// <summary>The cells whose face lies on the side; none for a periodic side.</summary>
    public CellBox CellsOn(Side side) => _cells[(int)side];

    /// <summary>
    /// Bit i is set if the displacement's component i is prescribed on the cell's face. Any cell may be asked for.
    /// </summary>
    [MethodImpl(Inline)]
    public int Held(Index3 cell, Side face) =>
        _cells[(int)face].Contains(cell) ? _held[(int)face][_cells[(int)face].Offset(cell)] : 0;

    /// <summary>The index of the governing rule, or -1 for zero traction. The cell must be on the side.</summary>
    public int Rule(Index3 cell, Side side, int component) => _rules[(int)side][3 * _cells[(int)side].Offset(cell) + component];

    private void Apply(BoundaryRule rule, int index, Index3 cell)
    {
        int side = (int)rule.Side, face = _cells[side].Offset(cell);
        FacesByRule[index]++;
        for (int i = 0; i < 3; i++)
        {
            if (rule.Components[i] is { } condition)
            {
                _rules[side][3 * face + i] = index;
                _held[side][face] = (byte)(_held[side][face] & ~(1 << i) | (condition.IsDisplacement ? 1 << i : 0));
            }
        }
    }
}
