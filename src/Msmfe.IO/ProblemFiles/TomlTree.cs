using Msmfe.Core.Faults;
using Msmfe.IO.Text;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Turns Tomlyn's syntax tree into entries that know their lines, with keys in lower case.</summary>
internal sealed class TomlTree
{
    private readonly string _text;
    private readonly string _origin;
    private readonly bool _isOverride;
    private readonly HashSet<Table> _headed = [];

    private TomlTree(string text, string origin, bool isOverride)
    {
        _text = TomlTyping.Straighten(text);
        _origin = origin;
        _isOverride = isOverride;
    }

    public static Table ReadFile(string text, string origin) => new TomlTree(text, origin, false).Read();

    /// <summary>One value of an override, to stand under <paramref name="key"/>.</summary>
    public static Entry ReadValue(string text, string key, bool holdsNames, string origin)
    {
        var tree = new TomlTree($"{(key == "file" ? key : "value")} = {text}", origin, true);
        DocumentSyntax document = tree.Parse();
        return document.KeyValues.ChildrenCount == 1 && document.Tables.ChildrenCount == 0
            ? tree.ToEntry(document.KeyValues.First().Value!, key, holdsNames, holdsSettings: key == "set")
            : throw MsmfeException.BadInput(origin, "this is more than one value. Set each key separately.");
    }

    private Table Read()
    {
        DocumentSyntax document = Parse();
        var top = new Table(_origin);
        foreach (KeyValueSyntax pair in document.KeyValues)
        {
            Add(top, pair, isTop: true);
        }

        foreach (TableSyntaxBase section in document.Tables)
        {
            Table table = Open(top, section);
            foreach (KeyValueSyntax pair in section.Items)
            {
                Add(table, pair, isTop: false);
            }
        }

        return top;
    }

    private DocumentSyntax Parse()
    {
        try
        {
            // The event parser stops at the first fault, where the tree's parser would go on through a file of anything.
            var events = TomlParser.Create(_text, new TomlSerializerOptions { MaxDepth = InputLimits.Nesting });
            for (int items = 0; events.MoveNext(); items++)
            {
                if (items > InputLimits.ProblemFileItems)
                {
                    throw MsmfeException.BadInput(_origin, FormattableString.Invariant(
                        $"there are over {InputLimits.ProblemFileItems:N0} keys and values. Give values for cells as a field."));
                }
            }

            DocumentSyntax document = SyntaxParser.Parse(_text, sourceName: null, validate: false);
            return document.HasErrors ? throw new TomlException(document.Diagnostics) : document;
        }
        catch (TomlException fault)
        {
            DiagnosticMessage? first = fault.Diagnostics.FirstOrDefault();
            string[] lines = _text.TrimEnd().Split('\n');
            int line = Math.Clamp(first?.Span.Start.Line ?? 0, 0, lines.Length - 1);
            throw MsmfeException.BadInput(
                OriginOf(line), TomlFaults.Explain(lines[line], first?.Message ?? fault.Message, isBinary: _text.Contains('\0')));
        }
    }

    private Table Open(Table top, TableSyntaxBase section)
    {
        string origin = OriginOf(section.Name!);
        (Table parent, string key, bool isTop) = Descend(top, section.Name!, isTop: true);
        Table table = parent.NewChild(origin, key, isTop);
        var entry = new Entry(origin, key, table);
        switch (parent[key]?.Value)
        {
            case null or List<Entry> when section is TableArraySyntax || (isTop && Keys.IsList(key)):
                ((List<Entry>)(parent[key] ?? parent.Set(entry with { Value = new List<Entry>() })).Value).Add(entry);
                break;
            case null:
                parent.Set(entry);
                break;
            case Table implied when section is TableSyntax && !_headed.Contains(implied):
                table = implied;
                break;
            default:
                throw Repeated(origin, parent[key]!);
        }

        _headed.Add(table);
        return table;
    }

    private void Add(Table table, KeyValueSyntax pair, bool isTop)
    {
        (table, string key, isTop) = Descend(table, pair.Key!, isTop);
        Entry entry = ToEntry(pair.Value!, key, isTop && Keys.HoldsNames(key), table.LeadsToSettings(key));
        table.Set(table[key] is { } earlier ? throw Repeated(entry.Origin, earlier) : entry);
    }

    /// <summary>Follows a dotted key to the table that is to hold its last part.</summary>
    private (Table Table, string Key, bool IsTop) Descend(Table table, KeySyntax path, bool isTop)
    {
        string origin = OriginOf(path), key = KeyOf(path.Key, table);
        foreach (DottedKeyItemSyntax part in path.DotKeys)
        {
            Entry step = table[key] ?? table.Set(new Entry(origin, key, table.NewChild(origin, key, isTop)));
            table = (step.OneOrMany is [.., Entry last] ? last.Value as Table : null) ?? throw Repeated(origin, step);
            key = KeyOf(part.Key, table);
            isTop = false;
        }

        return (table, key, isTop);
    }

    private Entry ToEntry(ValueSyntax syntax, string key, bool holdsNames, bool holdsSettings = false)
    {
        string origin = OriginOf(syntax);
        object value = syntax switch
        {
            IntegerValueSyntax integer => (double)integer.Value,
            FloatValueSyntax real => real.Value,
            BooleanValueSyntax truth => truth.Value,
            StringValueSyntax text => text.Value ?? "",
            ArraySyntax array => array.Items.Select(item => ToEntry(item.Value!, key, false)).ToList(),
            InlineTableSyntax inline =>
                ToTable(inline, new Table(origin, holdsNames) { IsInline = true, HoldsSettings = holdsSettings }),
            _ => throw MsmfeException.BadInput(origin, $"{key} is a date or a time. Write a number, or put text in quotes."),
        };
        return new Entry(origin, key, value) { IsOverride = _isOverride, HasDoubtfulCommas = HasDoubtfulCommas(syntax) };
    }

    private Table ToTable(InlineTableSyntax inline, Table table)
    {
        foreach (InlineTableItemSyntax item in inline.Items)
        {
            Add(table, item.KeyValue!, isTop: false);
        }

        return table;
    }

    private bool HasDoubtfulCommas(ValueSyntax syntax)
    {
        bool tight = false, spaced = false;
        foreach (ArrayItemSyntax item in (syntax as ArraySyntax)?.Items ?? Enumerable.Empty<ArrayItemSyntax>())
        {
            if (item.Comma?.Span.Offset is int comma)
            {
                tight |= item.Value is IntegerValueSyntax && char.IsAsciiDigit(_text[comma - 1])
                    && char.IsAsciiDigit(_text[comma + 1]);
                spaced |= _text[comma + 1] == ' ' && _text.AsSpan(comma + 1).TrimStart(' ')[0] is not ('\n' or ']');
            }
        }

        return tight && spaced;
    }

    private static string KeyOf(BareKeyOrStringValueSyntax? syntax, Table table)
    {
        string key = (syntax is BareKeySyntax bare ? bare.Key?.Text : (syntax as StringValueSyntax)?.Value) ?? "";
        return table.KeyFor(key);
    }

    private static MsmfeException Repeated(string origin, Entry earlier) => MsmfeException.BadInput(
        origin,
        $"{Spelling.Quote(earlier.Key)} is already given at {earlier.Origin}. Keep one, or add the header that is missing.");

    private string OriginOf(SyntaxNode node) => OriginOf(node.Span.Start.Line);

    private string OriginOf(int line) => _isOverride ? _origin : FormattableString.Invariant($"{_origin}:{line + 1}");
}
