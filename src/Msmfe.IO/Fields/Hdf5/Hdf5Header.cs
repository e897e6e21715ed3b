using Msmfe.IO.Fields.Arrays;
using PureHDF;

namespace Msmfe.IO.Fields.Hdf5;

/// <summary>What a dataset's header says of its values.</summary>
internal sealed class Hdf5Header
{
    private readonly Hdf5Message _messages;

    public Hdf5Header(IH5Dataset dataset)
    {
        _messages = new Hdf5Message(dataset);
        Type = Hdf5Type.Of(dataset);
        Shape = Array.ConvertAll(dataset.Space.Dimensions, long.CreateSaturating);
        GreatestShape = Array.ConvertAll(dataset.Space.MaxDimensions, long.CreateTruncating);
        Class = dataset.Layout.Class;
        ChunkShape = Class == H5DataLayoutClass.Chunked ? Array.ConvertAll(dataset.Layout.Chunks, long.CreateSaturating) : [];
        double[] fill = [0];
        if (dataset.FillValue.Value is { } stated)
        {
            Type.Decode(stated, fill);
        }

        FillValue = fill[0];
    }

    public SampleType Type { get; }

    public long[] Shape { get; }

    /// <summary>The shape to which the dataset may grow; <see cref="Hdf5Reader.Undefined"/> where it has no limit.</summary>
    public long[] GreatestShape { get; }

    public long[] ChunkShape { get; }

    /// <summary>The value of elements that were never written.</summary>
    public double FillValue { get; }

    public H5DataLayoutClass Class { get; }

    /// <summary>The layout's details, which stand in the message itself before its version 3.</summary>
    public Hdf5Message Layout => _messages["InternalDataLayout"] is { Kind: "DataLayoutMessage12" } old
        ? old
        : _messages["InternalDataLayout"]["Properties"];

    public Hdf5Message Filters => _messages["InternalFilterPipeline"];

    public Hdf5Message ExternalFiles => _messages["InternalExternalFileList"];

    /// <summary>Opens the file that holds the dataset, which an external link may make another than the user named.</summary>
    public Hdf5Reader OpenFile()
    {
        Hdf5Message context = _messages["Context"];
        string path = context["File"]["Path"].As<string>();
        return new Hdf5Reader(
            path,
            origin: Hdf5Superblock.Find(path),
            (int)context["Superblock"]["OffsetsSize"].Number,
            (int)context["Superblock"]["LengthsSize"].Number);
    }
}
