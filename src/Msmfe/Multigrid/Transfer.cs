using System.Runtime.Intrinsics;
using Msmfe.Geometry;
using Msmfe.Model;
using Msmfe.Runtime;

namespace Msmfe.Multigrid;

/// <summary>Prolongation P gives each node its aggregate's rigid motion. Restriction Pᵀ sums forces and moments.</summary>
internal sealed unsafe class Transfer
{
    private readonly Member* _members;
    private readonly int _count;
    private readonly int _aggregates;
    private ICoarseSolver? _coarse;

    public Transfer(SpringNetwork network, int count, Aggregation aggregation, Arena arena)
    {
        (_count, _aggregates) = (count, aggregation.Count);
        _members = arena.TakeUnset<Member>(count);
        for (int node = 0; node < count; node++)
        {
            int aggregate = aggregation.Aggregates[node];
            Vec3 arm = aggregate < 0 ? default : network.Positions[node] - aggregation.Centres[aggregate];
            _members[node] = new Member((float)arm.X, (float)arm.Y, (float)arm.Z, aggregate);
        }
    }

    /// <summary>The solver of the aggregates' level, to be set once that is built.</summary>
    public ICoarseSolver Coarse
    {
        get => _coarse ?? throw new InvalidOperationException("The coarse level is not built yet.");
        set
        {
            _coarse = value;
            for (Member* member = _members; member < _members + _count; member++)
            {
                *member = member->Aggregate < 0 ? *member with { Aggregate = value.Spare } : *member;
            }
        }
    }

    public void Restrict(Vector256<float>* fine)
    {
        Vector256<float>* coarse = ClearedForces();
        for (int node = 0; node < _count; node++)
        {
            coarse[_members[node].Aggregate] += Rigid.MoveForce(fine[node], Arm(_members + node));
        }
    }

    public void Prolong(Vector256<float>* fine)
    {
        Vector256<float>* coarse = Coarse.Motions;
        for (int node = 0; node < _count; node++)
        {
            fine[node] = Rigid.MoveMotion(coarse[_members[node].Aggregate], Arm(_members + node));
        }
    }

    public void Restrict(CellVector<float> fine)
    {
        Vector256<float>* coarse = ClearedForces();
        long stride = fine.Stride;
        Member* member = _members;
        for (float* cell = fine.Values, end = cell + _count; cell < end; cell++, member++)
        {
            Vector256<float> force = fine.Components == 6
                ? Vector256.Create(
                    cell[0], cell[stride], cell[2 * stride], cell[3 * stride], cell[4 * stride], cell[5 * stride], 0, 0)
                : Vector128.Create(cell[0], cell[stride], cell[2 * stride], 0).ToVector256();
            coarse[member->Aggregate] += Rigid.MoveForce(force, Arm(member));
        }
    }

    public void Prolong(CellVector<float> fine)
    {
        Vector256<float>* coarse = Coarse.Motions;
        long stride = fine.Stride;
        Member* member = _members;
        for (float* cell = fine.Values, end = cell + _count; cell < end; cell++, member++)
        {
            float* m = (float*)(coarse + member->Aggregate);
            (float x, float y, float z) = (m[3], m[4], m[5]);
            cell[0] = m[0] + y * member->Z - z * member->Y;
            cell[stride] = m[1] + z * member->X - x * member->Z;
            cell[2 * stride] = m[2] + x * member->Y - y * member->X;
            if (fine.Components == 6)
            {
                (cell[3 * stride], cell[4 * stride], cell[5 * stride]) = (x, y, z);
            }
        }
    }

    [MethodImpl(Inline)]
    private static Vector256<float> Arm(Member* member) =>
        (Vector128.Load((float*)member) & Vector128.Create(-1, -1, -1, 0).AsSingle()).ToVector256Unsafe();

    private Vector256<float>* ClearedForces()
    {
        new Span<Vector256<float>>(Coarse.Forces, _aggregates).Clear();
        Coarse.Forces[Coarse.Spare] = default;
        return Coarse.Forces;
    }

    /// <summary>A node's arm from the centre of its aggregate.</summary>
    private readonly record struct Member(float X, float Y, float Z, int Aggregate);
}
