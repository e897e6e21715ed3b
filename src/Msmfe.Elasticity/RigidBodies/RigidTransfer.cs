using System.Runtime.Intrinsics;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Multigrid;

namespace Msmfe.Elasticity.RigidBodies;

/// <summary>Prolongation P gives each node its aggregate's rigid motion. Restriction Pᵀ sums forces and moments.</summary>
internal sealed unsafe class RigidTransfer(Network network, int count, Aggregation aggregation, Arena arena)
    : Transfer(network, count, aggregation, arena)
{
    // Cells are taken this many at a time, and the last few singly. They run against the direction of the finest operator, so
    // that each begins with what the other has left in the cache.
    private const int Eight = 8;

    // Cells are asked for this many early.
    private const int Lead = 128;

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
        bool hasMoments = fine.Components == Rigid.Motions;
        int* aggregates = stackalloc int[Eight];
        for (int first = (Count & -Eight) - Eight; first >= 0; first -= Eight)
        {
            float* cell = fine.Values + first;
            Vec3Wide arm = Arms(Members + first, aggregates), force = Load(cell, stride), moment = arm.Cross(force);
            EightBodies.Add(coarse, aggregates, force, hasMoments ? moment + Load(cell + 3 * stride, stride) : moment, default);
        }

        for (int entry = Count & -Eight; entry < Count; entry++)
        {
            Vector256<float> force = default;
            for (int c = 0; c < fine.Components; c++)
            {
                ((float*)&force)[c] = fine[c, entry];
            }

            coarse[Members[entry].Aggregate] += Rigid.MoveForce(force, Arm(Members + entry));
        }
    }

    public override void Prolong(CellVector<float> fine)
    {
        var coarse = (Vector256<float>*)Coarse.Solution;
        long stride = fine.Stride;
        bool hasRotations = fine.Components == Rigid.Motions;
        int* aggregates = stackalloc int[Eight];
        for (int first = (Count & -Eight) - Eight; first >= 0; first -= Eight)
        {
            float* cell = fine.Values + first;
            Vec3Wide arm = Arms(Members + first, aggregates);
            EightBodies.Gather(coarse, aggregates, out Vec3Wide translation, out Vec3Wide rotation);
            Store(translation + rotation.Cross(arm), cell, stride);
            if (hasRotations)
            {
                Store(rotation, cell + 3 * stride, stride);
            }
        }

        for (int entry = Count & -Eight; entry < Count; entry++)
        {
            Vector256<float> motion = Rigid.MoveMotion(coarse[Members[entry].Aggregate], Arm(Members + entry));
            for (int c = 0; c < fine.Components; c++)
            {
                fine[c, entry] = ((float*)&motion)[c];
            }
        }
    }

    [MethodImpl(Inline)]
    private static void Prefetch(float* cells, long stride)
    {
        Cache.Prefetch(cells - Lead);
        Cache.Prefetch(cells - Lead + stride);
        Cache.Prefetch(cells - Lead + 2 * stride);
    }

    [MethodImpl(Inline)]
    private static Vec3Wide Load(float* cells, long stride)
    {
        Prefetch(cells, stride);
        return new(Vector256.Load(cells), Vector256.Load(cells + stride), Vector256.Load(cells + 2 * stride));
    }

    [MethodImpl(Inline)]
    private static void Store(Vec3Wide values, float* cells, long stride)
    {
        Prefetch(cells, stride);
        values.X.Store(cells);
        values.Y.Store(cells + stride);
        values.Z.Store(cells + 2 * stride);
    }

    // Of eight members in a row. It also writes their aggregates.
    [MethodImpl(Inline)]
    private static Vec3Wide Arms(Member* members, int* aggregates)
    {
        Cache.Prefetch(members - Lead);
        Cache.Prefetch(members - Lead + Eight / 2);
        Vec3Wide arms = EightBodies.Split((Vector128<float>*)members, out Vector256<float> fourth);
        fourth.Store((float*)aggregates);
        return arms;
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
