using System.Numerics;

namespace Msmfe.IO.Fields.Hdf5;

/// <summary>The version 2 B-tree: the index of chunks for a dataset with several unlimited indices.</summary>
internal sealed class Hdf5BTree2
{
    // A node's signature, version, type and checksum.
    private const int FrameBytes = 10;

    private readonly Hdf5Reader _reader;
    private readonly int _recordBytes;
    private readonly int _depth;
    private readonly long _root;
    private readonly long _rootRecords;
    private readonly int _countBytes;

    // For each depth, the size of a pointer to a child: its address, its records and, above depth 1, all records below it.
    private readonly int[] _pointerBytes;

    public Hdf5BTree2(Hdf5Reader reader, long address)
    {
        _reader = reader;
        reader.Enter(address, "BTHD"u8);
        reader.Skip(1);
        long nodeBytes = reader.Number(4);
        _recordBytes = (int)reader.Number(2);
        _depth = (int)reader.Number(2);
        reader.Skip(2);
        _root = reader.Address();
        _rootRecords = reader.Number(2);

        // Each count takes as many bytes as its greatest possible value needs.
        static int BytesFor(long most) => BitOperations.Log2((ulong)most) / 8 + 1;
        long mostBelow = (nodeBytes - FrameBytes) / _recordBytes;
        _countBytes = BytesFor(mostBelow);
        _pointerBytes = new int[_depth + 1];
        for (int depth = 1; depth <= _depth; depth++)
        {
            _pointerBytes[depth] = reader.AddressBytes + _countBytes + (depth > 1 ? BytesFor(mostBelow) : 0);
            long mostInNode = (nodeBytes - FrameBytes - _pointerBytes[depth]) / (_recordBytes + _pointerBytes[depth]);
            mostBelow = (mostInNode + 1) * mostBelow + mostInNode;
        }
    }

    public Hdf5Chunk Find(long[] chunk)
    {
        // A record is the chunk's entry and then its indices.
        int entryBytes = _recordBytes - 8 * chunk.Length;
        long node = _root;
        long count = _rootRecords;
        for (int depth = _depth; node != Hdf5Reader.Undefined; depth--)
        {
            _reader.Enter(node, depth == 0 ? "BTLF"u8 : "BTIN"u8);
            long records = _reader.Position + 1;
            (long record, bool isEqual) = Hdf5BTree1.LastUpTo(_reader, chunk, records + entryBytes, _recordBytes, count);
            if (isEqual)
            {
                _reader.Position = records + record * _recordBytes;
                return Hdf5Chunk.Read(_reader, entryBytes);
            }

            if (depth == 0)
            {
                break;
            }

            _reader.Position = records + count * _recordBytes + (record + 1) * _pointerBytes[depth];
            node = _reader.Address();
            count = _reader.Number(_countBytes);
        }

        return Hdf5Chunk.Unwritten;
    }
}
