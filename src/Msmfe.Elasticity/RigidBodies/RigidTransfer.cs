using System.Runtime.Intrinsics;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Multigrid;

namespace Msmfe.Elasticity.RigidBodies;

/// <summary>Prolongation P gives each node its aggregate's rigid motion. Restriction Pᵀ sums forces and moments.</summary>
internal sealed unsafe class RigidTransfer(Network network, int count, Aggregation aggregation, Arena arena)
    : Transfer(network, count, aggregation, arena)
{
    public override void Restrict(float* fine)
    {
        var nodes = (Vector256<float>*)fine;
        Vector256<float>* coarse = ClearedForces();
        for (int node = 0; node < Count; node++)
        {
            coarse[Members[node].Aggregate] += Rigid.MoveForce(nodes[node], Arm(Members + node));
        }
    }

    public override void Prolong(float* fine)
    {
        var nodes = (Vector256<float>*)fine;
        var coarse = (Vector256<float>*)Coarse.Solution;
        for (int node = 0; node < Count; node++)
        {
            nodes[node] = Rigid.MoveMotion(coarse[Members[node].Aggregate], Arm(Members + node));
        }
    }

    public override void Restrict(CellVector<float> fine)
    {
        Vector256<float>* coarse = ClearedForces();
        long stride = fine.Stride;
        Member* member = Members;
        for (float* cell = fine.Values, end = cell + Count; cell < end; cell++, member++)
        {
            Vector256<float> force = fine.Components == Rigid.Motions
                ? Vector256.Create(
                    cell[0], cell[stride], cell[2 * stride], cell[3 * stride], cell[4 * stride], cell[5 * stride], 0, 0)
                : Vector128.Create(cell[0], cell[stride], cell[2 * stride], 0).ToVector256();
            coarse[member->Aggregate] += Rigid.MoveForce(force, Arm(member));
        }
    }

    public override void Prolong(CellVector<float> fine)
    {
        var coarse = (Vector256<float>*)Coarse.Solution;
        long stride = fine.Stride;
        Member* member = Members;
        for (float* cell = fine.Values, end = cell + Count; cell < end; cell++, member++)
        {
            float* m = (float*)(coarse + member->Aggregate);
            float x = m[3];
            float y = m[4];
            float z = m[5];
            cell[0] = m[0] + y * member->Z - z * member->Y;
            cell[stride] = m[1] + z * member->X - x * member->Z;
            cell[2 * stride] = m[2] + x * member->Y - y * member->X;
            if (fine.Components == Rigid.Motions)
            {
                cell[3 * stride] = x;
                cell[4 * stride] = y;
                cell[5 * stride] = z;
            }
        }
    }

    [MethodImpl(Inline)]
    private static Vector256<float> Arm(Member* member) =>
        (Vector128.Load((float*)member) & Vector128.Create(-1, -1, -1, 0).AsSingle()).ToVector256Unsafe();

    private Vector256<float>* ClearedForces()
    {
        var forces = (Vector256<float>*)Coarse.RightHandSide;
        new Span<Vector256<float>>(forces, Aggregates).Clear();
        forces[Coarse.Spare] = default;
        return forces;
    }
}
