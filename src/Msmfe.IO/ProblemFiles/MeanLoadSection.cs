using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.Text;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Reads mean_strain and mean_stress of [load].</summary>
internal static class MeanLoadSection
{
    public static Load AddTo(Load load, Table table, FormulaScope scope, Grid grid)
    {
        if (table["mean_strain"] is null && table["mean_stress"] is null)
        {
            return load;
        }

        Entry?[] strains = Components(table["mean_strain"], grid);
        Entry?[] stresses = Components(table["mean_stress"], grid);
        for (int n = 0; n < 6; n++)
        {
            if (strains[n] is { } strain && stresses[n] is { } stress)
            {
                throw stress.Fault($"{stress.Key} is in mean_stress, and also in mean_strain ({strain.Origin}). "
                    + "Each follows from the other, so remove one of them.");
            }
        }

        return load with
        {
            MeanStrain = [.. strains.Select((strain, n) => MeanComponents.EngineeringFactor(n) * (strain?.Number(scope) ?? 0))],
            MeanStress = table["mean_stress"] is null ? null : Array.ConvertAll(stresses, stress => stress?.Number(scope)),
        };
    }

    // By Voigt index; null for those that are not named.
    private static Entry?[] Components(Entry? tensor, Grid grid)
    {
        var components = new Entry?[6];
        if (tensor is null)
        {
            return components;
        }

        if (tensor.Value is not Table { Entries.Count: > 0 } table)
        {
            throw tensor.Fault($"{tensor.Key} must name one or more components, as in {tensor.Key} = {{ xx = 0.01, xy = 0 }}.");
        }

        foreach (Entry entry in table.Entries)
        {
            int index = IndexOf(entry, tensor.Key);
            RequirePeriodic(entry, tensor.Key, MeanComponents.Axes(index), grid);
            components[index] = entry;
        }

        return components;
    }

    private static int IndexOf(Entry entry, string tensor)
    {
        int index = MeanComponents.Names.ToList().IndexOf(entry.Key);
        if (index >= 0)
        {
            return index;
        }

        string remedy = entry.Key is "zy" or "zx" or "yx"
            ? $"The tensor is symmetric, so write {entry.Key[1]}{entry.Key[0]}."
            : $"The components are {Spelling.List(MeanComponents.Names, "and")}.";
        throw entry.Fault($"unknown component {Spelling.Quote(entry.Key)} in {tensor}. {remedy}");
    }

    // Along any other axis, the conditions on its two sides decide the mean strain.
    private static void RequirePeriodic(Entry entry, string tensor, int[] axes, Grid grid)
    {
        string[] open = [.. axes.Where(axis => !grid[axis].IsPeriodic).Select(axis => $"{"xyz"[axis]}")];
        if (open.Length > 0)
        {
            throw entry.Fault($"{tensor} names {entry.Key}, but the grid is not periodic along {Spelling.List(open)}. "
                + $"Add {Spelling.List(open.Select(Spelling.Quote), "and")} to periodic in [grid], "
                + "or remove this component and load those sides with a [[boundary]].");
        }
    }
}
