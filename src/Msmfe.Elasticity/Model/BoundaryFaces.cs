using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Model;

/// <summary>A face of the solid that some rule has selected, with the condition on each of its components.</summary>
/// <param name="Rules">By component: the index of the rule that governs it, or <see cref="NoRule"/>.</param>
/// <param name="Held">Bit i is set if the condition on component i prescribes the displacement.</param>
internal readonly record struct BoundaryFace(Index3 Cell, Side Side, Index3 Rules, int Held)
{
    /// <summary>No rule sets the component, so it is free of traction.</summary>
    public const int NoRule = -1;

    public bool Holds(int component) => ((Held >> component) & 1) == 1;
}

/// <summary>
/// The faces of the solid that have a boundary condition, for a block and its ghosts. Every other face of the solid is free of
/// traction. Only <see cref="Candidates"/> knows where a rule looks for its faces.
/// </summary>
internal sealed class BoundaryFaces
{
    private readonly FaceNumbering _numbering;
    private readonly CellBox _owned;

    /// <summary>Does not communicate.</summary>
    public BoundaryFaces(IReadOnlyList<BoundaryRule> rules, CellNumbering cells, FieldSamples fields)
    {
        List<CellFace>[] selected = [.. rules.Select(rule => Select(rule, cells, fields))];
        _numbering = new FaceNumbering(cells.Block, selected.SelectMany(faces => faces));
        _owned = cells.Block.Owned;
        FacesByRule = Array.ConvertAll(selected, faces => (long)faces.Count);
        var noRules = new Index3(BoundaryFace.NoRule, BoundaryFace.NoRule, BoundaryFace.NoRule);
        Faces = Array.ConvertAll(_numbering.Faces, face => new BoundaryFace(face.Cell, face.Side, noRules, Held: 0));
        for (int rule = 0; rule < rules.Count; rule++)
        {
            foreach ((Index3 cell, Side side) in selected[rule])
            {
                Apply(rules[rule], rule, ref Faces[NumberOf(cell, side)]);
            }
        }
    }

    /// <summary>By number, the ghosts' faces included.</summary>
    public BoundaryFace[] Faces { get; }

    /// <summary>Those of this rank's own cells.</summary>
    public IEnumerable<BoundaryFace> Owned => Faces.Where(face => _owned.Contains(face.Cell));

    /// <summary>How many of this rank's faces, ghosts' included, each rule selected.</summary>
    public long[] FacesByRule { get; }

    /// <inheritdoc cref="FaceNumbering.SidesAt"/>
    public byte[] SidesAt => _numbering.SidesAt;

    /// <inheritdoc cref="FaceNumbering.NumberOf"/>
    [MethodImpl(Inline)]
    public int NumberOf(Index3 cell, Side side) => _numbering.NumberOf(cell, side);

    /// <summary><see cref="BoundaryFace.Held"/>, for any face of any cell.</summary>
    [MethodImpl(Inline)]
    public int Held(Index3 cell, Side side) => NumberOf(cell, side) is >= 0 and int number ? Faces[number].Held : 0;

    /// <summary>One of <see cref="BoundaryFace.Rules"/>, for any face of any cell.</summary>
    public int Rule(Index3 cell, Side side, int component) =>
        NumberOf(cell, side) is >= 0 and int number ? Faces[number].Rules[component] : BoundaryFace.NoRule;

    // The faces among which the rule's `where` chooses.
    private static List<CellFace> Candidates(BoundaryRule rule, CellNumbering cells)
    {
        var faces = new List<CellFace>();
        if (!cells.Grid[rule.Side.Axis()].IsPeriodic)
        {
            foreach ((Index3 cell, _, _) in cells.SolidIn(cells.Block.AlongSide(cells.Block.Inside, rule.Side)))
            {
                faces.Add(new CellFace(cell, rule.Side));
            }
        }

        return faces;
    }

    private static List<CellFace> Select(BoundaryRule rule, CellNumbering cells, FieldSamples fields)
    {
        List<CellFace> candidates = Candidates(rule, cells);
        if (rule.Where is null)
        {
            return candidates;
        }

        var selected = new List<CellFace>();
        PointBatch batch = fields.NewBatch();
        double[] applies = new double[PointBatch.Capacity];
        foreach (CellFace[] faces in candidates.Chunk(PointBatch.Capacity))
        {
            batch.Clear();
            Array.ForEach(faces, face => fields.Add(batch, face.Cell, Vec3.Along(face.Side.Axis(), face.Side.Sign())));
            rule.Where.Evaluate(batch, applies);
            selected.AddRange(faces.Where((_, n) => applies[n] != 0));
        }

        return selected;
    }

    private static void Apply(BoundaryRule rule, int index, ref BoundaryFace face)
    {
        for (int i = 0; i < 3; i++)
        {
            if (rule.Components[i] is { } condition)
            {
                int held = condition.IsDisplacement ? face.Held | (1 << i) : face.Held & ~(1 << i);
                face = face with { Rules = face.Rules.With(i, index), Held = held };
            }
        }
    }
}
