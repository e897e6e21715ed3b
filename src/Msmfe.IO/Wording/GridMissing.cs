using Msmfe.Core.Faults;

namespace Msmfe.IO.Wording;

/// <summary>A problem file has no grid. Its author is probably new, and each front end has its own way to get started.</summary>
internal sealed record GridMissing : Finding;
