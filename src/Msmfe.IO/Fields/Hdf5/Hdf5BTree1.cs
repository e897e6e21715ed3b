namespace Msmfe.IO.Fields.Hdf5;

/// <summary>The version 1 B-tree: the index of chunks that HDF5 writes unless it is asked for its later formats.</summary>
internal static class Hdf5BTree1
{
    /// <param name="corner">The indices of the chunk's first element.</param>
    public static Hdf5Chunk Find(Hdf5Reader reader, long node, long[] corner)
    {
        // A key is a size, a filter mask and a corner with one more index, and a child's address follows it.
        int entryBytes = 8 + 8 * (corner.Length + 1) + reader.AddressBytes;
        for (long parentLevel = long.MaxValue; ;)
        {
            reader.Enter(node, "TREE"u8);
            long level = reader.Number(1);
            long count = reader.Number(2);
            long entries = reader.Position + 2 * reader.AddressBytes;
            parentLevel = level < parentLevel ? level : throw Hdf5Reader.Damaged();

            (long entry, bool isEqual) = LastUpTo(reader, corner, entries + 8, entryBytes, count);
            if (entry < 0 || (level == 0 && !isEqual))
            {
                return Hdf5Chunk.Unwritten;
            }

            reader.Position = entries + entry * entryBytes;
            long bytes = reader.Number(4);
            long skippedFilters = reader.Number(4);
            reader.Skip(8 * (corner.Length + 1));
            node = reader.Address();
            if (level == 0)
            {
                return new Hdf5Chunk(node, bytes, skippedFilters);
            }
        }
    }

    /// <summary>Bisects the sorted keys of a node for the last that does not exceed the wanted one; -1 if all do.</summary>
    public static (long Entry, bool IsEqual) LastUpTo(Hdf5Reader reader, long[] wanted, long firstKey, int entryBytes, long count)
    {
        long low = 0;
        long high = count - 1;
        while (low <= high)
        {
            long middle = (low + high) / 2;
            reader.Position = firstKey + middle * entryBytes;
            int order = wanted.Select(index => reader.Number(8).CompareTo(index)).FirstOrDefault(sign => sign != 0);
            if (order == 0)
            {
                return (middle, true);
            }

            (low, high) = order < 0 ? (middle + 1, high) : (low, middle - 1);
        }

        return (high, false);
    }
}
