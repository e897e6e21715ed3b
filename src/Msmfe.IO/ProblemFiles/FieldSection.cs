using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.IO.Fields;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Reads the entries of [fields], and opens their files.</summary>
internal sealed class FieldSection
{
    private readonly FieldFile[] _files;

    public FieldSection(Entry? section, FormulaScope scope, string folder) =>
        _files = [.. section?.Table().Entries.Select(entry => Open(entry, scope, folder)) ?? []];

    /// <summary>The cells of the first field whose file states its shape.</summary>
    public Index3? StatedCells() => _files.Select(file => file.StatedCells).FirstOrDefault(cells => cells is not null);

    public ICellField[] On(Grid grid, List<string> warnings)
    {
        ICellField[] fields = Array.ConvertAll(_files, file => file.On(grid.Cells, warnings));
        warnings.AddRange(_files.DistinctBy(file => file.Placement).Select(file => file.CompareWith(grid)).OfType<string>());
        return fields;
    }

    private static FieldFile Open(Entry entry, FormulaScope scope, string folder)
    {
        Table table = entry.Value is Table
            ? entry.Table(Keys.Field)
            : throw entry.MustBe("a table, as in { file = \"scan.npy\" }");
        Entry file = table["file"] ?? throw entry.Fault($"the field {entry.Key} has no file. Add file = \"...\".");
        string path = UserPath.Find(file.Text(), folder, file.Origin);
        ReadableFormat format;
        FieldSource source;
        try
        {
            format = ReadFormat(table, path);
            source = ReadKeys(entry, table, path, format, scope);
        }
        catch (MsmfeException) when (table["offset"] is null && FormatTable.BySignature(path) is { } found and not ReadableFormat)
        {
            // No choice of keys would make this file readable.
            throw entry.Fault($"field {entry.Key}, file {Spelling.OneLine(path)}: {found.Explanation}");
        }

        return new FieldFile(format, source);
    }

    private static ReadableFormat ReadFormat(Table table, string path)
    {
        string[] names = [.. FormatTable.Readable.Select(format => format.Name)];
        if (table["format"] is { } stated)
        {
            return FormatTable.Readable[stated.Choice(names)];
        }

        ReadableFormat? inferred = FormatTable.ByPath(path)
            ?? FormatTable.ByKeys(key => table[key] is not null)
            ?? FormatTable.BySignature(path) as ReadableFormat;
        if (inferred is not null)
        {
            return inferred;
        }

        // A format with a signature would have been recognized, so only the others are worth a hint.
        IEnumerable<string> hints = FormatTable.Readable
            .Where(format => format is { Signatures.Count: 0, ImpliedBy: not null })
            .Select(format => $"{format.ImpliedBy?.Key} for {format.Description}");
        throw table.Fault($"the name {Spelling.Quote(Path.GetFileName(path))} does not tell the file's format. "
            + $"Add {string.Join(", ", hints)}, or format = {Spelling.List(names.Select(Spelling.Quote))}.");
    }

    private static FieldSource ReadKeys(Entry entry, Table table, string path, ReadableFormat format, FormulaScope scope)
    {
        if (table.Entries.FirstOrDefault(e => e.Key is not ("file" or "format" or "outside") && !format.Takes(e.Key)) is { } extra)
        {
            throw extra.Fault(
                $"{extra.Key} does not apply to {format.Name} files, which take {Spelling.List(format.Keys, "and")}. "
                + "Remove it, or name another format.");
        }

        var source = new FieldSource(entry.Key, entry.Origin, path)
        {
            Axes = ReadAxes(table["axes"]),
            Dataset = table["dataset"]?.Label(),
            Keyword = table["keyword"]?.Label(),
            Calibrate = table["calibrate"]?.Truth(),
            PagesAreSlices = table["pages"]?.Choice("slices") == 0,
            ZPointsUp = table["z_direction"] is { } direction ? direction.Choice("up", "down") == 0 : null,
            Offset = table["offset"]?.Whole(scope, 0, 1L << 50) ?? 0,
        };
        return format.Takes("type") ? source with { Type = ReadType(table) } : source;
    }

    private static string? ReadAxes(Entry? entry) =>
        entry is null ? null
        : Spelling.Fold(entry.Text().Trim()) is { Length: 2 or 3 } axes && axes.Intersect("xyz").Count() == axes.Length ? axes
        : throw entry.MustBe("the axes in the order of the array's indices, such as \"zyx\" or \"xyz\"");

    private static SampleType ReadType(Table table)
    {
        Entry type = table["type"]
            ?? throw table.Fault("a raw file does not say what its values are. Add type, as in type = \"uint8\".");
        string[] names = [.. SampleType.All.Select(sample => sample.Name)];
        return SampleType.All[type.Choice(names)] with { IsBigEndian = table["byte_order"]?.Choice("little", "big") == 1 };
    }
}
