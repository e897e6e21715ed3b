using Msmfe.Core.Mesh;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;
using PureHDF;
using PureHDF.VOL.Native;

namespace Msmfe.IO.Fields.Hdf5;

/// <summary>One dataset of an HDF5 file, read row by row.</summary>
internal sealed class Hdf5File : IArrayFile
{
    private readonly Hdf5Header _header;
    private readonly Calibration? _calibration;
    private readonly bool? _calibrates;

    // Not null if the last index counts components.
    private readonly Component? _component;

    // The last of the dataset's indices that stand for axes.
    private readonly int _last;

    private Hdf5File(FieldSource source)
    {
        using NativeFile file = Hdf5Dataset.OpenFile(source.Path);
        string? wanted = source.Dataset;
        IH5Dataset dataset = file.Dataset(
            wanted is not null && HasDataset(file, wanted) ? wanted : DatasetName.Choose(wanted, DatasetsOf(file)));
        _header = new Hdf5Header(dataset);
        Component component = Component.OfLastIndex(source.Component, _header.Shape);
        _component = source.Component is null || _header.Shape.Length < 2 ? null : component;
        Shape = _component is null ? _header.Shape : _header.Shape[..^1];
        _last = ArrayShape.Essential(Shape).End.Value - 1;
        _calibrates = source.Calibrate;
        _calibration = source.Calibrate == false ? null : Hdf5Attributes.CalibrationOf(dataset);
        Axes = source.Axes is null ? Hdf5Attributes.Axes(dataset) : null;

        // A layout or filter that cannot be read is refused here, alike on all ranks.
        new Hdf5Dataset(_header).Dispose();
    }

    public long[] Shape { get; }

    public string? Axes { get; }

    public IEnumerable<string> Warnings => _calibrates is null && _calibration is not null ? [_calibration.Warning] : [];

    public static Hdf5File Open(FieldSource source) => Guarded(() => new Hdf5File(source));

    public void Read(Index3 extent, CellBox box, double[] values) => Guarded(() =>
    {
        using var dataset = new Hdf5Dataset(_header);
        for (int k = box.Start.Z; k < box.End.Z; k++)
        {
            for (int j = box.Start.Y; j < box.End.Y; j++)
            {
                long[] start = RowMajor.Element(box.Start.X + extent.X * (j + (long)extent.Y * k), Shape);
                start = _component is null ? start : [.. start, _component.Index];
                dataset.Storage.ReadRow(start, _last, values.AsSpan(box.Offset(new Index3(box.Start.X, j, k)), box.Size.X));
            }

            dataset.Storage.EndPlane();
        }

        if (_calibrates == true)
        {
            _calibration?.Apply(values);
        }

        return values;
    });

    // PureHDF throws exceptions of any type, and so does arithmetic on a damaged index.
    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is not (FieldFault or EndOfStreamException or UnauthorizedAccessException))
        {
            const string Advice = "Copy it again, or save it with gzip or no compression.";
            string said = Spelling.Quote(fault.GetBaseException().Message);
            throw new FieldFault($"it is damaged, or uses a part of HDF5 that is not supported: {said}. {Advice}");
        }
    }

    private static bool HasDataset(NativeFile file, string path) => file.LinkExists(path) && file.Get(path) is IH5Dataset;

    /// <summary>Breadth first, and only so far, since links may form cycles.</summary>
    private static List<string> DatasetsOf(NativeFile file)
    {
        var found = new List<string>();
        var groups = new Queue<(string Path, IH5Group Group)>([("", file)]);
        for (int visited = 0; visited < 1000 && groups.TryDequeue(out (string Path, IH5Group Group) next); visited++)
        {
            foreach (IH5Object child in next.Group.Children().Take(1000))
            {
                if (child is IH5Dataset)
                {
                    found.Add($"{next.Path}/{child.Name}");
                }
                else if (child is IH5Group group)
                {
                    groups.Enqueue(($"{next.Path}/{child.Name}", group));
                }
            }
        }

        return found;
    }
}
