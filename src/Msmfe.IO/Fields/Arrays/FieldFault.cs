using System.Globalization;

namespace Msmfe.IO.Fields.Arrays;

/// <summary>Why a reader refuses a file: the cause and how to fix it, to follow the name of the field and its file.</summary>
internal sealed class FieldFault(FormattableString message) : Exception(message.ToString(CultureInfo.InvariantCulture))
{
    public static FieldFault Truncated() => new($"it ends before its last value. Copy or export the file again.");
}
