using Msmfe.Core.Multigrid;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.RigidBodies;

/// <summary>The solid within a node: its volume, and the integrals of two compliances over it, in the solver's units.</summary>
internal struct NodeMaterial : INodeData<NodeMaterial>
{
    // ν = 0.45. Rigid aggregates cannot follow a flow that is more nearly incompressible.
    private const double LeastBulk = 0.07;

    // What is left to the displacements where the pressure is an unknown.
    private const double SoftenedBulk = 0.15;

    public double Volume;

    /// <summary>Of 1/(2μ), the compliance that the springs stand for.</summary>
    public double Uncoupled;

    /// <summary>Of 1/(3K).</summary>
    public double Bulk;

    public static NodeMaterial Of(in CellMaterial material, Units units)
    {
        double uncoupled = (material.Uncoupled(0) + material.Uncoupled(1) + material.Uncoupled(2)) / 3;
        double bulk = material.IsNearlyIncompressible()
            ? SoftenedBulk * uncoupled
            : Math.Max(material.Bulk, LeastBulk * uncoupled);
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
