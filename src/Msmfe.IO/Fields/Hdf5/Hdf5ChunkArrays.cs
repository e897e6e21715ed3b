using System.Numerics;
using Msmfe.Core.Parallel;

namespace Msmfe.IO.Fields.Hdf5;

/// <summary>
/// The indexes that list chunks by number: the fixed array, and the extensible one for a dataset with one unlimited index.
/// Both cut a long block of entries into pages, and keep a bit for each page that says whether it was ever written.
/// </summary>
internal static class Hdf5ChunkArrays
{
    private const int ChecksumBytes = 4;

    public static Hdf5Chunk FindInFixed(Hdf5Reader reader, long address, long number)
    {
        reader.Enter(address, "FAHD"u8);
        reader.Skip(1);
        int entryBytes = (int)reader.Number(1);
        long perPage = 1L << (int)reader.Number(1);
        long count = reader.Length();
        if (!EnterBlock(reader, number < count ? reader.Address() : throw Hdf5Reader.Damaged(), "FADB"u8))
        {
            return Hdf5Chunk.Unwritten;
        }

        if (count <= perPage)
        {
            return EntryAt(reader, reader.Position, number, entryBytes);
        }

        long bitmap = reader.Position;
        long pages = (count + perPage - 1) / perPage;
        return IsSet(reader, bitmap, number / perPage)
            ? PagedEntryAt(reader, bitmap + (pages + 7) / 8 + ChecksumBytes, number, entryBytes, perPage)
            : Hdf5Chunk.Unwritten;
    }

    /// <summary>
    /// The first entries stand in the index block, and the others in groups of data blocks. Group g has 2^⌊g/2⌋ blocks, each
    /// 2^⌈g/2⌉ times as long as the first. The index block lists the blocks of the early groups, and a secondary block those
    /// of each later one.
    /// </summary>
    public static Hdf5Chunk FindInExtensible(Hdf5Reader reader, long address, long number)
    {
        reader.Enter(address, "EAHD"u8);
        reader.Skip(1);
        int entryBytes = (int)reader.Number(1);
        long offsetBytes = (reader.Number(1) + 7) / 8;
        long inIndexBlock = reader.Number(1);
        long inFirstBlock = reader.Number(1);
        long fewestInSecondary = reader.Number(1);
        long perPage = 1L << (int)reader.Number(1);
        reader.Skip(6 * reader.LengthBytes);
        if (!EnterBlock(reader, reader.Address(), "EAIB"u8))
        {
            return Hdf5Chunk.Unwritten;
        }

        if (number < inIndexBlock)
        {
            return EntryAt(reader, reader.Position, number, entryBytes);
        }

        reader.Skip(inIndexBlock * entryBytes);
        number -= inIndexBlock;
        int group = BitOperations.Log2((ulong)(number / inFirstBlock + 1));
        long perBlock = inFirstBlock << ((group + 1) / 2);
        (long block, long entry) = Math.DivRem(number - ((1L << group) - 1) * inFirstBlock, perBlock);
        long pages = perBlock > perPage ? perBlock / perPage : 0;
        int earlyGroups = 2 * BitOperations.Log2((ulong)fewestInSecondary);
        if (group < earlyGroups)
        {
            reader.Skip((BlocksBefore(group) + block) * reader.AddressBytes);
        }
        else
        {
            reader.Skip((BlocksBefore(earlyGroups) + group - earlyGroups) * reader.AddressBytes);
            if (!EnterBlock(reader, reader.Address(), "EASB"u8))
            {
                return Hdf5Chunk.Unwritten;
            }

            long bitmap = reader.Position + offsetBytes;
            if (pages > 0 && !IsSet(reader, bitmap, block * pages + entry / perPage))
            {
                return Hdf5Chunk.Unwritten;
            }

            reader.Position = bitmap + BlocksIn(group) * ((pages + 7) / 8) + block * reader.AddressBytes;
        }

        if (!EnterBlock(reader, reader.Address(), "EADB"u8))
        {
            return Hdf5Chunk.Unwritten;
        }

        long first = reader.Position + offsetBytes;
        return pages == 0
            ? EntryAt(reader, first, entry, entryBytes)
            : PagedEntryAt(reader, first + ChecksumBytes, entry, entryBytes, perPage);
    }

    private static long BlocksIn(int group) => 1L << (group / 2);

    private static long BlocksBefore(int group) => Enumerable.Range(0, group).Sum(BlocksIn);

    /// <summary>Moves past the start that all blocks share, or returns false if the block was never written.</summary>
    private static bool EnterBlock(Hdf5Reader reader, long address, ReadOnlySpan<byte> signature)
    {
        if (address == Hdf5Reader.Undefined)
        {
            return false;
        }

        reader.Enter(address, signature);
        reader.Skip(1 + reader.AddressBytes);
        return true;
    }

    private static bool IsSet(Hdf5Reader reader, long bitmap, long bit)
    {
        reader.Position = bitmap + bit / 8;
        return (reader.Number(1) & (0x80L >> (int)(bit % 8))) != 0;
    }

    // Each page ends in a checksum.
    private static Hdf5Chunk PagedEntryAt(Hdf5Reader reader, long first, long entry, int entryBytes, long perPage) =>
        EntryAt(reader, first + entry / perPage * ChecksumBytes, entry, entryBytes);

    private static Hdf5Chunk EntryAt(Hdf5Reader reader, long first, long entry, int entryBytes)
    {
        reader.Position = first + entry * entryBytes;
        return Hdf5Chunk.Read(reader, entryBytes);
    }
}
