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
    private readonly Table _section;

    public FieldSection(Entry? section, FormulaScope scope, FieldFolder folder)
    {
        _section = section?.Table() ?? new Table("");
        _files = [.. _section.Entries.Select(entry => Open(entry, scope, folder))];
        Geometry = new FieldGeometry(_files);
    }

    public FieldGeometry Geometry { get; }

    /// <summary>The cells of the first field whose file states its shape.</summary>
    public Index3? StatedCells() => _files.Select(file => file.StatedCells).FirstOrDefault(cells => cells is not null);

    public ICellField[] On(Grid grid, List<string> warnings)
    {
        ICellField[] fields = Array.ConvertAll(_files, file => file.On(grid.Cells, warnings));
        warnings.AddRange(Geometry.Warnings(grid));
        return fields;
    }

    private FieldFile Open(Entry entry, FormulaScope scope, FieldFolder folder)
    {
        Table table = entry.Value is Table
            ? entry.Table(Keys.Field)
            : throw entry.MustBe("a table, as in { file = \"scan.npy\" }");
        Entry file = table["file"] ?? throw entry.Fault($"the field {entry.Key} has no file. Add file = \"...\".");
        string path = UserPath.Find(file.Text(), folder.Path, file.Origin);
        ReadableFormat format;
        FieldSource source;
        try
        {
            format = ReadFormat(table, path);
            source = ReadKeys(entry, table, path, format, scope) with { Facts = folder.Facts };
        }
        catch (MsmfeException) when (table["offset"] is null && !IsReadGzipped(path)
            && FormatTable.BySignature(path) is { } found and not ReadableFormat)
        {
            // No choice of keys would make this file readable.
            throw entry.Fault($"field {entry.Key}, file {Spelling.OneLine(path)}: {found.Explanation}");
        }

        return new FieldFile(format, format.Takes("row") ? source with { Rows = ReadRows(entry) } : source);
    }

    private static bool IsReadGzipped(string path) =>
        path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) && FormatTable.ByPath(path) is not null;

    /// <summary>The field that chooses a table's rows may come later, and may itself be from a table.</summary>
    private Func<Index3, ICellField> ReadRows(Entry entry)
    {
        Entry row = entry.Table()["row"]
            ?? throw entry.Fault($"the field {entry.Key} does not say which row to read. Add row = \"...\", naming a field.");
        string name = row.Label();
        if (_section[name] is null)
        {
            string[] others = [.. _section.Entries.Where(other => other != entry).Select(other => Spelling.Quote(other.Key))];
            throw row.MustBe($"the name of another field{(others.Length > 0 ? $" ({Spelling.List(others)})" : "")}");
        }

        Entry? link = row;
        for (int links = 0; link is not null; links++)
        {
            link = links < InputLimits.Nesting
                ? (_section[link.Label()]?.Value as Table)?["row"]
                : throw row.Fault($"the rows of {entry.Key} lead from table to table without end. Name an image in row.");
        }

        return cells => Array.Find(_files, file => file.Name == name)!.On(cells);
    }

    private static ReadableFormat ReadFormat(Table table, string path)
    {
        string[] names = [.. FormatTable.Readable.Select(format => format.Name)];
        if (table["format"] is { } stated)
        {
            return FormatTable.Readable[stated.Choice(names)];
        }

        if (FormatTable.Infer(path, key => table[key] is not null) is { } inferred)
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
        bool Applies(string key) => key is "file" or "format" or "outside" || format.Takes(key);
        if (table.Entries.FirstOrDefault(e => !Applies(e.Key)) is { } extra)
        {
            string taken = format.Keys.Count > 0 ? $", which take {Spelling.List(format.Keys, "and")}" : "";
            throw extra.Fault($"{extra.Key} does not apply to {format.Name} files{taken}. Remove it, or name another format.");
        }

        var source = new FieldSource(entry.Key, entry.Origin, path)
        {
            Axes = ReadAxes(table["axes"]),
            Dataset = table["dataset"]?.Label(),
            Keyword = table["keyword"]?.Label(),
            Component = (int?)table["component"]?.Whole(scope, 0, InputLimits.Components - 1),
            Step = (int?)table["step"]?.Whole(scope, 0, int.MaxValue),
            Outside = format.Takes("outside") ? table["outside"]?.Number(scope) : null,
            Column = table["column"]?.Label(),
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
