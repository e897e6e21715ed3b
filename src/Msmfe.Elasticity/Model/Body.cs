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
        Pores = materials.HasFluid ? new(problem.Boundaries, Cells, fields, materials, WetPlaces(materials, isSolid)) : null;
        Boundary = new(problem.Boundaries, Cells, fields, rule => FaceSelection.Candidates(rule, Cells, Pores?.Cells));
        if (TrapsFluid)
        {
            Boundary.MarkWalls(Cells, Pores!);
        }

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
        Pores = other.Pores;
        Boundary = other.Boundary;
        Units = other.Units;
    }

    /// <summary>What it was built from, or a problem with the same matrix whose loads it has taken.</summary>
    public Problem Problem { get; private set; }

    /// <summary>Cells that were left out count as voids.</summary>
    public CellNumbering Cells { get; }

    public CellSizes Sizes { get; }

    /// <summary>Those of <see cref="Problem"/>.</summary>
    public FieldSamples Fields { get; private set; }

    public MaterialMap Materials { get; }

    public BoundaryFaces Boundary { get; }

    /// <summary>Null on all ranks unless some cell holds a fluid.</summary>
    public Pores? Pores { get; }

    /// <summary>Whether any pore is sealed, on any rank.</summary>
    public bool TrapsFluid => Pores is { TotalCount: > 0 };

    public Units Units { get; }

    public Block Block => Cells.Block;

    public Grid Grid => Cells.Grid;

    public ICommunicator World => Cells.World;

    [MethodImpl(Inline)]
    public ref readonly CellMaterial MaterialOf(Index3 cell) => ref Materials.At(Block.Padded.Offset(cell));

    /// <summary>A body of the same type that shares all parts but these. The problem must have the same matrix.</summary>
    public Body WithLoads(Problem problem, FieldSamples fields)
    {
        var loaded = (Body)MemberwiseClone();
        loaded.Problem = problem;
        loaded.Fields = fields;
        return loaded;
    }

    /// <summary>Becomes like a result of <see cref="WithLoads"/>, for all the parts of a set-up that hold this body.</summary>
    public void TakeLoadsOf(Body loaded)
    {
        Problem = loaded.Problem;
        Fields = loaded.Fields;
    }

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

    private static bool[] WetPlaces(MaterialMap materials, ReadOnlySpan<bool> isSolid)
    {
        bool[] isWet = new bool[isSolid.Length];
        for (int place = 0; place < isWet.Length; place++)
        {
            isWet[place] = !isSolid[place] && materials.At(place).Bulk > 0;
        }

        return isWet;
    }
}
