namespace Msmfe.IO.Fields.Hdf5;

/// <summary>Keeps what is costly to open or decode for as long as each plane of a block needs it again.</summary>
internal sealed class PlaneCache<TKey, TValue> : IDisposable
    where TKey : notnull
{
    private readonly Dictionary<TKey, TValue> _items = [];
    private readonly HashSet<TKey> _used = [];

    public IEnumerable<TValue> Values => _items.Values;

    public TValue Get<TArgument>(TKey key, TArgument argument, Func<TArgument, TValue> create)
    {
        if (!_items.TryGetValue(key, out TValue? item))
        {
            item = create(argument);
            _items.Add(key, item);
        }

        _used.Add(key);
        return item;
    }

    public void EndPlane()
    {
        foreach (TKey key in _items.Keys.Except(_used).ToArray())
        {
            (_items[key] as IDisposable)?.Dispose();
            _items.Remove(key);
        }

        _used.Clear();
    }

    public void Dispose()
    {
        _used.Clear();
        EndPlane();
    }
}
