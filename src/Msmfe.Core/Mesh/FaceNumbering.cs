namespace Msmfe.Core.Mesh;

/// <summary>Numbers some faces of a block's cells and ghosts, so that data can be kept for those faces alone.</summary>
internal sealed class FaceNumbering
{
    private readonly CellBox _padded;
    private readonly Dictionary<long, int> _numbers = [];

    /// <param name="faces">In any order, and a face may come more than once.</param>
    public FaceNumbering(Block block, IEnumerable<CellFace> faces)
    {
        _padded = block.Padded;
        SidesAt = new byte[_padded.Count];
        var keys = new List<long>();
        foreach ((Index3 cell, Side side) in faces)
        {
            int place = _padded.Offset(cell);
            if (!Has(place, side))
            {
                SidesAt[place] |= (byte)(1 << (int)side);
                keys.Add(Key(place, side));
            }
        }

        keys.Sort();
        Faces = new CellFace[keys.Count];
        for (int number = 0; number < keys.Count; number++)
        {
            _numbers[keys[number]] = number;
            Faces[number] = new CellFace(_padded.At(keys[number] % _padded.Count), (Side)(keys[number] / _padded.Count));
        }
    }

    /// <summary>By number: side after side, and within a side in the order of the cells.</summary>
    public CellFace[] Faces { get; }

    /// <summary>By place: a bit for each of the cell's faces that has a number. Most cells have none.</summary>
    public byte[] SidesAt { get; }

    /// <summary>The face's number, or -1. Any cell may be asked for.</summary>
    [MethodImpl(Inline)]
    public int NumberOf(Index3 cell, Side side) =>
        _padded.Contains(cell) && Has(_padded.Offset(cell), side) ? _numbers[Key(_padded.Offset(cell), side)] : -1;

    [MethodImpl(Inline)]
    private bool Has(int place, Side side) => ((SidesAt[place] >> (int)side) & 1) == 1;

    private long Key(int place, Side side) => (int)side * _padded.Count + place;
}
