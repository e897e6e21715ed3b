using Msmfe.Core.Connectivity;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Model;

/// <summary>Some pores that hold no pressure.</summary>
/// <param name="FirstKey">Of the first one's first cell.</param>
internal readonly record struct OpenPores(long Count, long FirstKey);

/// <summary>
/// The trapped fluid of a body. A wet cell holds a fluid, or a piece of solid that was left out. Wet cells that faces join form a
/// pore, if some hold a fluid. A pore is sealed unless it meets a void, or a side whose normal displacement is not prescribed.
/// Arrays about pores cover the sealed ones that reach into this rank's padded block.
/// </summary>
internal sealed class Pores
{
    private readonly SharedSums _sums;

    /// <summary>Collective.</summary>
    /// <param name="isWet">By place, ghosts included.</param>
    public Pores(IReadOnlyList<BoundaryRule> rules, CellNumbering solid, FieldSamples fields, MaterialMap materials, bool[] isWet)
    {
        Block block = solid.Block;
        Cells = new CellNumbering(block, isWet, 1);
        OnSides = new BoundaryFaces(rules, Cells, fields, rule => FaceSelection.OnItsSide(rule, Cells));
        var pieces = new Pieces(Cells);
        bool[] isSealed = FindSealed(pieces, solid, materials);
        long[] keyAt = Array.ConvertAll(
            pieces.FragmentAt, fragment => fragment >= 0 && isSealed[fragment] ? pieces.Fragments.Keys[fragment] : -1);
        block.CreateHalo(null, sizeof(long)).Update<long>(keyAt);
        Keys = [.. keyAt.Where(key => key >= 0).Distinct().Order()];
        PoreAt = Array.ConvertAll(keyAt, key => key < 0 ? -1 : Array.BinarySearch(Keys, key));
        _sums = new SharedSums(block, Keys);
        TotalCount = block.World.Sum((long)IsFirst.Count(isFirst => isFirst));
        Volumes = Integrate((_, _) => 1);
        Compliances = Integrate((place, _) => 3 * materials.At(place).Bulk);
    }

    /// <summary>The wet cells.</summary>
    public CellNumbering Cells { get; }

    /// <summary>The wet cells' faces on the sides of the grid that have a boundary condition.</summary>
    public BoundaryFaces OnSides { get; }

    /// <summary>By place: the sealed pore, or -1.</summary>
    public int[] PoreAt { get; }

    /// <summary>Of each pore's first cell, whatever the partition.</summary>
    public long[] Keys { get; }

    public int Count => Keys.Length;

    /// <summary>Of the sealed pores on all ranks.</summary>
    public long TotalCount { get; }

    /// <inheritdoc cref="SharedSums.IsFirst"/>
    public bool[] IsFirst => _sums.IsFirst;

    public double[] Volumes { get; }

    /// <summary>Σ V/K: the volume that the fluid loses under a unit pressure.</summary>
    public double[] Compliances { get; }

    public OpenPores OpenToVoids { get; private set; }

    public OpenPores OpenAtSides { get; private set; }

    /// <summary>The sealed pore beyond a face, or -1.</summary>
    [MethodImpl(Inline)]
    public int Beyond(Index3 cell, Side side)
    {
        Index3 next = cell.Step(side.Axis(), side.Sign());
        return Cells.Block.Padded.Contains(next) ? PoreAt[Cells.Block.Padded.Offset(next)] : -1;
    }

    /// <inheritdoc cref="SharedSums.Sum"/>
    public void Sum(double[] shares) => _sums.Sum(shares);

    /// <summary>Collective. By pore: the integral of a value that follows from a wet cell's place and entry.</summary>
    public double[] Integrate(Func<int, int, double> value)
    {
        double[] sums = new double[Count];
        foreach ((Index3 cell, int place, int entry) in Cells.Owned)
        {
            if (PoreAt[place] >= 0)
            {
                Vec3 widths = Cells.Grid.Widths(cell);
                sums[PoreAt[place]] += widths.X * widths.Y * widths.Z * value(place, entry);
            }
        }

        Sum(sums);
        return sums;
    }

    /// <summary>This rank's own faces by which a sealed pore meets a side.</summary>
    public IEnumerable<(BoundaryFace Face, int Pore)> Lids() =>
        OnSides.Owned.Select(face => (face, PoreAt[Cells.Block.Padded.Offset(face.Cell)])).Where(lid => lid.Item2 >= 0);

    // By fragment.
    private bool[] FindSealed(Pieces pieces, CellNumbering solid, MaterialMap materials)
    {
        Fragments fragments = pieces.Fragments;
        bool[] hasFluid = new bool[fragments.Count];
        bool[] meetsVoid = new bool[fragments.Count];
        bool[] meetsSide = new bool[fragments.Count];
        CellBox inside = Cells.Block.Inside;
        foreach ((Index3 cell, int place, _) in Cells.Owned)
        {
            int fragment = pieces.FragmentAt[place];
            hasFluid[fragment] |= materials.At(place).IsVoid;
            for (Side side = Side.XMinus; side <= Side.ZPlus; side++)
            {
                Index3 next = cell.Step(side.Axis(), side.Sign());
                if (inside.Contains(next))
                {
                    meetsVoid[fragment] |= Cells.EntryOf(next) < 0 && solid.EntryOf(next) < 0;
                }
                else
                {
                    meetsSide[fragment] |= ((OnSides.Fixed(cell, side) >> side.Axis()) & 1) == 0;
                }
            }
        }

        bool[] isPore = fragments.AnyInSet(fragment => hasFluid[fragment]);
        bool[] toVoid = fragments.AnyInSet(fragment => meetsVoid[fragment]);
        bool[] atSide = fragments.AnyInSet(fragment => meetsSide[fragment]);
        OpenPores Open(bool[] leaks)
        {
            (long count, long key) = pieces.Find(fragment => isPore[fragment] && leaks[fragment]);
            return new OpenPores(count, key);
        }

        OpenToVoids = Open(toVoid);
        OpenAtSides = Open(atSide);
        return fragments.Each(fragment => isPore[fragment] && !toVoid[fragment] && !atSide[fragment]);
    }
}
