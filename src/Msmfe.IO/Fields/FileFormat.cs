namespace Msmfe.IO.Fields;

/// <summary>A row of <see cref="FormatTable"/>. Unless it is a <see cref="ReadableFormat"/>, it is only recognized.</summary>
/// <param name="Description">Completes "it is ...", as in "a TIFF image".</param>
/// <param name="Advice">What to do with such a file when it could not be read as the user described it.</param>
internal record FileFormat(string Description, string Advice)
{
    /// <summary>Any one of these identifies the format. Empty if a file's first bytes do not tell.</summary>
    public required IReadOnlyList<FileSignature> Signatures { get; init; }

    /// <summary>Whether such a file may be readable as raw values, with an offset past its header.</summary>
    public bool MayHoldRawValues { get; init; }

    /// <summary>The cause and how to fix it, to follow the file's name in a message.</summary>
    public virtual string Explanation => $"it is {Description}, which cannot be read. {Advice}";
}
