using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Profiling;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Trilinear.Recovery;

/// <summary>
/// The forces on the boundary's faces, in the solver's units, as forces on their corners. A support's reaction is the residual
/// K u − f of a prescribed component, so loads and reactions balance as exactly as the free components do.
/// </summary>
/// <remarks>
/// Several faces may prescribe one node. Each first takes what its own cell's mean stress gives, and they share the rest by
/// area. So a uniform stress is exact even where two supports meet.
/// </remarks>
internal sealed class NodeBalance
{
    private readonly ElementFields _fields;
    private readonly BoundaryValues _values;

    // At the prescribed components: the rest of the reaction, for each unit of area.
    private readonly CellVector<double> _rest;

    /// <summary>Collective.</summary>
    /// <param name="residual">K u − f, which it takes over. It may be empty if no face prescribes a displacement.</param>
    /// <param name="scratch">Of the same size. It is overwritten.</param>
    public NodeBalance(ElementFields fields, Loading loading, CellVector<double> residual, CellVector<double> scratch)
    {
        _fields = fields;
        _values = loading.Boundary;
        _rest = residual;
        if (residual.Components > 0)
        {
            ShareReactions(scratch);
        }
    }

    private Body Body => _fields.Body;

    /// <summary>The energy in the supports' springs on this rank's faces.</summary>
    public static double SpringEnergy(ElementFields fields)
    {
        double sum = 0;
        foreach (BoundaryFace face in fields.Body.Boundary.Owned.Where(face => face.Give != default))
        {
            for (int n = 0; n < 4; n++)
            {
                sum -= 0.5 * SpringForce(fields, face, n).Dot(fields.Displacement.VectorAt(NodeOf(fields, face, n)));
            }
        }

        return sum;
    }

    /// <summary>Of an owned face, in the order of <see cref="NodeSupports.CornerOf"/>.</summary>
    public void ReadCornerForces(BoundaryFace face, Span<Vec3> forces)
    {
        double area = NodeSupports.AreaOf(Body, face);
        Vec3 own = face.Fixed == 0 ? default : OwnShare(face);
        for (int n = 0; n < 4; n++)
        {
            forces[n] = face.Give == default ? default : SpringForce(_fields, face, n);
            for (int i = 0; i < 3; i++)
            {
                if (face.Fixes(i))
                {
                    forces[n] = forces[n].With(i, own[i] + area * _rest[i, NodeOf(_fields, face, n)]);
                }
                else if (!face.Holds(i))
                {
                    // A corner's shape function has its centroid a third of the way from the face's centre.
                    double traction = _values.On(face.Cell, face.Side, i).At((2 * (n & 1) - 1) / 3.0, ((n & 2) - 1) / 3.0);
                    forces[n] = forces[n].With(i, area / (4 * Body.Units.Stress) * traction);
                }
            }
        }
    }

    private static int NodeOf(ElementFields fields, BoundaryFace face, int n) =>
        fields.Nodes.NodeOf(fields.Body.Block.Padded.Offset(face.Cell), NodeSupports.CornerOf(face.Side, n));

    // −∫ k u times the shape function of the face's corner n.
    private static Vec3 SpringForce(ElementFields fields, BoundaryFace face, int n)
    {
        Vec3 At(int corner) => fields.Displacement.VectorAt(NodeOf(fields, face, corner));
        Body body = fields.Body;
        double scale = -NodeSupports.AreaOf(body, face) / (36 * body.Units.Stress);
        Vec3 sum = scale * (4 * At(n) + 2 * (At(n ^ 1) + At(n ^ 2)) + At(n ^ 3));
        double Force(int i) => face.Give[i] > 0 ? sum[i] / face.Give[i] : 0;
        return new Vec3(Force(0), Force(1), Force(2));
    }

    private Vec3 OwnShare(BoundaryFace face)
    {
        Span<SymmetricTensor> stress = stackalloc SymmetricTensor[Modes.Count];
        _fields.ReadStress(face.Cell, stress);
        return face.Side.Sign() * NodeSupports.AreaOf(Body, face) / 4 * stress[0].Column(face.Side.Axis());
    }

    // A node's owner sees all the faces around it, and passes the outcome to the owners of those faces.
    private void ShareReactions(CellVector<double> areas)
    {
        NodeNumbering nodes = _fields.Nodes;
        BoundaryFace[] faces =
            Array.FindAll(Body.Boundary.Faces, face => face.Fixed != 0 && nodes.TouchingCells.Contains(face.Cell));
        areas.Clear();
        foreach (BoundaryFace face in faces)
        {
            Vec3 own = OwnShare(face);
            double area = NodeSupports.AreaOf(Body, face);
            VisitFixed(face, (i, node) =>
            {
                _rest[i, node] -= own[i];
                areas[i, node] += area;
            });
        }

        foreach (BoundaryFace face in faces)
        {
            VisitFixed(face, (i, node) =>
            {
                _rest[i, node] /= areas[i, node];
                areas[i, node] = 1;
            });
        }

        _rest.UpdateGhosts(nodes, new ProfileEntry("halo"));
    }

    private void VisitFixed(BoundaryFace face, Action<int, int> visitComponentAndNode)
    {
        for (int n = 0; n < 4; n++)
        {
            int node = NodeOf(_fields, face, n);
            for (int i = 0; i < 3; i++)
            {
                if (face.Fixes(i))
                {
                    visitComponentAndNode(i, node);
                }
            }
        }
    }
}
