using Msmfe.IO.Fields.Arrays;

namespace Msmfe.IO.Fields;

/// <summary>A row of <see cref="FormatTable"/> for a format that has a reader.</summary>
internal sealed record ReadableFormat : FileFormat
{
    public ReadableFormat(string name, string description)
        : base(description, $"Write format = \"{name}\", without the keys of other formats.")
    {
        Name = name;
        MayHoldRawValues = true;
    }

    /// <summary>The value of the key <c>format</c> that selects it.</summary>
    public string Name { get; }

    /// <summary>In lower case, with the leading dot. One may have several parts, as ".nii.gz" does.</summary>
    public required IReadOnlyList<string> Extensions { get; init; }

    /// <summary>The keys that a field in this format may have, besides <c>file</c> and <c>format</c>.</summary>
    public required IReadOnlyList<string> Keys { get; init; }

    public required Func<FieldSource, IArrayFile> Open { get; init; }

    /// <summary>Opens a folder with one file for each slice. Null if the format is not stored that way.</summary>
    public Func<FieldSource, IArrayFile>? OpenFolder { get; init; }

    /// <summary>A key that selects this format when the extension selects none. Of several, the highest priority wins.</summary>
    public (string Key, int Priority)? ImpliedBy { get; init; }

    /// <summary>Whether the key <c>type</c> overrules the extension, so that the values are read raw, past the header.</summary>
    public bool YieldsToRaw { get; init; }

    /// <summary>Whether the first layer is the top one, as in Eclipse, so that the order is reversed when z points up.</summary>
    public bool LayersRunDownward { get; init; }

    public override string Explanation => $"it is {Description}. {Advice}";

    public bool Takes(string key) => Keys.Contains(key);
}
