namespace Msmfe.IO.Fields.Arrays;

/// <summary>Counts the elements of an array with any number of indices, of which the last runs fastest.</summary>
internal static class RowMajor
{
    public static long Count(ReadOnlySpan<long> shape) => Stride(shape, -1);

    /// <summary>The elements from one value of an index to its next.</summary>
    public static long Stride(ReadOnlySpan<long> shape, int index)
    {
        long stride = 1;
        foreach (long length in shape[(index + 1)..])
        {
            stride = checked(stride * length);
        }

        return stride;
    }

    /// <summary>The first length of the shape plays no part, so it may be unlimited.</summary>
    public static long Offset(ReadOnlySpan<long> element, ReadOnlySpan<long> shape)
    {
        long offset = 0;
        for (int index = 0; index < element.Length; index++)
        {
            offset = checked(offset * shape[index] + element[index]);
        }

        return offset;
    }

    public static long[] Element(long offset, ReadOnlySpan<long> shape)
    {
        long[] element = new long[shape.Length];
        for (int index = shape.Length - 1; index >= 0; index--)
        {
            (offset, element[index]) = Math.DivRem(offset, shape[index]);
        }

        return element;
    }
}
