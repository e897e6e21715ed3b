namespace Msmfe.IO.Fields.Hdf5;

/// <summary>Where a chunk is stored.</summary>
/// <param name="Bytes">Its size after the filters; null where the index does not say, since there are none.</param>
/// <param name="SkippedFilters">Bit n is set if filter n was not applied to this chunk.</param>
internal readonly record struct Hdf5Chunk(long Address, long? Bytes = null, long SkippedFilters = 0)
{
    public static Hdf5Chunk Unwritten { get; } = new(Hdf5Reader.Undefined);

    /// <summary>An entry of the later indexes: an address and, with filters, a size and a mask of four bytes.</summary>
    public static Hdf5Chunk Read(Hdf5Reader reader, int entryBytes)
    {
        long address = reader.Address();
        return entryBytes == reader.AddressBytes
            ? new Hdf5Chunk(address)
            : new Hdf5Chunk(address, reader.Number(entryBytes - reader.AddressBytes - 4), reader.Number(4));
    }
}
