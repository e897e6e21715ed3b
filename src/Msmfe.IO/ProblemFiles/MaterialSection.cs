using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Elasticity.Problems;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Reads the [[material]] entries. Their values are checked where they are evaluated.</summary>
internal static class MaterialSection
{
    private const string Forms = "young and poisson, lambda and mu, bulk and shear, or stiffness";
    private const string Turns = "{ euler = [phi1, Phi, phi2] }, { quaternion = [w, x, y, z] } or { axis = [x, y, z] }";

    private static readonly Keys OrientationKeys = new("orientation", "euler", "quaternion", "axis");

    public static Material[] Read(Table top, FormulaScope scope, List<string> warnings)
    {
        Table[] tables = [.. top["material"]?.OneOrMany.Select(entry => entry.Table(Keys.Material)) ?? []];
        bool conducts = Array.Exists(tables, table => table["conductivity"] is not null);
        Material[] materials = Array.ConvertAll(tables, table => ReadOne(table, scope, conducts, warnings));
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

    /// <summary>Refuses a material that only conducts.</summary>
    public static void RequireElasticity(IReadOnlyList<Material> materials)
    {
        if (materials.FirstOrDefault(material => material.Elasticity?.IsAbsent == true) is { } conductor)
        {
            throw MsmfeException.BadInput(
                conductor.Origin,
                $"this material has no elastic constants, which only the effective conductivity can do without. Give {Forms}.");
        }
    }

    private static Material ReadOne(Table table, FormulaScope scope, bool anyConducts, List<string> warnings)
    {
        bool isVoid = table["void"]?.Truth() == true;
        Entry? idle = table.Entries.FirstOrDefault(entry => entry.Key is not ("void" or "where" or "name"));

        // The command line may empty a material of the file.
        if (isVoid && idle is not null && !table["void"]!.IsOverride)
        {
            throw idle.Fault($"a void has no {idle.Key}. Remove it, or remove void = true.");
        }

        Entry? expansion = table["expansion"];
        var material = new Material(isVoid ? null : ReadElasticity(table, scope, anyConducts))
        {
            Origin = table.Origin,
            Name = table["name"] is { } name && !name.Is("") ? name.Label() : null,
            Where = table["where"]?.Formula(scope),
            Density = table["density"]?.Formula(scope),
            Expansion = IsList(expansion) ? null : expansion?.Formula(scope),
            ExpansionAlongAxes = IsList(expansion) && !isVoid ? OneOrThree(expansion!, "x, y, z", scope) : null,
            Biot = table["biot"]?.Formula(scope),
            Conductivity = ReadDiagonal(table["conductivity"], scope),
            Mobility = ReadDiagonal(table["mobility"], scope),
            Storage = table["storage"]?.Formula(scope),
        };
        if (isVoid || table["orientation"] is not { } entry)
        {
            return material;
        }

        Orientation orientation = ReadOrientation(entry, scope);
        if (material is { Elasticity.IsIsotropic: true, ExpansionAlongAxes: null }
            && !IsList(table["conductivity"]) && !IsList(table["mobility"]))
        {
            warnings.Add($"{entry.Origin}: orientation has no effect, because this material is the same in all directions. "
                + "Give it three values of young, expansion, conductivity or mobility, or a stiffness; or remove orientation.");
            return material;
        }

        return material with { Orientation = orientation };
    }

    private static bool IsList(Entry? entry) => entry?.Value is List<Entry>;

    private static Formula[] OneOrThree(Entry entry, string order, FormulaScope scope) => IsList(entry)
        ? [.. entry.Items(3, $"one value, or three in the order {order}").Select(item => item.Formula(scope))]
        : [.. Enumerable.Repeat(entry.Formula(scope), 3)];

    private static Formula[]? ReadDiagonal(Entry? entry, FormulaScope scope) =>
        entry is null ? null
        : entry.Value is List<Entry> items && (items.Count is 6 or 9 || items.Exists(IsList)) ? throw entry.Fault(
            $"{entry.Key} cannot be a full tensor, because a flux between two cells sees only the gradient across their face, "
            + "and would give a wrong answer. Give one value, or three along x, y and z; turn the grid to the tensor's axes.")
        : OneOrThree(entry, "x, y, z", scope);

    private static Orientation ReadOrientation(Entry entry, FormulaScope scope)
    {
        Table table = entry.Value is Table ? entry.Table(OrientationKeys) : throw entry.MustBe(Turns);
        if (table.Entries is not [Entry given])
        {
            throw entry.Fault($"orientation takes just one key. Write {Turns}.");
        }

        (OrientationForm form, List<Entry> values) = given.Key switch
        {
            "euler" => (OrientationForm.Euler, given.Items(3, "Bunge's three angles in radians, [phi1, Phi, phi2]")),
            "quaternion" => (OrientationForm.Quaternion, given.Items(4, "a list of four values, [w, x, y, z]")),
            _ => (OrientationForm.Axis, given.Triple()),
        };
        return new Orientation(form, [.. values.Select(value => value.Formula(scope))]);
    }

    private static ElasticLaw ReadOrthotropic(Table table, List<Entry> given, Entry list, FormulaScope scope)
    {
        const string Needs = "an orthotropic material, which takes young = [E_x, E_y, E_z], poisson = [nu_yz, nu_xz, nu_xy] "
            + "and shear = [G_yz, G_xz, G_xy]";
        if (given.Find(entry => entry.Key is not ("young" or "poisson" or "shear")) is { } stray)
        {
            throw stray.Fault($"{stray.Key} cannot stand beside a list for {list.Key}. That makes {Needs}.");
        }

        Formula[] Three(string key, string order) => OneOrThree(
            table[key] ?? throw list.Fault($"a list for {list.Key} makes {Needs}. Add {key}, or give one value."), order, scope);
        return new ElasticLaw(
            ElasticityForm.Orthotropic,
            [.. Three("young", "x, y, z"), .. Three("poisson", "yz, xz, xy"), .. Three("shear", "yz, xz, xy")]);
    }

    private static ElasticLaw ReadElasticity(Table table, FormulaScope scope, bool anyConducts)
    {
        List<Entry> given = table.Present("young", "poisson", "lambda", "mu", "bulk", "shear", "stiffness");

        // Whether it lacks something then depends on what is asked of the problem.
        if (given.Count == 0 && anyConducts)
        {
            return ElasticLaw.Absent;
        }

        if (given.Find(entry => entry.Key is "young" or "poisson" or "shear" && IsList(entry)) is { } list)
        {
            return ReadOrthotropic(table, given, list, scope);
        }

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
