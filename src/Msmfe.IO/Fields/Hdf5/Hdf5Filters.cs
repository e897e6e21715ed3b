using Msmfe.IO.Fields.Arrays;
using PureHDF.Filters;

namespace Msmfe.IO.Fields.Hdf5;

/// <summary>The filters that a dataset's chunks have passed through, such as compression.</summary>
internal sealed class Hdf5Filters(Hdf5Message pipeline)
{
    private readonly (IH5Filter Filter, uint[] Parameters)[] _steps = pipeline.Exists
        ? [.. pipeline["FilterDescriptions"].Items
            .Select(step => (Of(step["Identifier"].Number), step["ClientData"].As<uint[]>()))]
        : [];

    /// <param name="skipped">Bit n is set if filter n was not applied.</param>
    public byte[] Undo(byte[] stored, long skipped, int chunkBytes)
    {
        Memory<byte> bytes = stored;
        try
        {
            for (int n = _steps.Length - 1; n >= 0; n--)
            {
                if (((skipped >> n) & 1) == 0)
                {
                    (IH5Filter filter, uint[] parameters) = _steps[n];
                    bytes = filter.Filter(new FilterInfo(H5FilterFlags.Decompress, parameters, chunkBytes, bytes));
                }
            }
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            throw DamagedChunk();
        }

        return bytes.Length == chunkBytes ? bytes.ToArray() : throw DamagedChunk();
    }

    private static FieldFault DamagedChunk() =>
        new($"it is damaged: a chunk fails its checksum or cannot be decompressed. Copy or save it again.");

    private static IH5Filter Of(long number) => number switch
    {
        DeflateFilter.Id => new DeflateFilter(),
        ShuffleFilter.Id => new ShuffleFilter(),
        Fletcher32Filter.Id => new Fletcher32Filter(),
        ScaleOffsetFilter.Id => new ScaleOffsetFilter(),
        _ => throw new FieldFault($"its filter, {NameOf(number)}, is not supported. Save it with gzip or no compression."),
    };

    private static string NameOf(long number) => number switch
    {
        4 => "SZIP",
        5 => "N-bit",
        307 => "bzip2",
        32000 => "LZF",
        32001 => "Blosc",
        32004 => "LZ4",
        32015 => "Zstandard",
        _ => FormattableString.Invariant($"number {number}"),
    };
}
