using Msmfe.Core.Mesh;

namespace Msmfe.IO.Fields.Arrays;

/// <summary>Bare values, after <paramref name="offset"/> bytes of anything.</summary>
internal sealed class RawFile(string path, SampleType type, long offset) : IArrayFile
{
    public long[]? Shape => null;

    /// <summary>Bare values may well start like a gzip stream, so the name must say so too.</summary>
    public static IArrayFile Open(FieldSource source) =>
        source.Path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) && Payload.IsGzip(source.Path)
            ? new PackedImage(null, source.Type, Payload.Compressed(source.Path, 0, source.Offset))
            : new RawFile(source.Path, source.Type, source.Offset);

    public void Check(Index3 extent)
    {
        using FileStream stream = File.OpenRead(path);
        long count = extent.Product;
        long needed = offset + count * type.Bytes;
        long length = stream.Length;
        if (length != needed)
        {
            long each = (length - offset) % count == 0 ? (length - offset) / count : 0;
            string header = offset > 0 ? FormattableString.Invariant($" after an offset of {offset:N0}") : "";
            string hint = each is 1 or 2 or 4 or 8 ? FormattableString.Invariant($": a type of {8 * each} bits would fit") : "";
            string advice = $"Check cells, type and offset{hint}.";
            throw new FieldFault(
                $"it has {length:N0} bytes, but {count:N0} cells of {type.Name}{header} need {needed:N0}. {advice}");
        }
    }

    void IArrayFile.Read(Index3 extent, CellBox box, double[] values) => Read(extent, box, values);

    public void Read(Index3 extent, CellBox box, Span<double> values)
    {
        using FileStream stream = File.OpenRead(path);
        stream.Position = offset;
        PackedSamples.Read(stream, type, extent, box, values);
    }
}
