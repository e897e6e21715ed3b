using System.Numerics;
using Msmfe.IO.Fields.Arrays;

namespace Msmfe.IO.Fields.Hdf5;

/// <summary>PureHDF reads zeros past the end of a file, so a file's length is checked against the one that it states.</summary>
internal static class Hdf5Superblock
{
    private static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0D, 0x0A, 0x1A, 0x0A];

    /// <summary>The offset of the superblock, from which all addresses count.</summary>
    public static long Find(string path)
    {
        using FileStream stream = File.OpenRead(path);
        Span<byte> block = stackalloc byte[64];

        // The superblock may follow a user's block of 512 bytes, or 1,024, and so on.
        for (long start = 0; start + block.Length <= stream.Length; start = Math.Max(512, 2 * start))
        {
            stream.Position = start;
            stream.ReadExactly(block);
            if (block.StartsWith(Signature))
            {
                // In every version the end of the file is the third address.
                (int first, int size) = block[8] switch { 0 => (24, block[13]), 1 => (28, block[13]), _ => (12, block[9]) };
                if (size > 8 || new BigInteger(block.Slice(first + 2 * size, size), isUnsigned: true) > stream.Length)
                {
                    throw FieldFault.Truncated();
                }

                return start;
            }
        }

        throw new FieldFault($"it is not an HDF5 file. Save it as one, or name its format.");
    }
}
