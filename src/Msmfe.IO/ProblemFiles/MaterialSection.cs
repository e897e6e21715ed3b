using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Elasticity.Problems;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Reads the [[material]] entries. Their values are checked where they are evaluated.</summary>
internal static class MaterialSection
{
    private const string Forms = "young and poisson, lambda and mu, bulk and shear, or stiffness";

    public static Material[] Read(Table top, FormulaScope scope, List<string> warnings)
    {
        Material[] materials = [.. top["material"]?.OneOrMany.Select(entry => ReadOne(entry.Table(Keys.Material), scope)) ?? []];
        if (Array.TrueForAll(materials, material => material.Elasticity is null))
        {
            throw MsmfeException.BadInput(
                materials.Length > 0 ? materials[0].Origin : top.Origin,
                $"there is no solid material. Add a [[material]] with {Forms}.");
        }

        if (Array.FindLastIndex(materials, material => material.Where is null) is > 0 and int last)
        {
            warnings.Add($"{materials[last].Origin}: this material has no \"where\", so it replaces all those before it. "
                + "Later entries win: put it first, or give it a \"where\".");
        }

        return materials;
    }

    private static Material ReadOne(Table table, FormulaScope scope)
    {
        bool isVoid = table["void"]?.Truth() == true;
        Entry? idle = table.Entries.FirstOrDefault(entry => entry.Key is not ("void" or "where" or "name"));

        // The command line may empty a material of the file.
        if (isVoid && idle is not null && !table["void"]!.IsOverride)
        {
            throw idle.Fault($"a void has no {idle.Key}. Remove it, or remove void = true.");
        }

        return new Material(isVoid ? null : ReadElasticity(table, scope))
        {
            Origin = table.Origin,
            Name = table["name"] is { } name && !name.Is("") ? name.Label() : null,
            Where = table["where"]?.Formula(scope),
            Density = table["density"]?.Formula(scope),
            Expansion = table["expansion"]?.Formula(scope),
            Biot = table["biot"]?.Formula(scope),
        };
    }

    private static ElasticLaw ReadElasticity(Table table, FormulaScope scope)
    {
        List<Entry> given = table.Present("young", "poisson", "lambda", "mu", "bulk", "shear", "stiffness");
        (ElasticityForm form, string[] keys) = given.FirstOrDefault()?.Key switch
        {
            null => throw table.Fault($"this material has no elastic constants. Give {Forms}; or write void = true."),
            "young" or "poisson" => (ElasticityForm.YoungPoisson, new[] { "young", "poisson" }),
            "lambda" or "mu" => (ElasticityForm.LambdaMu, ["lambda", "mu"]),
            "bulk" or "shear" => (ElasticityForm.BulkShear, ["bulk", "shear"]),
            _ => (ElasticityForm.Stiffness, ["stiffness"]),
        };
        if (given.Find(entry => !keys.Contains(entry.Key)) is { } stray)
        {
            throw stray.Fault($"{stray.Key} cannot stand beside {given[0].Key}. Give just one of: {Forms}.");
        }

        if (given.Count < keys.Length)
        {
            throw given[0].Fault(
                $"{given[0].Key} needs {keys.First(key => table[key] is null)} beside it. Add it to this material.");
        }

        const string Matrix = "six rows of six values, in the order xx, yy, zz, yz, xz, xy";
        IEnumerable<Entry> constants = form == ElasticityForm.Stiffness
            ? given[0].Items(6, Matrix).SelectMany(row => (row with { Key = "each row of stiffness" }).Items(6, "six values"))
            : keys.Select(key => table[key]!);
        return new ElasticLaw(form, [.. constants.Select(entry => entry.Formula(scope))]);
    }
}
