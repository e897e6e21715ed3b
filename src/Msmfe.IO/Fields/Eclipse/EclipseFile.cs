using System.Globalization;
using Msmfe.Core.Mesh;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;
using Item = Msmfe.IO.Fields.Eclipse.EclipseRecords.Item;

namespace Msmfe.IO.Fields.Eclipse;

/// <summary>One cell property of a simulator's binary output. Most are stored for the active cells only.</summary>
internal sealed class EclipseFile : IArrayFile
{
    private readonly string _path;
    private readonly EclipseRecords _records;
    private readonly Index3 _cells;
    private readonly IEnumerable<double> _values;

    public EclipseFile(FieldSource source)
    {
        _path = source.Path;
        _records = new EclipseRecords(_path);
        _cells = _records.Cells();
        Item array = Choose(source);
        _values = OnAllCells(_records, array, source.Outside ?? 0);
        if (array.Count < _cells.Product && source.Outside is null)
        {
            long inactive = _cells.Product - array.Count;
            throw new FieldFault($"{array.Name} has no value in {inactive:N0} inactive cells. Give them one, as in outside = 0.");
        }
    }

    public long[] Shape => [_cells.Z, _cells.Y, _cells.X];

    public void Read(Index3 extent, CellBox box, double[] values)
    {
        using IEnumerator<double> next = _values.GetEnumerator();
        int filled = 0;
        foreach (Index3 cell in new CellBox(default, extent).Cells().TakeWhile(_ => filled < values.Length))
        {
            double value = next.MoveNext() ? next.Current : throw FieldFault.Truncated();
            if (box.Contains(cell))
            {
                values[filled++] = value;
            }
        }
    }

    public DeckLayout? Deck(Index3 extent)
    {
        EclipseRecords? init = _records.Find("DX") is null ? Beside(".INIT") : _records;
        return init?.Find("DX") is null ? null : InitLayout.Of(_cells, name =>
            init.Find(name) is { } array ? OnAllCells(init, array, double.NaN) : []);
    }

    public string? GeometryWarning(Grid grid, bool zPointsUp)
    {
        try
        {
            return Deck(_cells) is { } deck ? InitLayout.Warning(deck, grid, zPointsUp) : null;
        }
        catch (FieldFault fault)
        {
            return $"the model's geometry could not be compared with the grid: {fault.Message}";
        }
    }

    private Item Choose(FieldSource source)
    {
        int[] steps = [.. _records.Arrays.Select(array => array.Step).OfType<int>().Distinct()];
        if (steps.Length == 0 && source.Step is not null)
        {
            throw new FieldFault($"it is not divided into report steps. Remove step, or name the UNRST file.");
        }

        if (source.Step is { } wanted ? !steps.Contains(wanted) : steps.Length > 1)
        {
            string cause = source.Step is null ? "it holds several report steps" : "it does not hold that report step";
            string[] numbers = [.. steps.Select(step => step.ToString(CultureInfo.InvariantCulture))];
            string choice = steps.Length <= 8
                ? Spelling.List(numbers)
                : $"one of {string.Join(", ", numbers[..4])}, ..., {numbers[^2]}, {numbers[^1]}";
            throw new FieldFault($"{cause}. Set step to {choice}.");
        }

        // A restarted run may write a step again, and then the last one holds.
        int first = _records.Arrays.FindLastIndex(array => array.Name == "SEQNUM" && array.Step == (source.Step ?? steps[0]));
        Item[] arrays = [.. _records.Arrays.Skip(first + 1).TakeWhile(array => array.Name != "SEQNUM")];
        if (Array.Find(arrays, array => array.Name == GrdeclTokens.NameOf(source.Keyword)) is { } found)
        {
            return found;
        }

        double active = _records.Find("INTEHEAD") is { } head ? _records.Values(head).ElementAtOrDefault(11) : 0;
        string[] names = [.. arrays.Where(array => array.Count == active || array.Count == _cells.Product)
            .Select(array => Spelling.Quote(array.Name))];
        string lack = source.Keyword is null
            ? "the field does not say which property to read"
            : $"it has no property {Spelling.Quote(source.Keyword)}";
        throw names.Length == 0
            ? new FieldFault($"it holds no cell property. Name an UNRST or INIT file.")
            : new FieldFault($"{lack}. Set keyword to {Spelling.List(names)}.");
    }

    private IEnumerable<double> OnAllCells(EclipseRecords file, Item array, double outside)
    {
        if (array.Count == _cells.Product)
        {
            return file.Values(array);
        }

        // The simulator may deactivate cells that the deck has active, so a list counts only if it has the right number.
        foreach (EclipseRecords other in ((string[])["", ".INIT", ".EGRID"]).Select(Beside).OfType<EclipseRecords>())
        {
            foreach (Item flags in ((string[])["PORV", "ACTNUM"]).Select(other.Find).OfType<Item>())
            {
                if (flags.Count == _cells.Product && other.Values(flags).Count(flag => flag > 0) == array.Count)
                {
                    return Spread(file.Values(array), other.Values(flags), outside);
                }
            }
        }

        const string Advice = "If it is a cell property, put the run's INIT or EGRID file beside this one, named alike.";
        long cells = _cells.Product;
        throw new FieldFault(
            $"{array.Name} has {array.Count:N0} values for {cells:N0} cells, and no file says which are active. {Advice}");
    }

    private static IEnumerable<double> Spread(IEnumerable<double> values, IEnumerable<double> flags, double outside)
    {
        using IEnumerator<double> next = values.GetEnumerator();
        foreach (double flag in flags)
        {
            yield return flag > 0 && next.MoveNext() ? next.Current : outside;
        }
    }

    /// <summary>The run's file with this extension, if it is there. With none, this file.</summary>
    private EclipseRecords? Beside(string extension)
    {
        if (extension.Length == 0)
        {
            return _records;
        }

        string[] paths = [Path.ChangeExtension(_path, extension), Path.ChangeExtension(_path, Spelling.Fold(extension))];
        EclipseRecords? other = Array.Find(paths, File.Exists) is { } path ? new EclipseRecords(path) : null;
        return other?.Cells() == _cells ? other : null;
    }
}
