using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Verification;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Reads [[case]]. Each case is the whole file, read again with the case's settings.</summary>
internal static class CaseSection
{
    public static List<NamedCase> Read(Table top, FieldFolder folder, Problem problem)
    {
        var cases = new List<NamedCase>();
        var origins = new Dictionary<string, string>(StringComparer.Ordinal);
        foreach (Entry entry in top["case"]?.OneOrMany ?? [])
        {
            Table table = entry.Table(Keys.Case);
            Entry name = table["name"] ?? throw table.Fault("this case has no name. Add one, as in name = \"year 1\".");
            if (!origins.TryAdd(name.Label(), name.Origin))
            {
                throw name.Fault($"another case has this name, at {origins[name.Label()]}. Rename one of them.");
            }

            var unchanged = new NamedCase(name.Label(), table.Origin, problem, problem);
            cases.Add(unchanged.Naming(() => Change(unchanged, top, Apply(table["set"], top), folder)));
        }

        return cases;
    }

    private static Table Apply(Entry? set, Table top)
    {
        var changed = new Table(top.Origin);
        foreach (Entry section in top.Entries)
        {
            changed.Set(section.Key == "case" ? section : section.Copy());
        }

        if (set is not null)
        {
            Apply(set.Value as Table ?? throw set.MustBe("a table, as in set = { \"fields.p.step\" = 74 }"), [], changed);
        }

        return changed;
    }

    // TOML turns a dotted key without quotes into tables. A table in braces is one value, unless it stands for a whole section.
    private static void Apply(Table settings, string[] prefix, Table top)
    {
        foreach (Entry setting in settings.Entries)
        {
            string[] path = [.. prefix, .. Overrides.PathOf(setting.Key)];
            if (path.Contains("") || top.KeyFor(path[0]) == "case")
            {
                throw setting.Fault("each key of set must name a value outside [[case]], as in \"load.pore_pressure\" = 2.");
            }

            if (setting.Value is Table inner && (!inner.IsInline || path.Length == 1))
            {
                Apply(inner, path, top);
            }
            else
            {
                Overrides.Apply(top, path, setting.Origin, (key, _) => setting.AsOverride(key));
            }
        }
    }

    private static NamedCase Change(NamedCase unchanged, Table top, Table changed, FieldFolder folder)
    {
        Problem problem = unchanged.Base;
        Problem read = ProblemSections.Read(changed, folder, []);
        HashSet<string> altered = AlteredNames(top, changed);
        ICellField Shared(ICellField field) =>
            altered.Contains(field.Name) ? field : problem.Fields.First(own => own.Name == field.Name);
        Problem written = read with { Fields = [.. read.Fields.Select(Shared)] };
        if (new MatrixComparison(problem, written).Difference is { } part)
        {
            throw MsmfeException.BadInput("", new MatrixWouldChange(part));
        }

        // A run compares the stopping rule by itself, since a case that was solved more tightly need not be solved again.
        IEnumerable<Entry> shown = changed.Entries.Where(section => section.Key is not ("case" or "solver"));
        return unchanged with
        {
            Written = written,
            Derived = ManufacturedSolution.Apply(written),
            Signature = string.Join('\n', shown.Select(section => section.Spelled())),
        };
    }

    /// <summary>The constants and fields whose values may differ: by their own entries, or by a name that those use.</summary>
    private static HashSet<string> AlteredNames(Table top, Table changed)
    {
        var altered = new HashSet<string>(StringComparer.Ordinal);
        var others = new List<Entry>();
        foreach (string section in (string[])["constants", "fields"])
        {
            foreach (Entry entry in changed[section]?.Table().Entries ?? [])
            {
                if (entry.Spelled() == top[section]?.Table()[entry.Key]?.Spelled())
                {
                    others.Add(entry);
                }
                else
                {
                    altered.Add(entry.Key);
                }
            }
        }

        while (others.Find(entry => altered.Overlaps(WordsOf(entry))) is { } dependent)
        {
            altered.Add(dependent.Key);
            others.Remove(dependent);
        }

        return altered;
    }

    private static IEnumerable<string> WordsOf(Entry entry) => entry.Descendants().Select(part => part.Value).OfType<string>()
        .SelectMany(text => string.Concat(text.Select(c => FormulaScanner.ContinuesName(c) ? c : ' ')).Split(' '));
}
