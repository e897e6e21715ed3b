namespace Msmfe.Core.Mesh;

/// <summary>Walks the solid cells of a box in a <c>foreach</c>, without allocating.</summary>
internal struct SolidCells(int[] entryAt, CellBox padded, CellBox box)
{
    private int _i = box.Start.X - 1;
    private int _j = box.Start.Y;
    private int _k = box.Count == 0 ? box.End.Z : box.Start.Z;
    private int _place = padded.Offset(box.Start) - 1;

    public readonly (Index3 Cell, int Place, int Entry) Current
    {
        [MethodImpl(Inline)]
        get => (new Index3(_i, _j, _k), _place, entryAt[_place]);
    }

    public readonly SolidCells GetEnumerator() => this;

    [MethodImpl(Inline)]
    public bool MoveNext()
    {
        while (_k < box.End.Z)
        {
            _i++;
            if (_i == box.End.X)
            {
                NextRow();
                continue;
            }

            _place++;
            if (entryAt[_place] >= 0)
            {
                return true;
            }
        }

        return false;
    }

    private void NextRow()
    {
        _i = box.Start.X - 1;
        _j++;
        if (_j == box.End.Y)
        {
            _j = box.Start.Y;
            _k++;
        }

        _place = padded.Offset(new Index3(_i, _j, _k));
    }
}
