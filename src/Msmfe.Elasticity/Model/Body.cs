using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Model;

/// <summary>
/// One rank's share of a model, as any discretization needs it: its solid cells, their sizes and materials, and the conditions
/// on their faces. Each part is a type of its own, and code that needs only one takes only that.
/// </summary>
internal class Body
{
    // Three displacements and three rotations.
    private const int MostComponents = 6;

    /// <summary>Collective.</summary>
    /// <param name="isSolid">By place, ghosts included.</param>
    public Body(Problem problem, Block block, FieldSamples fields, MaterialMap materials, ReadOnlySpan<bool> isSolid)
    {
        Problem = problem;
        Fields = fields;
        Materials = materials;
        Cells = new CellNumbering(block, isSolid, MostComponents);
        Sizes = new CellSizes(block.Grid);
        Boundary = new BoundaryFaces(problem.Boundaries, Cells, fields);
        Units = new Units(Sizes.Unit, materials.MeanModulus);
    }

    /// <summary>Shares the parts of another.</summary>
    protected Body(Body other)
    {
        Problem = other.Problem;
        Fields = other.Fields;
        Materials = other.Materials;
        Cells = other.Cells;
        Sizes = other.Sizes;
        Boundary = other.Boundary;
        Units = other.Units;
    }

    /// <summary>What it was built from.</summary>
    public Problem Problem { get; }

    /// <summary>Cells that were left out count as voids.</summary>
    public CellNumbering Cells { get; }

    public CellSizes Sizes { get; }

    public FieldSamples Fields { get; }

    public MaterialMap Materials { get; }

    public BoundaryFaces Boundary { get; }

    public Units Units { get; }

    public Block Block => Cells.Block;

    public Grid Grid => Cells.Grid;

    public ICommunicator World => Cells.World;

    [MethodImpl(Inline)]
    public ref readonly CellMaterial MaterialOf(Index3 cell) => ref Materials.At(Block.Padded.Offset(cell));

    /// <summary>Collective. The same body less some cells, which are marked by place on their owners.</summary>
    public Body Without(bool[] leftOut)
    {
        bool[] isSolid = new bool[leftOut.Length];
        foreach ((_, int place, _) in Cells.Owned)
        {
            isSolid[place] = !leftOut[place];
        }

        Block.CreateHalo(null, sizeof(bool)).Update<bool>(isSolid);
        return new Body(Problem, Block, Fields, Materials, isSolid);
    }
}
