using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Problems;

namespace Msmfe.IO.Wording;

/// <summary>Places, counts and lists as the messages write them.</summary>
internal static class Phrases
{
    public static string Axis(int axis) => $"{"xyz"[axis]}";

    public static string Name(Method method) => MethodTraits.Of(method).Name;

    public static string Cell(CellPlace place) => $"the cell {place.Cell} with its centre at {place.Centre}";

    public static string Counted(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Such as "x, y and z".</summary>
    public static string List(IEnumerable<string> items)
    {
        string[] all = [.. items];
        return all.Length == 1 ? all[0] : $"{string.Join(", ", all[..^1])} and {all[^1]}";
    }
}
