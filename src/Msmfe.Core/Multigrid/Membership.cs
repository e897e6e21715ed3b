namespace Msmfe.Core.Multigrid;

/// <summary>
/// Where a node stands in a round of <see cref="Pairing"/>: single, one of a pair, or adopted by a pair as a further member.
/// A pair is known by its leader, the earlier of its two nodes. Every node has one of these, so it is packed into four bytes.
/// </summary>
internal readonly struct Membership
{
    // The states in order: adopted below SingleCode, paired above it. The distance from it, less one, is the leader.
    private const int SingleCode = -1;

    private readonly int _code;

    [MethodImpl(Inline)]
    private Membership(int code) => _code = code;

    public static Membership Single => new(SingleCode);

    public bool IsSingle
    {
        [MethodImpl(Inline)]
        get => _code == SingleCode;
    }

    /// <summary>False for an adopted node.</summary>
    public bool IsPaired
    {
        [MethodImpl(Inline)]
        get => _code > SingleCode;
    }

    /// <summary>Of a node that is not single.</summary>
    public int Leader
    {
        [MethodImpl(Inline)]
        get => IsPaired ? _code : SingleCode - 1 - _code;
    }

    [MethodImpl(Inline)]
    public static Membership PairedUnder(int leader) => new(leader);

    [MethodImpl(Inline)]
    public static Membership AdoptedBy(int leader) => new(SingleCode - 1 - leader);
}
