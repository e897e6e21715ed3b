namespace Msmfe.Core.Memory;

/// <summary>The end of each block that touches a forbidden page.</summary>
internal enum GuardSide
{
    None,
    Before,
    After,
}
