using Msmfe.IO.Fields.Arrays;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Where the paths of a problem's fields start, and what is known of their files.</summary>
internal sealed record FieldFolder(string Path, KnownFacts Facts);
