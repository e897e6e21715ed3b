using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields;

/// <summary>Lays the array of a file onto the grid's axes, and turns every fault of the file into one message.</summary>
internal sealed class FieldFile
{
    private readonly FieldSource _source;
    private readonly IArrayFile _file;

    // The grid's axis for the index that runs fastest (X), the next (Y) and the slowest (Z).
    private readonly Index3 _gridAxis;

    // Of a one-dimensional array, which states no shape but must fit the grid.
    private readonly long? _flatCount;

    public FieldFile(FieldSource source)
    {
        _source = source;
        _file = Guarded(() => Open(source));
        long[] shape = Guarded(() => _file.Shape is { } stated ? stated[ArrayShape.Essential(stated)] : []);
        string axes = source.Axes ?? _file.Axes ?? "zyx";
        axes = shape.Length == 2 && axes.Length == 3 ? axes.Replace("z", "") : axes;
        if (shape.Length == 3 && axes.Length == 2)
        {
            throw Fault("its array has three indices, but axes names two. Name all three.");
        }

        // An axis that the array lacks is one cell thick, so its place in the order does not matter.
        string fastestFirst = string.Concat((_file.FirstIndexFastest && shape.Length > 1 ? axes : axes.Reverse()).Union("xyz"));
        _gridAxis = Index3.Of(index => fastestFirst[index] - 'x');
        _flatCount = shape.Length == 1 ? shape[0] : null;
        StatedCells = shape.Length < 2
            ? null
            : Index3.Of(axis => axes.IndexOf("xyz"[axis]) is >= 0 and int i ? (int)shape[i] : 1);
    }

    /// <summary>The cells along x, y and z, if the file states them.</summary>
    public Index3? StatedCells { get; }

    public ICellField On(Index3 cells, List<string> warnings)
    {
        if (StatedCells is { } stated && stated != cells)
        {
            static IEnumerable<int> Sorted(Index3 counts) => new[] { counts.X, counts.Y, counts.Z }.Order();
            bool isTurned = _source.Format != FieldFormat.Grdecl && Sorted(stated).SequenceEqual(Sorted(cells));
            throw Fault($"it has {stated} cells along x, y and z, but the grid has {cells}. " + (isTurned
                ? IndexOrder()
                : stated.Z == 1 && _source.Format == FieldFormat.Tiff
                    ? "For a stack of slices, name their folder; or correct the cells."
                : "Correct the grid's cells or leave them out; --refine splits the cells of a field."));
        }

        if (_flatCount is { } count && count != cells.Product)
        {
            throw Fault(FormattableString.Invariant(
                $"it has {count:N0} values, but the grid has {cells.Product:N0} cells. Correct the cells."));
        }

        if (_source is { Format: FieldFormat.Grdecl, ZPointsUp: null } && cells.Z > 1)
        {
            warnings.Add($"{_source.Origin}: field {_source.Name} has no z_direction, so z is taken as height, with the first "
                + "Eclipse layer on top, at z+. Add z_direction = \"up\" to confirm that, or \"down\" if z is depth.");
        }

        warnings.AddRange(_file.Doubts.Select(Warning));
        return Guarded(() =>
        {
            _file.Check(Stored(cells));
            return new Field(this, cells);
        });
    }

    /// <summary>The file, and which way its layers run. Fields that share these need one comparison with the grid.</summary>
    public (string Path, bool ZPointsUp) Placement => (_source.Path, _source.ZPointsUp != false);

    /// <summary>A warning if the file has a geometry of its own that differs from the grid's.</summary>
    public string? CompareWith(Grid grid) =>
        _file is GrdeclFile deck && Guarded(() => deck.GeometryDoubt(grid, Placement.ZPointsUp)) is { } doubt
            ? Warning(doubt)
            : null;

    private string IndexOrder() => _file.Axes is { } stated
        ? $"The file says that its indices are \"{stated}\", which holds unless axes says otherwise."
        : "An array is indexed (z, y, x) unless axes says otherwise, as in axes = \"xyz\".";

    private static IArrayFile Open(FieldSource source) => source.Format switch
    {
        not FieldFormat.Tiff when Directory.Exists(source.Path) => throw new FieldFault($"it is a folder. Name a file in it."),
        FieldFormat.Raw => new RawFile(source.Path, source.Type, source.Offset),
        FieldFormat.Npy => NumpyFile.OpenNpy(source.Path),
        FieldFormat.Npz => NumpyFile.OpenNpz(source.Path, source.Dataset),
        FieldFormat.Tiff => Directory.Exists(source.Path) ? new TiffFolder(source) : new TiffStack(source),
        FieldFormat.Hdf5 => Hdf5File.Open(source),
        _ => new GrdeclFile(source.Path, source.Keyword),
    };

    private Index3 Stored(Index3 onGrid) => new(onGrid[_gridAxis.X], onGrid[_gridAxis.Y], onGrid[_gridAxis.Z]);

    private double[] Read(Index3 cells, CellBox box)
    {
        bool flips = _source is { Format: FieldFormat.Grdecl, ZPointsUp: not false };
        CellBox inFile = flips
            ? new CellBox(box.Start with { Z = cells.Z - box.End.Z }, box.End with { Z = cells.Z - box.Start.Z })
            : new CellBox(Stored(box.Start), Stored(box.End));
        double[] stored = new double[box.Count];
        Guarded(() =>
        {
            _file.Read(Stored(cells), inFile, stored);
            return stored;
        });
        if (!flips && _gridAxis == new Index3(0, 1, 2))
        {
            return stored;
        }

        Index3 size = inFile.Size, stride = Stored(new Index3(1, box.Size.X, box.Size.X * box.Size.Y));
        double[] values = new double[stored.Length];
        for (int k = 0, from = 0; k < size.Z; k++)
        {
            for (int j = 0; j < size.Y; j++)
            {
                for (int i = 0, to = j * stride.Y + (flips ? size.Z - 1 - k : k) * stride.Z; i < size.X; i++, to += stride.X)
                {
                    values[to] = stored[from++];
                }
            }
        }

        return values;
    }

    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is FieldFault or EndOfStreamException)
        {
            throw Fault(Explained((fault as FieldFault ?? FieldFault.Truncated()).Message));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw Fault($"it cannot be read: {fault.Message}");
        }
    }

    /// <summary>A reader's complaint misleads if the file is of another format altogether.</summary>
    private string Explained(string complaint) => FileSignature.Of(_source.Path) switch
    {
        null => complaint,
        { } real when real.Format == _source.Format => complaint,
        { MayHoldRawValues: true } real
            when _source.Format == FieldFormat.Raw && (_source.Offset > 0 || real.Format is not null) =>
            $"{complaint} Its first bytes are those of {real.Name}.{(real.Format is null ? "" : " " + real.Mend)}",
        { } real => real.Explanation,
    };

    private MsmfeException Fault(string message) => MsmfeException.BadInput(_source.Origin, OfThisField(message));

    private string Warning(string message) => $"{_source.Origin}: {OfThisField(message)}";

    private string OfThisField(string message) => $"field {_source.Name}, file {_source.Path}: {Spelling.OneLine(message)}";

    private sealed class Field(FieldFile file, Index3 cells) : ICellField
    {
        public string Name => file._source.Name;

        public double[] Read(CellBox box) => file.Read(cells, box);
    }
}
