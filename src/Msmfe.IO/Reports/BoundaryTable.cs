using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.ResultFiles;

namespace Msmfe.IO.Reports;

/// <summary>The report's list of boundary conditions.</summary>
internal static class BoundaryTable
{
    public static TextTable Of(Problem problem)
    {
        var rows = new List<IReadOnlyList<string>>();
        foreach (BoundaryRule[] entry in ByEntry(problem.Boundaries, rule => rule.ContinuesEntry))
        {
            // A pressure or a roller differs from side to side.
            string[] conditions = Conditions(entry[0]);
            if (Array.TrueForAll(entry, rule => Conditions(rule).SequenceEqual(conditions)))
            {
                rows.Add([Faces(entry), .. conditions]);
            }
            else
            {
                Array.ForEach(entry, rule => rows.Add([Faces([rule]), .. Conditions(rule)]));
            }
        }

        return new TextTable("Boundary conditions (u displacement, t traction)", ["faces", "x", "y", "z"], rows);
    }

    /// <summary>It has no rows without [flow].</summary>
    public static TextTable OfFluid(Problem problem)
    {
        var rows = new List<IReadOnlyList<string>>();
        foreach (FlowRule[] entry in ByEntry(problem.Flow?.Boundaries ?? [], rule => rule.Faces.ContinuesEntry))
        {
            string[] values = [.. entry.Select(rule => ResultTables.Describe(rule.Value)).Distinct()];
            string key = entry[0].Kind == FlowCondition.Flux ? "outward flux" : "pore pressure";
            rows.Add([Faces([.. entry.Select(rule => rule.Faces)]), $"{key} = {(values is [string only] ? only : "varying")}"]);
        }

        if (problem.Flow is not null)
        {
            rows.Add([rows.Count > 0 ? "all others" : "all", "sealed"]);
        }

        return new TextTable("Boundary conditions of the fluid", ["faces", "condition"], rows);
    }

    // An entry of the problem file has a rule for each of its sides.
    private static IEnumerable<T[]> ByEntry<T>(IReadOnlyList<T> rules, Func<T, bool> continuesEntry)
    {
        for (int first = 0; first < rules.Count;)
        {
            T[] entry = [rules[first], .. rules.Skip(first + 1).TakeWhile(continuesEntry)];
            first += entry.Length;
            yield return entry;
        }
    }

    private static string Faces(BoundaryRule[] rules)
    {
        BoundaryRule first = rules[0];
        string sides = string.Join(' ', rules.Where(rule => !rule.OnSurface).Select(rule => rule.Side.Name()));
        string surface = !Array.Exists(rules, rule => rule.OnSurface) ? ""
            : rules.Length == 1 ? $"surface facing {first.Side.Name()}"
            : "surface";
        string depth = double.IsFinite(first.Depth) ? $"depth {Numbers.Real(first.Depth)}" : "any depth";
        return (first.Name is null ? "" : $"{first.Name}: ") + $"{sides} {surface}".Trim()
            + (first.Depth == 0 ? "" : $", to {depth}")
            + (first.Where is null && first.Outside is null ? "" : ", in part");
    }

    private static string[] Conditions(BoundaryRule rule) => [.. rule.Components.Select(condition =>
        condition is null ? "" : $"{Symbol(condition.Kind)} = {ResultTables.Describe(condition.Value)}")];

    private static string Symbol(ConditionKind kind) => kind switch
    {
        ConditionKind.Displacement => "u",
        ConditionKind.Force => "force",
        ConditionKind.Spring => "spring",
        _ => "t",
    };
}
