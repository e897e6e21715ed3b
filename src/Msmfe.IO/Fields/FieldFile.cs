using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Fields.Tables;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields;

/// <summary>Lays the array of a file onto the grid's axes, and turns every fault of the file into one message.</summary>
internal sealed class FieldFile
{
    private readonly ReadableFormat _format;
    private readonly FieldSource _source;
    private readonly IArrayFile _file;

    // The grid's axis for the index that runs fastest (X), the next (Y) and the slowest (Z).
    private readonly Index3 _gridAxis;

    // For each axis of the grid, whether the file starts at its high end.
    private readonly bool[] _isReversed;

    // Of a one-dimensional array, which states no shape but must fit the grid.
    private readonly long? _flatCount;

    public FieldFile(ReadableFormat format, FieldSource source)
    {
        _format = format;
        _source = source;
        _file = Guarded(Open);
        long[] shape = Guarded(() => _file.Shape is { } stated ? stated[ArrayShape.Essential(stated)] : []);
        _isReversed = [.. Enumerable.Range(0, 3).Select(
            axis => Voxels?.IsReversed(axis) ?? (axis == 2 && format.LayersRunDownward && Placement.ZPointsUp))];
        string axes = Voxels?.GridAxisOf is { } order
            ? $"{"xyz"[order.Z]}{"xyz"[order.Y]}{"xyz"[order.X]}"
            : source.Axes ?? _file.Axes ?? "zyx";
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

    public string Name => _source.Name;

    /// <summary>Where the voxels lie, if the file is an image that states it.</summary>
    public VoxelLayout? Voxels => _file.Voxels;

    /// <summary>The cells of an Eclipse model, if it states them.</summary>
    public DeckLayout? Deck(Index3 cells) => Guarded(() => _file.Deck(cells));

    public GridAxis AxisOf(DeckLayout deck, int axis) => Guarded(() => deck.Axis(axis, Placement.ZPointsUp));

    public ICellField On(Index3 cells, List<string> warnings)
    {
        if (StatedCells is { } stated && stated != cells)
        {
            throw Fault($"it has {stated} cells along x, y and z, but the grid has {cells}. {ShapeAdvice(stated, cells)}");
        }

        if (_flatCount is { } count && count != cells.Product)
        {
            throw Fault(FormattableString.Invariant(
                $"it has {count:N0} values, but the grid has {cells.Product:N0} cells. Correct the cells."));
        }

        if (_format.LayersRunDownward && _source.ZPointsUp is null && cells.Z > 1)
        {
            warnings.Add($"{_source.Origin}: field {_source.Name} has no z_direction, so z is taken as height, with the first "
                + "Eclipse layer on top, at z+. Add z_direction = \"up\" to confirm that, or \"down\" if z is depth.");
        }

        if (Voxels is { Tilt: > 0.05 and double tilt })
        {
            warnings.Add(Warning(FormattableString.Invariant($"its axes are oblique, by up to {tilt:G3} degrees. ")
                + "Each is laid along the nearest axis of the grid, so x, y and z are the image's and not the scanner's. "
                + "To keep the scanner's, resample the image."));
        }

        warnings.AddRange(_file.Warnings.Select(Warning));
        return Guarded(() =>
        {
            _file.Check(Stored(cells));
            return On(cells);
        });
    }

    /// <summary>The same without its checks and warnings.</summary>
    public ICellField On(Index3 cells) => new Field(this, cells);

    /// <summary>The file, and which way its layers run. Fields that share these need one comparison with the grid.</summary>
    public (string Path, bool ZPointsUp) Placement => (_source.Path, _source.ZPointsUp != false);

    /// <summary>A warning if the file has a geometry of its own that differs from the grid's.</summary>
    public string? CompareWith(Grid grid) =>
        Guarded(() => _file.GeometryWarning(grid, Placement.ZPointsUp)) is { } text ? Warning(text) : null;

    private string ShapeAdvice(Index3 stated, Index3 cells)
    {
        static IEnumerable<int> Sorted(Index3 counts) => new[] { counts.X, counts.Y, counts.Z }.Order();
        if (_format.Takes("axes") && Sorted(stated).SequenceEqual(Sorted(cells)))
        {
            return _file.Axes is { } axes
                ? $"The file says that its indices are \"{axes}\", which holds unless axes says otherwise."
                : "An array is indexed (z, y, x) unless axes says otherwise, as in axes = \"xyz\".";
        }

        return stated.Z == 1 && _format.OpenFolder is not null
            ? "For a stack of slices, name their folder; or correct the cells."
            : "Correct the grid's cells or leave them out. For a finer grid, refine the problem, which splits a field's cells.";
    }

    private IArrayFile Open()
    {
        if (!Directory.Exists(_source.Path))
        {
            return _format.Open(_source);
        }

        return _format.OpenFolder?.Invoke(_source) ?? throw new FieldFault($"it is a folder. Name a file in it.");
    }

    private Index3 Stored(Index3 onGrid) => new(onGrid[_gridAxis.X], onGrid[_gridAxis.Y], onGrid[_gridAxis.Z]);

    private double[] Read(Index3 cells, CellBox box)
    {
        double[] stored = new double[box.Count];
        return Arrange(box, Guarded(() =>
        {
            _file.Read(Stored(cells), InFile(cells, box), stored);
            return stored;
        }));
    }

    private double[] ReadTogether(Index3 cells, CellBox box, ICommunicator world) => _file switch
    {
        CsvColumn table => LookUp(table, _source.Rows!(cells).ReadTogether(box, world), world),
        { Planes: { } reader } when world.Size > 1 => Relay(reader, cells, box, world),
        _ => world.Together(() => box.Count == 0 ? [] : Read(cells, box)),
    };

    // Collective. Each row's number gives way to its value.
    private double[] LookUp(CsvColumn table, double[] rows, ICommunicator world) => world.Together(() => Guarded(() =>
    {
        table.LookUp(rows, rows);
        return rows;
    }));

    // Collective. The first rank reads for all.
    private double[] Relay(PlaneReader reader, Index3 cells, CellBox box, ICommunicator world)
    {
        var relay = new PlaneRelay(world, InFile(cells, box));
        using IEnumerator<double[]> planes = reader(Stored(cells), relay.Wanted).GetEnumerator();
        MsmfeException? fault = null;
        double[] stored = relay.Run(() =>
        {
            // After a fault the other ranks still wait for their planes.
            try
            {
                return fault is null && Guarded(planes.MoveNext) ? planes.Current : Blank();
            }
            catch (MsmfeException caught)
            {
                fault = caught;
                return Blank();
            }
        });
        return world.Together(() => fault is null ? Arrange(box, stored) : throw fault);

        double[] Blank() => new double[relay.Wanted.Size.X * relay.Wanted.Size.Y];
    }

    private CellBox InFile(Index3 cells, CellBox box)
    {
        Index3 start = Index3.Of(axis => _isReversed[axis] ? cells[axis] - box.End[axis] : box.Start[axis]);
        return new CellBox(Stored(start), Stored(start + box.Size));
    }

    // From the file's order to the grid's.
    private double[] Arrange(CellBox box, double[] stored)
    {
        if (!_isReversed.Contains(true) && _gridAxis == new Index3(0, 1, 2))
        {
            return stored;
        }

        Index3 size = Stored(box.Size);
        var forward = new Index3(1, box.Size.X, box.Size.X * box.Size.Y);
        Index3 stride = Stored(Index3.Of(axis => _isReversed[axis] ? -forward[axis] : forward[axis]));
        int first = Enumerable.Range(0, 3).Sum(axis => _isReversed[axis] ? (box.Size[axis] - 1) * forward[axis] : 0);
        double[] values = new double[stored.Length];
        for (int k = 0, from = 0; k < size.Z; k++)
        {
            for (int j = 0; j < size.Y; j++)
            {
                for (int i = 0, to = first + j * stride.Y + k * stride.Z; i < size.X; i++, to += stride.X)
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
        catch (InvalidDataException)
        {
            throw Fault("its compressed or encoded values are damaged. Copy or export the file again.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw Fault($"it cannot be read: {fault.Message}");
        }
    }

    /// <summary>A reader's complaint misleads if the file is of another format altogether.</summary>
    private string Explained(string complaint)
    {
        FileFormat? actual = FormatTable.BySignature(_source.Path);
        bool unpacks = _format.Extensions.Any(extension => extension.EndsWith(".gz", StringComparison.Ordinal))
            && _source.Path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        if (actual is null || actual == _format || unpacks || (actual is ReadableFormat && Directory.Exists(_source.Path)))
        {
            return complaint;
        }

        // The user may be reading the values behind another format's header on purpose.
        if (actual.MayHoldRawValues && _format.Takes("offset") && (_source.Offset > 0 || actual is ReadableFormat))
        {
            string advice = actual is ReadableFormat ? $" {actual.Advice}" : "";
            return $"{complaint} Its first bytes are those of {actual.Description}.{advice}";
        }

        return actual.Explanation;
    }

    private MsmfeException Fault(string message) => MsmfeException.BadInput(_source.Origin, OfThisField(message));

    public string Warning(string message) => $"{_source.Origin}: {OfThisField(message)}";

    private string OfThisField(string message) => $"field {_source.Name}, file {_source.Path}: {Spelling.OneLine(message)}";

    private sealed class Field(FieldFile file, Index3 cells) : ICellField
    {
        public string Name => file._source.Name;

        public double[] Read(CellBox box) => file.Read(cells, box);

        public double[] ReadTogether(CellBox box, ICommunicator world) => file.ReadTogether(cells, box, world);
    }
}
