namespace Msmfe.Core.Multigrid;

internal enum EdgeKind : byte
{
    /// <summary>To a later node of this rank.</summary>
    Inner,

    /// <summary>
    /// To a ghost: another rank's node, or a periodic image. The owner of that node has the same edge in reverse.
    /// </summary>
    Ghost,

    /// <summary>To the ghost that is the node's own periodic image.</summary>
    Self,

    /// <summary>To the boundary, where the solution is prescribed.</summary>
    Ground,
}
