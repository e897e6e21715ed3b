using Msmfe.Core.Mesh;

namespace Msmfe.IO.Fields.Arrays;

/// <summary>An image whose values follow each other without gaps, once any compression is undone.</summary>
/// <param name="size">The voxels along each index, the fastest first; null if the file does not state them.</param>
internal sealed class PackedImage(Index3? size, SampleType type, Payload payload) : IArrayFile
{
    public long[]? Shape => size is { } stated ? [stated.Z, stated.Y, stated.X] : null;

    public Component Component { get; init; } = Component.Only;

    public VoxelLayout? Voxels { get; init; }

    public Calibration? Calibration { get; init; }

    public PlaneReader? Planes => payload.CanSeek ? null : EachPlane;

    /// <summary>Checks the lengths that a header claims, the fastest first. Those that it lacks are one.</summary>
    public static Index3 SizeOf(params long[] lengths)
    {
        long[] three = [.. lengths, .. Enumerable.Repeat(1L, Math.Max(0, 3 - lengths.Length))];
        ArrayShape.Essential(three);
        return Index3.Of(index => (int)three[index]);
    }

    public void Check(Index3 extent)
    {
        if (Bytes(extent) > payload.MostBytes)
        {
            throw size is null ? Misfit("fewer", extent) : FieldFault.Truncated();
        }
    }

    public void Read(Index3 extent, CellBox box, double[] values) => PackedSamples.Join(EachPlane(extent, box), values);

    // Each plane overwrites the one before.
    private IEnumerable<double[]> EachPlane(Index3 extent, CellBox box)
    {
        using Stream stream = payload.Open();
        var reader = new PackedSamples(stream, type, extent, box, Component);
        double[] plane = new double[box.Size.X * box.Size.Y];
        for (int k = box.Start.Z; k < box.End.Z; k++)
        {
            try
            {
                reader.ReadPlane(plane);
                if (k == box.End.Z - 1 && box.End == extent && !stream.CanSeek)
                {
                    ReadToEnd(stream, extent);
                }
            }
            catch (EndOfStreamException) when (size is null)
            {
                throw Misfit("fewer", extent);
            }

            Calibration?.Apply(plane);
            yield return plane;
        }
    }

    // A checksum comes last. Whoever reads the last cell has seen nearly every byte, and so goes on to it.
    private void ReadToEnd(Stream stream, Index3 extent)
    {
        int imagesLeft = Component.IsPlanar ? Component.Count - 1 - Component.Index : 0;
        PackedSamples.Skip(stream, imagesLeft * extent.Product * type.Bytes);
        if (stream.ReadByte() >= 0)
        {
            throw Misfit("more", extent);
        }
    }

    private long Bytes(Index3 extent) => extent.Product * type.Bytes * Component.Count;

    private FieldFault Misfit(string comparison, Index3 extent) => size is null
        ? new($"it unpacks to {comparison} values than {extent.Product:N0} cells of {type.Name}. Check cells and type.")
        : new($"it has {comparison} values than its header accounts for. Export the file again.");
}
