using System.Diagnostics;
using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Model;

/// <summary>
/// The faces of the solid that have a boundary condition, for a block and its ghosts. Every other face of the solid is free of
/// traction. Only <see cref="FaceSelection"/> knows where a rule looks for its faces.
/// </summary>
internal sealed class BoundaryFaces
{
    private readonly IReadOnlyList<BoundaryRule> _rules;
    private readonly FaceNumbering _numbering;
    private readonly CellBox _owned;
    private readonly int[] _firstRules;

    // At 3·(the entry's first rule) + component: the area on which the entry governs that component, on all ranks.
    private readonly double[] _areas;

    /// <summary>Collective.</summary>
    /// <param name="candidatesOf">The cells among whose faces a rule's conditions choose.</param>
    public BoundaryFaces(
        IReadOnlyList<BoundaryRule> rules, CellNumbering cells, FieldSamples fields,
        Func<BoundaryRule, List<Index3>> candidatesOf)
    {
        _rules = rules;
        _owned = cells.Block.Owned;
        _firstRules = rules.FirstRules();
        List<Index3>[] candidates = [.. rules.Select(candidatesOf)];
        List<Index3>[] selected =
            cells.World.Together(() => rules.Select((rule, n) => FaceSelection.Choose(rule, candidates[n], fields)).ToArray());
        _numbering = new FaceNumbering(cells.Block, FacesOf(selected));
        SidesAt = _numbering.SidesAt;
        FacesByRule = Array.ConvertAll(selected, faces => (long)faces.Count);
        var noRules = new Index3(BoundaryFace.NoRule, BoundaryFace.NoRule, BoundaryFace.NoRule);
        Faces = Array.ConvertAll(_numbering.Faces, face => new BoundaryFace(face.Cell, face.Side, noRules, Held: 0));
        for (int rule = 0; rule < rules.Count; rule++)
        {
            foreach (Index3 cell in selected[rule])
            {
                Apply(rule, ref Faces[NumberOf(cell, rules[rule].Side)]);
            }
        }

        cells.World.Together(() => AttachSprings(cells.Grid, fields));
        _areas = MeasureAreas(cells);
    }

    /// <summary>By number, the ghosts' faces included.</summary>
    public BoundaryFace[] Faces { get; }

    /// <summary>Those of this rank's own cells.</summary>
    public IEnumerable<BoundaryFace> Owned => Faces.Where(face => _owned.Contains(face.Cell));

    /// <summary>How many of this rank's faces, ghosts' included, each rule selected.</summary>
    public long[] FacesByRule { get; }

    /// <summary>By place: a bit for each face of the cell that has a condition, or is the wall of a sealed pore.</summary>
    public byte[] SidesAt { get; private set; }

    /// <summary>The walls get no numbers, since their load follows from the pore beyond them.</summary>
    public void MarkWalls(CellNumbering cells, Pores pores)
    {
        SidesAt = [.. SidesAt];
        foreach ((Index3 cell, int place, _) in cells.SolidIn(cells.Block.Padded))
        {
            for (Side side = Side.XMinus; side <= Side.ZPlus; side++)
            {
                SidesAt[place] |= (byte)(pores.Beyond(cell, side) < 0 ? 0 : 1 << (int)side);
            }
        }
    }

    /// <inheritdoc cref="FaceNumbering.NumberOf"/>
    [MethodImpl(Inline)]
    public int NumberOf(Index3 cell, Side side) => _numbering.NumberOf(cell, side);

    /// <summary><see cref="BoundaryFace.Held"/>, for any face of any cell.</summary>
    [MethodImpl(Inline)]
    public int Held(Index3 cell, Side side) => NumberOf(cell, side) is >= 0 and int number ? Faces[number].Held : 0;

    /// <summary><see cref="BoundaryFace.Fixed"/>, for any face of any cell.</summary>
    public int Fixed(Index3 cell, Side side) => NumberOf(cell, side) is >= 0 and int number ? Faces[number].Fixed : 0;

    /// <summary><see cref="BoundaryFace.Give"/>, for any face of any cell.</summary>
    public Vec3 Give(Index3 cell, Side side) => NumberOf(cell, side) is >= 0 and int number ? Faces[number].Give : default;

