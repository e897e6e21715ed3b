namespace Msmfe.Flow.Diffusion;

/// <summary>
/// The matrix that a cycle inverts: Mass·M + Outflow·L, with M the masses and L the outflow in the cycle's own unit. The two
/// factors bring its diagonal into the range of single precision.
/// </summary>
internal readonly record struct Blend(double Mass, double Outflow)
{
    /// <summary>No diagonal is larger than this, nor smaller than its inverse. That leaves room for sums and products.</summary>
    public const double Range = 1e18;

    /// <param name="own">A node's term beside those of its edges, raised if its diagonal is positive but out of range.</param>
    /// <param name="inverse">Of its diagonal, or zero.</param>
    [MethodImpl(Inline)]
    public void AtNode(double mass, double leak, double toNeighbours, out float own, out float inverse)
    {
        double term = Mass * mass + Outflow * leak;
        term = term + Outflow * toNeighbours is > 0 and < 1 / Range ? 1 / Range : term;
        double diagonal = term + Outflow * toNeighbours;
        own = (float)term;
        inverse = diagonal > 0 ? (float)(1 / diagonal) : 0;
    }
}

/// <summary>A coarse level that keeps the masses and the outflow apart, and so can follow a change of time step.</summary>
internal interface IBlended
{
    /// <summary>Does not communicate.</summary>
    void Take(Blend blend);
}
