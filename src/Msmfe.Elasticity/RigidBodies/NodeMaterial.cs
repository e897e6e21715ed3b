using Msmfe.Core.Multigrid;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.RigidBodies;

/// <summary>The solid within a node: its volume, and the integrals of two compliances over it, in the solver's units.</summary>
internal struct NodeMaterial : INodeData<NodeMaterial>
{
    public double Volume;

    /// <summary>Of 1/(2μ), the compliance that the springs stand for.</summary>
    public double Uncoupled;

    /// <summary>Of 1/(3K).</summary>
    public double Bulk;

    /// <summary>A unit volume of a cell's material.</summary>
    /// <param name="leastBulk">The least share of <see cref="Uncoupled"/> that <see cref="Bulk"/> may be.</param>
    /// <param name="softenedBulk">That share for a nearly incompressible material, whose pressure is an unknown.</param>
    public static NodeMaterial Of(in CellMaterial material, Units units, double leastBulk, double softenedBulk)
    {
        double uncoupled = (material.Uncoupled(0) + material.Uncoupled(1) + material.Uncoupled(2)) / 3;
        double bulk = material.IsNearlyIncompressible()
            ? softenedBulk * uncoupled
            : Math.Max(material.Bulk, leastBulk * uncoupled);
        return new NodeMaterial { Volume = 1, Uncoupled = units.Modulus * uncoupled, Bulk = units.Modulus * bulk };
    }

    [MethodImpl(Inline)]
    public void Add(in NodeMaterial other, double times)
    {
        Volume += times * other.Volume;
        Uncoupled += times * other.Uncoupled;
        Bulk += times * other.Bulk;
    }
}
