using System.Collections;
using System.Reflection;
using System.Text.Json;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Problems;

/// <summary>
/// Finds whether two problems can share a set-up. It compares every stored property of them and of their parts, except those
/// that <see cref="MayDiffer"/> lists. A new property therefore belongs to the set-up until it is listed there.
/// </summary>
internal sealed class MatrixComparison
{
    public MatrixComparison(Problem setUp, Problem other) => Difference = Compare(setUp, other, "");

    /// <summary>The first part that differs, such as "materials.0.where"; null if none does.</summary>
    public string? Difference { get; }

    /// <summary>The fields that the set-up uses, by their indices. Their data are still to be compared.</summary>
    public HashSet<int> Fields { get; } = [];

    // Only loads and results read these, and they do so anew in each solve.
    private static bool MayDiffer(object owner, string property) => property == nameof(Problem.Origin) || owner switch
    {
        Problem => property is nameof(Problem.Load) or nameof(Problem.Fields) or nameof(Problem.Probes) or nameof(Problem.Cases)
            or nameof(Problem.Failure) or nameof(Problem.ExactDisplacement) or nameof(Problem.Warnings)
            or nameof(Problem.ContactsOrigin),
        SolverSettings => property is nameof(SolverSettings.Tolerance) or nameof(SolverSettings.MaxIterations),
        Material => property is nameof(Material.Density) or nameof(Material.Expansion) or nameof(Material.Biot),
        Condition { Kind: ConditionKind.Traction or ConditionKind.Displacement or ConditionKind.Force } =>
            property is nameof(Condition.Value),
        _ => false,
    };

    private static bool IsSame(GridAxis a, GridAxis b) => a.IsPeriodic == b.IsPeriodic && a.Nodes.SequenceEqual(b.Nodes);

    private string? Compare(object? first, object? second, string path) => (first, second) switch
    {
        (Formula a, Formula b) => IsSame(a.Term, b.Term) ? null : path,
        (GridAxis a, GridAxis b) => IsSame(a, b) ? null : path,
        (null or string or ValueType, _) or (_, null) => Equals(first, second) ? null : path,
        (IEnumerable a, IEnumerable b) => CompareItems([.. a], [.. b], path),
        _ => first.GetType() == second.GetType() ? CompareProperties(first, second, path) : path,
    };

    private string? CompareItems(object?[] a, object?[] b, string path) => a.Length != b.Length
        ? path
        : a.Select((item, n) => Compare(item, b[n], FormattableString.Invariant($"{path}.{n}")))
            .OfType<string>().FirstOrDefault();

    private string? CompareProperties(object a, object b, string path)
    {
        const BindingFlags Stored = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

        // Fields, so that what is merely computed is passed over. That of an automatic property is named "<Property>…".
        foreach (FieldInfo field in a.GetType().GetFields(Stored))
        {
            string name = field.Name.TrimStart('<', '_').Split('>')[0];
            string part = $"{path}.{JsonNamingPolicy.SnakeCaseLower.ConvertName(name)}".TrimStart('.');
            if (!MayDiffer(a, name) && Compare(field.GetValue(a), field.GetValue(b), part) is { } difference)
            {
                return difference;
            }
        }

        return null;
    }

    // Equal nodes get equal numbers, so it does not matter which nodes happen to be shared.
    private bool IsSame(Term a, Term b)
    {
        var numbers = new Dictionary<Term, int>();
        var known = new Dictionary<string, int>(StringComparer.Ordinal);
        foreach (Term term in Term.InOrder(a, b))
        {
            string operands = string.Join(' ', term.Operands.Select(operand => numbers[operand]));
            string node = FormattableString.Invariant($"{(int)term.Operation} {term.Value + 0.0:R} {operands}");
            known.TryAdd(node, known.Count);
            numbers[term] = known[node];
            if (term.Operation == Operation.Field)
            {
                Fields.Add((int)term.Value);
            }
        }

        return numbers[a] == numbers[b];
    }
}