    /// <summary>One of <see cref="BoundaryFace.Rules"/>, for any face of any cell.</summary>
    public int Rule(Index3 cell, Side side, int component) =>
        NumberOf(cell, side) is >= 0 and int number ? Faces[number].Rules[component] : BoundaryFace.NoRule;

    /// <summary>The index of the first rule of the same entry.</summary>
    public int EntryOf(int rule) => _firstRules[rule];

    /// <summary>On all ranks: the area on which the rule's entry governs a component.</summary>
    public double Area(int rule, int component) => _areas[3 * EntryOf(rule) + component];

    /// <summary>The displacement or the traction that a rule puts on its faces in a load case; null for none.</summary>
    public Formula? ValueOnFaces(LoadCase loadCase, int rule, int component) => _rules[rule].Components[component]?.Kind switch
    {
        ConditionKind.Traction or ConditionKind.Displacement => loadCase.BoundaryValues[rule][component],
        ConditionKind.Force when Area(rule, component) > 0 => loadCase.BoundaryValues[rule][component]! / Area(rule, component),
        ConditionKind.Force or ConditionKind.Spring or null => null,
        _ => throw new UnreachableException(),
    };

    private IEnumerable<CellFace> FacesOf(List<Index3>[] cellsByRule)
    {
        for (int rule = 0; rule < cellsByRule.Length; rule++)
        {
            foreach (Index3 cell in cellsByRule[rule])
            {
                yield return new CellFace(cell, _rules[rule].Side);
            }
        }
    }

    // A spring holds its component only once its stiffness is known not to be zero.
    private void Apply(int rule, ref BoundaryFace face)
    {
        for (int i = 0; i < 3; i++)
        {
            if (_rules[rule].Components[i] is { } condition)
            {
                int held = condition.IsDisplacement ? face.Held | (1 << i) : face.Held & ~(1 << i);
                face = face with { Rules = face.Rules.With(i, rule), Held = held };
            }
        }
    }

    private void AttachSprings(Grid grid, FieldSamples fields)
    {
        for (int rule = 0; rule < _rules.Count; rule++)
        {
            for (int i = 0; i < 3; i++)
            {
                if (_rules[rule].Components[i] is { Kind: ConditionKind.Spring } spring)
                {
                    AttachSprings(rule, i, spring.Value, grid, fields);
                }
            }
        }
    }

    private void AttachSprings(int rule, int component, Formula stiffness, Grid grid, FieldSamples fields)
    {
        PointBatch batch = fields.NewBatch();
        double[] values = new double[PointBatch.Capacity];
        Side side = _rules[rule].Side;
        IEnumerable<int> governed = Enumerable.Range(0, Faces.Length).Where(face => Faces[face].Rules[component] == rule);
        foreach (int[] numbers in governed.Chunk(PointBatch.Capacity))
        {
            batch.Clear();
            Array.ForEach(numbers, number => fields.Add(batch, Faces[number].Cell, Vec3.Along(side.Axis(), side.Sign())));
            stiffness.Evaluate(batch, values);
            for (int n = 0; n < numbers.Length; n++)
            {
                ref BoundaryFace face = ref Faces[numbers[n]];
                if (values[n] < 0)
                {
                    Vec3 near = grid.Centre(grid.Wrap(face.Cell));
                    throw MsmfeException.BadInput(_rules[rule].Origin, new NegativeSpring(values[n], near));
                }

                if (double.IsFinite(1 / values[n]))
                {
                    face = face with { Held = face.Held | (1 << component), Give = face.Give.With(component, 1 / values[n]) };
                }
            }
        }
    }

    private double[] MeasureAreas(CellNumbering cells)
    {
        double[] areas = new double[3 * _rules.Count];
        foreach (BoundaryFace face in Faces)
        {
            for (int i = 0; i < 3; i++)
            {
                if (face.Rules[i] != BoundaryFace.NoRule && _owned.Contains(face.Cell))
                {
                    areas[3 * EntryOf(face.Rules[i]) + i] += cells.Grid.FaceArea(face.Cell, face.Side.Axis());
                }
            }
        }

        cells.World.AllReduce(areas, Reduction.Sum);
        return areas;
    }
}
