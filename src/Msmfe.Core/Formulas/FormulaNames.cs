namespace Msmfe.Core.Formulas;

/// <summary>What the names in a formula stand for.</summary>
internal static class FormulaNames
{
    private static readonly string[] BuiltIn = ["x", "y", "z", "pi", "π", "true", "false"];

    public static bool IsConnective(string name) => name.ToUpperInvariant() is "AND" or "OR" or "NOT";

    /// <summary>Why formulas could not use a constant or field of this name; null if they can.</summary>
    public static string? Objection(string name) =>
        name.Length == 0 || !FormulaScanner.StartsName(name[0]) || !name.All(FormulaScanner.ContinuesName)
            ? $"formulas cannot use the name '{name}'. Use letters, digits and underscores, and do not start with a digit."
            : BuiltIn.Contains(name) || IsConnective(name)
                ? $"'{name}' already has a meaning in formulas. Choose another name."
                : null;

    /// <summary>
    /// Null if the name is unknown. Its case may be wrong if just one name fits, but not if that is a user's single letter:
    /// g and G, or e and E, are different quantities.
    /// </summary>
    public static Term? Value(string name, FormulaScope scope)
    {
        if (Exactly(name, scope) is { } term)
        {
            return term;
        }

        string[] fitting = [.. Values(scope).Where(known => known.Equals(name, StringComparison.OrdinalIgnoreCase))];
        return fitting is [string only] && (only.Length > 1 || BuiltIn.Contains(only)) ? Exactly(only, scope) : null;
    }

    public static string RemedyFor(string name, bool called, FormulaScope scope)
    {
        if (called && Value(name, scope) is not null)
        {
            return $"To multiply, write {name}*(…).";
        }

        if (!called && FormulaFunction.Find(name) is { } function)
        {
            return $"It is a function: write {function.Usage}.";
        }

        if (!called && name == "t")
        {
            return "The time t is known only with [flow], in body loads, temperature, boundary values and the source. "
                + "For another t, define it under [constants].";
        }

        if (!called && name == "e")
        {
            return "Write exp(a) for a power of Euler's number, or define e under [constants].";
        }

        string[] known = [.. called ? FormulaFunction.All.Select(f => f.Name) : Values(scope).Where(n => n != "π")];
        string meant = called && name.StartsWith("arc", StringComparison.OrdinalIgnoreCase) ? "a" + name[3..] : name;
        string nearest = known.MinBy(candidate => Distance(meant, candidate))!;
        if (!called && name.Length > 1 && name.All(c => c is 'x' or 'y' or 'z'))
        {
            return $"Did you mean {string.Join('*', name.ToCharArray())}?";
        }

        return Distance(meant, nearest) <= (meant.Length + 1) / 3 ? $"Did you mean '{nearest}'?"
            : called ? $"The functions are {string.Join(", ", known)}."
            : $"Define it under [constants] or [fields], or use one of {string.Join(", ", known.Take(20))}.";
    }

    private static IEnumerable<string> Values(FormulaScope scope) => BuiltIn.Concat(scope.Constants.Keys).Concat(scope.Fields);

    private static Term? Exactly(string name, FormulaScope scope)
    {
        for (int field = 0; field < scope.Fields.Count; field++)
        {
            if (scope.Fields[field] == name)
            {
                return Term.Leaf(Operation.Field, field);
            }
        }

        return name switch
        {
            _ when scope.Constants.TryGetValue(name, out double value) => (Term)value,
            "x" or "y" or "z" => Term.Leaf(Operation.Position, name[0] - 'x'),
            "t" when scope.KnowsTime => Term.Leaf(Operation.Time, 0),
            "pi" or "π" => (Term)Math.PI,
            "true" => (Term)1,
            "false" => (Term)0,
            _ => null,
        };
    }

    private static int Distance(string a, string b) => EditDistance.Between(a.ToUpperInvariant(), b.ToUpperInvariant());
}
