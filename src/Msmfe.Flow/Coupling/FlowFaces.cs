using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Flow.Diffusion;
using Msmfe.Flow.Findings;

namespace Msmfe.Flow.Coupling;

/// <summary>A face of an owned cell on which the fluid's pressure or flux is prescribed.</summary>
/// <param name="Rule">Its index in <see cref="FlowSettings.Boundaries"/>.</param>
/// <param name="Conductance">From the cell's centre to the face, if the pressure is prescribed. Zero for a flux.</param>
internal readonly record struct FlowFace(Index3 Cell, Side Side, int Entry, int Rule, double Conductance);

/// <summary>The faces of the solid that are not sealed.</summary>
internal sealed class FlowFaces
{
    private readonly FaceNumbering _numbering;

    /// <summary>Collective. Refuses an entry that governs no face.</summary>
    public FlowFaces(Body body, IReadOnlyList<FlowRule> rules, Conductances conductances)
    {
        List<Index3>[] candidates = [.. rules.Select(rule => FaceSelection.Candidates(rule.Faces, body.Cells, wet: null))];
        candidates = [.. candidates.Select(cells => cells.FindAll(body.Block.Owned.Contains))];
        List<Index3>[] chosen = body.World.Together(
            () => rules.Select((rule, n) => FaceSelection.Choose(rule.Faces, candidates[n], body.Fields)).ToArray());
        _numbering = new FaceNumbering(
            body.Block, rules.SelectMany((rule, n) => chosen[n].Select(cell => new CellFace(cell, rule.Faces.Side))));
        All = new FlowFace[_numbering.Faces.Length];
        foreach ((int rule, (BoundaryRule faces, FlowCondition kind, _)) in rules.Index())
        {
            foreach (Index3 cell in chosen[rule])
            {
                double conductance = kind == FlowCondition.Pressure ? conductances.HalfCell(cell, faces.Side.Axis()) : 0;
                All[NumberOf(cell, faces.Side)] = new FlowFace(cell, faces.Side, body.Cells.EntryOf(cell), rule, conductance);
            }
        }

        EntryOfRule = new int[rules.Count];
        for (int rule = 1; rule < rules.Count; rule++)
        {
            EntryOfRule[rule] = EntryOfRule[rule - 1] + (rules[rule].Faces.ContinuesEntry ? 0 : 1);
        }

        BoundaryRule[][] entries =
            [.. rules.Index().GroupBy(at => EntryOfRule[at.Index], at => at.Item.Faces).Select(entry => entry.ToArray())];
        Names = NamesOf(entries);
        Examine(entries, rules, body.World);
    }

    /// <summary>By number.</summary>
    public FlowFace[] All { get; }

    /// <summary>By rule: which of the user's entries with a pressure or a flux it belongs to.</summary>
    public int[] EntryOfRule { get; }

    /// <summary>By such an entry. No two are the same.</summary>
    public IReadOnlyList<string> Names { get; }

    public List<Finding> Warnings { get; } = [];

    /// <summary>A face's number, or −1 if it is sealed.</summary>
    public int NumberOf(Index3 cell, Side side) => _numbering.NumberOf(cell, side);

    private static List<string> NamesOf(BoundaryRule[][] entries)
    {
        HashSet<string> taken = [.. entries.Select(rules => rules[0].Name).OfType<string>()];
        return [.. entries.Select(rules => rules[0].Name ?? Unused(SidesOf(rules)))];

        static string SidesOf(BoundaryRule[] rules) =>
            string.Join(' ', rules.Select(rule => rule.OnSurface ? "surface" : rule.Side.Name()).Distinct());

        string Unused(string name) => Enumerable.Range(1, int.MaxValue)
            .Select(n => n == 1 ? name : FormattableString.Invariant($"{name} ({n})")).First(taken.Add);
    }

    private void Examine(BoundaryRule[][] entries, IReadOnlyList<FlowRule> rules, ICommunicator world)
    {
        long[] faces = new long[entries.Length];
        long[] open = new long[entries.Length];
        foreach (FlowFace face in All)
        {
            faces[EntryOfRule[face.Rule]]++;
            open[EntryOfRule[face.Rule]] += face.Conductance > 0 || rules[face.Rule].Kind == FlowCondition.Flux ? 1 : 0;
        }

        world.AllReduce(faces, Reduction.Sum);
        world.AllReduce(open, Reduction.Sum);
        Warnings.AddRange(
            entries.Where((_, n) => open[n] == 0).Select(entry => new DrainOnTightCells { Origin = entry[0].Origin }));
        if (Array.IndexOf(faces, 0) is >= 0 and int idle)
        {
            throw MsmfeException.BadInput(entries[idle][0].Origin, new FlowBoundaryWithoutFaces()).Everywhere();
        }
    }
}
