using Msmfe.Geometry;
using Msmfe.Parallel;
using Msmfe.Problems;

namespace Msmfe.Model;

/// <summary>
/// The solid cells of one block and its ghosts, numbered with x fastest. Vectors hold one entry for each, so that work
/// and memory follow the solid and not the box.
/// </summary>
internal sealed class Body
{
    private readonly double[][] _halfWidths = new double[3][];

    /// <summary>Collective.</summary>
    /// <param name="leftOut">By place: cells to treat as voids.</param>
    public Body(
        Problem problem, Block block, FieldSamples fields, MaterialMap materials, BoundaryMap boundary, bool[]? leftOut = null)
    {
        (Problem, Block, Fields, Materials, Boundary) = (problem, block, fields, materials, boundary);
        EntryAt = new int[block.Padded.Count];
        ReadOnlySpan<CellMaterial> kinds = materials.Kinds;
        var ghosts = new List<int>();
        CellBox padded = block.Padded;
        for (int k = padded.Start.Z, place = 0; k < padded.End.Z; k++)
        {
            for (int j = padded.Start.Y; j < padded.End.Y; j++)
            {
                for (int i = padded.Start.X; i < padded.End.X; i++, place++)
                {
                    bool solid = !kinds[materials.KindAt[place]].IsVoid && (leftOut is null || !leftOut[place]);
                    EntryAt[place] = solid ? Count++ : -1;
                    if (solid && !block.Owned.Contains(new Index3(i, j, k)))
                    {
                        ghosts.Add(EntryAt[place]);
                    }
                }
            }
        }

        foreach (ref readonly CellMaterial kind in kinds)
        {
            HasAnisotropicCells |= kind.Voigt is not null;
        }

        Ghosts = [.. ghosts];
        SolidCells = World.Sum((long)OwnedCount);
        Halo = block.CreateHalo(EntryAt, 6 * sizeof(double));
        (Units, Contrast) = ChooseUnits();
        for (int d = 0; d < 3; d++)
        {
            GridAxis axis = Grid[d];
            _halfWidths[d] = new double[axis.Cells + 2];
            for (int cell = -1; cell <= axis.Cells; cell++)
            {
                _halfWidths[d][cell + 1] = axis.Wrap(cell) < 0 ? 0 : axis.Widths[axis.Wrap(cell)] / (2 * Units.Length);
            }
        }

        OuterCorners = Model.OuterCorners.Find(this);
    }

    public Problem Problem { get; }

    public Block Block { get; }

    public FieldSamples Fields { get; }

    public MaterialMap Materials { get; }

    public BoundaryMap Boundary { get; }

    public Grid Grid => Block.Grid;

    public ICommunicator World => Block.World;

    /// <summary>By place in the padded block: the cell's entry in vectors, or -1 if it is not solid.</summary>
    public int[] EntryAt { get; }

    /// <summary>The entries of a vector, ghosts included.</summary>
    public int Count { get; }

    public int[] Ghosts { get; }

    public int OwnedCount => Count - Ghosts.Length;

    /// <summary>Over all ranks.</summary>
    public long SolidCells { get; }

    /// <summary>On any rank. Cells that were left out count as voids.</summary>
    public bool HasVoids => SolidCells < Grid.Cells.Product;

    public Halo Halo { get; }

    public Units Units { get; }

    /// <summary>The greatest shear modulus over the least, on all ranks.</summary>
    public double Contrast { get; }

    /// <summary>By place: see <see cref="Model.OuterCorners"/>.</summary>
    public ushort[] OuterCorners { get; }

    /// <summary>On this rank, its ghosts included.</summary>
    public bool HasAnisotropicCells { get; }

    public int UnknownsPerCell => Problem.Method == Method.Msmfe0 ? 6 : 3;

    public bool HasSprings => Problem is { Method: Method.Msmfe0, Coupling: RotationCoupling.Stabilized };

    [MethodImpl(Inline)]
    public int EntryOf(Index3 cell) => EntryAt[Block.Padded.Offset(cell)];

    [MethodImpl(Inline)]
    public ref readonly CellMaterial MaterialOf(Index3 cell) => ref Materials.At(Block.Padded.Offset(cell));

    /// <summary>In the solver's units; zero outside the grid.</summary>
    [MethodImpl(Inline)]
    public double HalfWidth(int axis, int cell) => _halfWidths[axis][cell + 1];

    /// <summary>The solid cells of a box within the padded block, in the order of their entries.</summary>
    public SolidCells SolidIn(CellBox box) => new(EntryAt, Block.Padded, box);

    /// <summary>Collective. The same body less some cells, which are marked by place on their owners.</summary>
    public Body Without(bool[] leftOut)
    {
        for (int place = 0; place < leftOut.Length; place++)
        {
            leftOut[place] |= EntryAt[place] < 0;
        }

        Block.CreateHalo(null, sizeof(bool)).Update<bool>(leftOut);
        return new Body(Problem, Block, Fields, Materials, Boundary, leftOut);
    }

    private (Units, double Contrast) ChooseUnits()
    {
        Span<double> extremes = [0, 0];
        foreach (ref readonly CellMaterial kind in Materials.Kinds)
        {
            if (!kind.IsVoid)
            {
                (extremes[0], extremes[1]) = (Math.Max(extremes[0], kind.Shear), Math.Max(extremes[1], 1 / kind.Shear));
            }
        }

        World.AllReduce(extremes, Reduction.Max);
        Vec3 mean = new(Grid.X.Length / Grid.X.Cells, Grid.Y.Length / Grid.Y.Cells, Grid.Z.Length / Grid.Z.Cells);
        double length = mean.X * Math.Cbrt(mean.Y / mean.X * (mean.Z / mean.X));
        return (new Units(length, SolidCells == 0 ? 1 : Math.Sqrt(extremes[1] / extremes[0])), extremes[0] * extremes[1]);
    }
}
