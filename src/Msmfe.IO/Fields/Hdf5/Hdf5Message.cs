using System.Collections;
using System.Globalization;
using System.Reflection;

namespace Msmfe.IO.Fields.Hdf5;

/// <summary>
/// A part of a dataset's header as PureHDF has parsed it. The library keeps the layout, the filters and the details of a type
/// internal, so they are read by name. The names are those of PureHDF 2.2, and Hdf5Tests fails if one changes.
/// </summary>
internal readonly struct Hdf5Message(object? parsed)
{
    private const BindingFlags AnyProperty = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    public bool Exists => parsed is not null;

    /// <summary>The name of the library's class, which tells the variants of a message apart.</summary>
    public string Kind => parsed?.GetType().Name ?? "";

    /// <summary>An address that is undefined, or a size that is unlimited, has all bits set and so is -1.</summary>
    public long Number => unchecked((long)Convert.ToUInt64(parsed, CultureInfo.InvariantCulture));

    public IEnumerable<Hdf5Message> Items => ((IEnumerable)parsed!).Cast<object>().Select(item => new Hdf5Message(item));

    public Hdf5Message this[string name] =>
        new((parsed!.GetType().GetProperty(name, AnyProperty) ?? throw new MissingMemberException(Kind, name)).GetValue(parsed));

    public T As<T>() => (T)parsed!;
}
