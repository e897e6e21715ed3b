using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Multigrid;

namespace Msmfe.Elasticity.RigidBodies;

/// <summary>
/// Poisson's effect on a coarse level. The springs alone have ν = 0. Each node adds the energy ½ g s² of its virial
/// s = ½ Σ arm·force over its edges, which is its volume times the trace of the springs' stress. With Q the virial under
/// unit swelling, and χ = 3ν/(1 + ν),
///     g = χf / ((1 − χf) Q),   where f = Q / (6μV) is the share of the node's surface that is confined.
/// This gives λ (div u)² inside a body, and Young's modulus along a free strut.
/// </summary>
internal static unsafe class Dilation
{
    /// <summary>
    /// The force and moment that stretch an edge by its own arm, about its first node and then about its second. By symmetry
    /// the edge adds ½ (<c>forces[..6]</c>·x_from − <c>forces[6..12]</c>·x_to) to the virials of both.
    /// </summary>
    public static void Stretching(CoarseNetwork<NodeMaterial, Spring> network, int edge, Span<double> forces)
    {
        Vec3 arm = network.Arm(network.Edges[edge]);
        (Vec3 force, Vec3 moment) = network.EdgeData[edge].Against(arm);
        (forces[0], forces[1], forces[2]) = force;
        (forces[3], forces[4], forces[5]) = moment;
        (forces[6], forces[7], forces[8]) = force;
        (forces[9], forces[10], forces[11]) = moment + arm.Cross(force);
    }

    /// <summary>Each node's g.</summary>
    public static double* Gains(CoarseNetwork<NodeMaterial, Spring> network, Arena arena)
    {
        double* gains = arena.Take<double>(network.Owned);
        for (int n = 0; n < network.EdgeCount; n++)
        {
            Edge edge = network.Edges[n];
            Vec3 arm = network.Arm(edge);
            double virial = (edge.Kind == EdgeKind.Ground ? 0.25 : 0.5) * arm.Dot(network.EdgeData[n].Against(arm).Force);
            gains[edge.From] += virial;
            if (edge.Kind == EdgeKind.Inner)
            {
                gains[edge.To] += virial;
            }
        }

        for (int node = 0; node < network.Owned; node++)
        {
            NodeMaterial material = network.NodeData[node];
            double confined = Math.Min(1, gains[node] * material.Uncoupled / (3 * material.Volume * material.Volume));

            // A negative ν is left out: it could make the level indefinite.
            double coupling = confined * Math.Max(0, 1 - material.Bulk / material.Uncoupled);
            gains[node] = gains[node] > 0 ? coupling / ((1 - coupling) * gains[node]) : 0;
        }

        return gains;
    }
}
