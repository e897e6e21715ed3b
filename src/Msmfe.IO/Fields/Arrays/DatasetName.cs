using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Arrays;

/// <summary>Picks one of the arrays in a file that may hold several.</summary>
internal static class DatasetName
{
    /// <summary>The one that is named, ignoring letter case if that is unambiguous; or else the only one.</summary>
    public static string Choose(string? wanted, IReadOnlyList<string> names)
    {
        if (names.Count == 0)
        {
            throw new FieldFault($"it holds no array. Export the file again.");
        }

        string all = Spelling.List(names.Select(Spelling.Quote));
        if (wanted is null)
        {
            return names.Count == 1 ? names[0] : throw new FieldFault($"it holds several arrays. Add dataset = {all}.");
        }

        string[] alike = [.. names.Where(name => Spelling.Fold(name.Trim('/')) == Spelling.Fold(wanted.Trim('/')))];
        return Array.Find(alike, name => alike.Length == 1 || name.Trim('/') == wanted.Trim('/'))
            ?? throw new FieldFault($"it has no array {Spelling.Quote(wanted)}. Set dataset to {all}.");
    }
}
