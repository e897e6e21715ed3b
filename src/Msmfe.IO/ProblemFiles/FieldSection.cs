using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.IO.Fields;
using Msmfe.IO.Text;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Reads the entries of [fields], and opens their files.</summary>
internal sealed class FieldSection
{
    private static readonly string[] FormatNames = ["raw", "npy", "npz", "tiff", "hdf5", "grdecl"];

    private readonly FieldFile[] _files;

    public FieldSection(Entry? section, FormulaScope scope, string folder) =>
        _files = [.. section?.Table().Entries.Select(entry => new FieldFile(ReadOne(entry, scope, folder))) ?? []];

    /// <summary>The cells of the first field whose file states its shape.</summary>
    public Index3? StatedCells() => _files.Select(file => file.StatedCells).FirstOrDefault(cells => cells is not null);

    public ICellField[] On(Grid grid, List<string> warnings)
    {
        ICellField[] fields = Array.ConvertAll(_files, file => file.On(grid.Cells, warnings));
        warnings.AddRange(_files.DistinctBy(file => file.Placement).Select(file => file.CompareWith(grid)).OfType<string>());
        return fields;
    }

    private static FieldSource ReadOne(Entry entry, FormulaScope scope, string folder)
    {
        Table table = entry.Value is Table
            ? entry.Table(Keys.Field)
            : throw entry.MustBe("a table, as in { file = \"scan.npy\" }");
        Entry file = table["file"] ?? throw entry.Fault($"the field {entry.Key} has no file. Add file = \"...\".");
        string path = UserPath.Find(file.Text(), folder, file.Origin);
        try
        {
            return ReadKeys(entry, table, path, scope);
        }
        catch (MsmfeException) when (table["offset"] is null && FileSignature.Of(path) is { Format: null } foreign)
        {
            // No choice of keys would make this file readable.
            throw entry.Fault($"field {entry.Key}, file {Spelling.OneLine(path)}: {foreign.Explanation}");
        }
    }

    private static FieldSource ReadKeys(Entry entry, Table table, string path, FormulaScope scope)
    {
        FieldFormat format = (FieldFormat?)table["format"]?.Choice(FormatNames) ?? FormatOf(path, table);
        string[] fitting = format switch
        {
            FieldFormat.Raw => ["axes", "type", "offset", "byte_order"],
            FieldFormat.Npz => ["axes", "dataset"],
            FieldFormat.Tiff => ["axes", "calibrate", "pages"],
            FieldFormat.Hdf5 => ["axes", "dataset", "calibrate"],
            FieldFormat.Grdecl => ["keyword", "z_direction"],
            _ => ["axes"],
        };
        if (table.Entries.FirstOrDefault(e => e.Key is not ("file" or "format") && !fitting.Contains(e.Key)) is { } idle)
        {
            throw idle.Fault(
                $"{idle.Key} does not apply to {FormatNames[(int)format]} files, which take {Spelling.List(fitting, "and")}. "
                + "Remove it, or name another format.");
        }

        var source = new FieldSource(entry.Key, entry.Origin, path, format)
        {
            Axes = ReadAxes(table["axes"]),
            Dataset = table["dataset"]?.Label(),
            Keyword = table["keyword"]?.Label(),
            Calibrate = table["calibrate"]?.Truth(),
            PagesAreSlices = table["pages"]?.Choice("slices") == 0,
            ZPointsUp = table["z_direction"] is { } direction ? direction.Choice("up", "down") == 0 : null,
            Offset = table["offset"]?.Whole(scope, 0, 1L << 50) ?? 0,
        };
        return format == FieldFormat.Raw ? source with { Type = ReadType(table) } : source;
    }

    private static FieldFormat FormatOf(string path, Table table) =>
        Directory.Exists(path) ? FieldFormat.Tiff : Spelling.Fold(Path.GetExtension(path)) switch
        {
            ".npy" => FieldFormat.Npy,
            ".npz" => FieldFormat.Npz,
            ".tif" or ".tiff" or ".btf" or ".tf8" => FieldFormat.Tiff,
            ".h5" or ".hdf5" or ".hdf" or ".he5" or ".dream3d" => FieldFormat.Hdf5,
            ".grdecl" => FieldFormat.Grdecl,
            ".raw" => FieldFormat.Raw,
            _ when table["keyword"] is not null => FieldFormat.Grdecl,
            _ when table["type"] is not null => FieldFormat.Raw,
            _ when table["dataset"] is not null => FieldFormat.Hdf5,
            _ when FileSignature.Of(path)?.Format is { } recognized => recognized,
            _ => throw table.Fault($"the name {Spelling.Quote(Path.GetFileName(path))} does not tell the file's format. "
                + "Add type for raw values, keyword for GRDECL, or format = "
                + Spelling.List(FormatNames.Select(Spelling.Quote)) + "."),
        };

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
