using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Model;

/// <summary>A face of the solid that some rule has selected, with the condition on each of its components.</summary>
/// <param name="Rules">By component: the index of the rule that governs it, or <see cref="NoRule"/>.</param>
/// <param name="Held">Bit i is set if a support holds component i: a prescribed displacement, or a spring.</param>
internal readonly record struct BoundaryFace(Index3 Cell, Side Side, Index3 Rules, int Held)
{
    /// <summary>No rule sets the component, so it is free of traction.</summary>
    public const int NoRule = -1;

    /// <summary>By component: 1/k of the springs that hold it, in the user's units; zero where there are none.</summary>
    public Vec3 Give { get; init; }

    /// <summary>Bit i is set if component i of the displacement is prescribed.</summary>
    public int Fixed => Held & ~((Give.X > 0 ? 1 : 0) | (Give.Y > 0 ? 2 : 0) | (Give.Z > 0 ? 4 : 0));

    public bool Holds(int component) => ((Held >> component) & 1) == 1;

    public bool Fixes(int component) => ((Fixed >> component) & 1) == 1;
}
