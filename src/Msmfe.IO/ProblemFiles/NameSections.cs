using Msmfe.Core.Formulas;
using Msmfe.IO.Text;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Reads the names that [constants] and [fields] define for formulas.</summary>
internal static class NameSections
{
    public static FormulaScope Read(Table top, List<string> warnings)
    {
        IReadOnlyList<Entry> fields = top["fields"]?.Table().Entries ?? [];
        Table constantTable = top["constants"]?.Table() ?? new Table("");
        var constants = new Dictionary<string, double>(StringComparer.Ordinal);
        var scope = new FormulaScope(constants, [.. fields.Select(field => field.Key)]);
        foreach (Entry constant in constantTable.Entries)
        {
            CheckName(constant);
            if (constant is { IsOverride: true, ReplacesAnother: false } && !WordsOf(top).Contains(constant.Key))
            {
                string remedy = Spelling.Nearest(constant.Key, constants.Keys) is { } nearest
                    ? $"Did you mean \"{nearest}\"?"
                    : "Check the name.";
                throw constant.Fault($"the problem neither defines nor uses a constant \"{constant.Key}\". {remedy}");
            }

            constants[constant.Key] = constant.Number(scope);
        }

        IEnumerable<string> rows = fields.Select(field => (field.Value as Table)?["row"]?.Value).OfType<string>();
        HashSet<string> used = fields.Count > 0 ? [.. WordsOf(top).Concat(rows).Select(word => Spelling.Fold(word.Trim()))] : [];
        foreach (Entry field in fields)
        {
            CheckName(field);
            if (constantTable[field.Key] is { } constant)
            {
                throw field.Fault($"\"{field.Key}\" is also a constant, at {constant.Origin}. Rename one of them.");
            }

            if (!used.Contains(Spelling.Fold(field.Key)))
            {
                warnings.Add($"{field.Origin}: no formula uses the field \"{field.Key}\", so its values have no effect. "
                    + $"A material can use it as in where = \"{field.Key} > 0\".");
            }
        }

        return scope;
    }

    private static void CheckName(Entry entry)
    {
        if (FormulaNames.Objection(entry.Key) is { } objection)
        {
            throw entry.Fault(objection);
        }
    }

    /// <summary>Every word of the text that may be a formula.</summary>
    private static IEnumerable<string> WordsOf(Table top) =>
        top.Entries.Where(section => section.Key != "fields").SelectMany(section => section.Descendants())
            .SelectMany(entry => entry is { Key: not ("name" or "side"), Value: string text } ? WordsOf(text) : []);

    private static string[] WordsOf(string text) =>
        string.Concat(text.Select(c => FormulaScanner.ContinuesName(c) ? c : ' ')).Split(' ');
}
