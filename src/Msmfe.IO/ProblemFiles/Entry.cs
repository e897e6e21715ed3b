using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.IO.Text;

namespace Msmfe.IO.ProblemFiles;

/// <summary>A value of the problem file, with the place where it was written.</summary>
/// <param name="Origin">"file:line", or the override that set it.</param>
/// <param name="Key">Its own key, or that of the array it is in.</param>
/// <param name="Value">A double, bool, string, <see cref="ProblemFiles.Table"/> or list of entries.</param>
internal sealed record Entry(string Origin, string Key, object Value)
{
    public const string DecimalCommaRemedy = "Write decimals with a point (0.5, not 0,5), and no separator between thousands.";

    public bool IsOverride { get; init; }

    /// <summary>Whether an override took the place of an earlier value.</summary>
    public bool ReplacesAnother { get; init; }

    /// <summary>An array such as [0, 1,5, 7], whose spacing suggests that some commas are decimal ones.</summary>
    public bool HasDoubtfulCommas { get; init; }

    /// <summary>The items of an array; any other value stands for a list of one.</summary>
    public IReadOnlyList<Entry> OneOrMany => Value as List<Entry> ?? [this];

    public MsmfeException Fault(string message) => MsmfeException.BadInput(Origin, message);

    public MsmfeException MustBe(string wanted)
    {
        string found = Value switch
        {
            double number => FormattableString.Invariant($"{number}"),
            bool truth => truth ? "true" : "false",
            string text => Spelling.Quote(text),
            List<Entry> items => FormattableString.Invariant($"a list of {items.Count}"),
            _ => "a table",
        };
        return Fault($"{Key} must be {wanted}, but is {found}.{(HasDoubtfulCommas ? " " + DecimalCommaRemedy : "")}");
    }

    public bool Is(string word) => Value is string text && Spelling.Fold(text.Trim()) == word;

    public string Text() => Value as string ?? throw MustBe("text in quotes");

    /// <summary>Text that labels something; a number serves too.</summary>
    public string Label() =>
        Value is double number ? FormattableString.Invariant($"{number}")
        : Text().Trim() is { Length: > 0 } label ? label
        : throw MustBe("a name");

    public bool Truth() => Value as bool? ?? (Is("true") || (Is("false") ? false : throw MustBe("true or false")));

    /// <summary>The index of the word that was written, in any letter case.</summary>
    public int Choice(params string[] words)
    {
        int index = Array.FindIndex(words, Is);
        return index >= 0 ? index : throw MustBe(Spelling.List(words.Select(Spelling.Quote)));
    }

    public Formula Formula(FormulaScope scope) => Value switch
    {
        double number when double.IsFinite(number) => Core.Formulas.Formula.Constant(number, $"{Origin}: {Key}"),
        string text => Core.Formulas.Formula.Parse(text, scope, $"{Origin}: {Key}"),
        _ => throw MustBe("a finite number, or a formula in quotes"),
    };

    /// <summary>A number, or a formula in the constants alone.</summary>
    public double Number(FormulaScope scope) =>
        Formula(scope).ConstantValue is { } value && double.IsFinite(value)
            ? value
            : throw MustBe("a finite number, or a formula in the constants alone");

    public double Positive(FormulaScope scope) => Number(scope) is > 0 and double value ? value : throw MustBe("positive");

    public long Whole(FormulaScope scope, long least, long most)
    {
        // A formula such as "0.3 / 0.1" misses its whole number by rounding.
        double value = Number(scope), whole = Math.Round(value);
        return Math.Abs(value - whole) <= 1e-14 * Math.Abs(whole) && whole >= least && whole <= most
            ? (long)whole
            : throw MustBe(FormattableString.Invariant($"a whole number from {least:N0} to {most:N0}"));
    }

    public List<Entry> Items(int count, string wanted) =>
        Value is List<Entry> items && items.Count == count ? items : throw MustBe(wanted);

    public List<Entry> Triple() => Items(3, "a list of three values, [x, y, z]");

    public Formula[] Vector(FormulaScope scope) => [.. Triple().Select(item => item.Formula(scope))];

    public Table Table() => Value as Table ?? throw MustBe($"a table, headed [{Key}]");

    /// <summary>A table that holds no other keys than these.</summary>
    public Table Table(Keys keys)
    {
        Table table = Value as Table ?? throw MustBe($"a table, written as {keys.Place}");
        foreach (Entry entry in table.Entries)
        {
            if (!keys.Names.Contains(entry.Key))
            {
                string place = keys == Keys.Top ? "" : $" in {keys.Place}";
                throw entry.Fault($"unknown key {Spelling.Quote(entry.Key)}{place}. {keys.Remedy(entry.Key)}");
            }
        }

        return table;
    }

    /// <summary>A copy that overrides may change.</summary>
    public Entry Copy() => this with
    {
        Value = (Value as Table)?.Map(entry => entry.Copy()) ?? (Value as List<Entry>)?.ConvertAll(item => item.Copy()) ?? Value,
    };

    /// <summary>A copy of a value from a case's <c>set</c>, to stand under this key. Its own keys go into lower case.</summary>
    public Entry AsOverride(string key) => this with
    {
        Key = key,
        IsOverride = true,
        Value = (Value as Table)?.Map(entry => entry.AsOverride(Spelling.Fold(entry.Key)))
            ?? (Value as List<Entry>)?.ConvertAll(item => item.AsOverride(key))
            ?? Value,
    };

    /// <summary>The key and the value as text, without their places.</summary>
    public string Spelled() => ((Value as Table)?.Entries ?? Value as List<Entry>) is { } parts
        ? $"{Key}=[{string.Join('\n', parts.Select(part => part.Spelled()))}]"
        : FormattableString.Invariant($"{Key}={Value}");

    /// <summary>This entry and all within it.</summary>
    public IEnumerable<Entry> Descendants() =>
        ((Value as Table)?.Entries ?? Value as List<Entry> ?? []).SelectMany(entry => entry.Descendants()).Prepend(this);
}
