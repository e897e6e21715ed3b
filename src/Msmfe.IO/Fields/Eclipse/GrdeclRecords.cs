using Msmfe.Core.Mesh;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Eclipse;

/// <summary>Reads the records of an Eclipse keyword: items up to a slash.</summary>
internal static class GrdeclRecords
{
    private const int MostItems = 16;

    /// <summary>The first items of a record, with null for each that is defaulted or left out.</summary>
    public static string?[] Record(this GrdeclTokens tokens, string keyword) =>
        tokens.NextRecord(keyword) ?? new string?[MostItems];

    /// <summary>As <see cref="Record"/>, but null for the lone slash that ends a list of records.</summary>
    public static string?[]? NextRecord(this GrdeclTokens tokens, string keyword)
    {
        var items = new string?[MostItems];
        int given = 0;
        while (tokens.NextInRecord(keyword))
        {
            ReadOnlySpan<char> value = tokens.Repeated(out long count);
            int taken = (int)Math.Min(count, MostItems - given);
            items.AsSpan(given, taken).Fill(value.IsEmpty ? null : value.ToString());
            given += taken;
        }

        return given == 0 ? null : items;
    }

    public static bool NextInRecord(this GrdeclTokens tokens, string keyword) => tokens.Next() != GrdeclToken.End
        ? tokens.Kind != GrdeclToken.Slash
        : throw tokens.Fault($"the file ends within {keyword}. If nothing is missing, end it with a slash on a line of its own.");

    public static int CellNumber(this GrdeclTokens tokens, string? item)
    {
        const int Most = InputLimits.CellsAlongAxis;
        return item is not null && tokens.Number(item) is >= 1 and <= Most and double number && double.IsInteger(number)
            ? (int)number
            : throw tokens.Fault($"cells are counted in whole numbers from 1 to {Most:N0}. Correct this record.");
    }

    /// <summary>From I1 I2 J1 J2 K1 K2, which count from 1 and include both ends.</summary>
    public static CellBox Box(this GrdeclTokens tokens, string?[] ends, CellBox current, CellBox whole)
    {
        if (Array.TrueForAll(ends, end => end is null))
        {
            return current;
        }

        // Simulators fill the gaps of a box differently: some from the current box, some from the whole grid.
        CellBox From(CellBox usual) => new(
            Index3.Of(axis => ends[2 * axis] is { } low ? tokens.CellNumber(low) - 1 : usual.Start[axis]),
            Index3.Of(axis => ends[2 * axis + 1] is { } high ? tokens.CellNumber(high) : usual.End[axis]));
        CellBox box = From(current);
        if (box != From(whole))
        {
            throw tokens.Fault($"a partly defaulted box within another can be read in two ways. Write all its six numbers.");
        }

        return box.Size is { X: > 0, Y: > 0, Z: > 0 } && whole.Contains(box.End - new Index3(1, 1, 1)) ? box
            : throw tokens.Fault(
                $"this box is empty or leaves the grid of {whole.End} cells. Write I1 I2 J1 J2 K1 K2 within it.");
    }

    public static void SkipTo(this GrdeclTokens tokens, string end)
    {
        while (tokens.Next() != GrdeclToken.End)
        {
            if (tokens.IsKeyword && tokens.Name == end)
            {
                return;
            }
        }

        throw tokens.Fault($"the file ends before {end}. Add it where the block ends.");
    }
}
