using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Msmfe.Core.Memory;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;

namespace Msmfe.Elasticity.RigidBodies;

/// <summary>
/// A coarse network in single precision. It works on the edges' jumps, never on assembled rows, so that rounding the springs
/// leaves rigid motions free: a stiff inclusion in a soft matrix would otherwise be pinned by its own rounding errors.
/// </summary>
internal sealed unsafe class NetworkOperator
{
    // While forces are summed, each node's virial is summed in this spare lane.
    private const int VirialLane = 6;

    // Springs that are not shared lie in the order of their batches, and are asked for this many batches early.
    private const int Lead = 8;
    private const int BatchesBetweenPolls = 1024;

    private readonly Halo _halo;
    private readonly ProfileEntry _traffic;
    private readonly SpringBatches _batches;
    private readonly float* _gains;
    private readonly float* _pressures;

    public NetworkOperator(CoarseNetwork<NodeMaterial, Spring> network, ProfileEntry traffic, Arena arena)
    {
        _halo = network.Halo;
        _traffic = traffic;
        Owned = network.Owned;
        Spare = network.Count;
        _batches = new SpringBatches(network, arena);
        using var scratch = new Arena();
        double* gains = Dilation.Gains(network, scratch);
        _gains = arena.TakeUnset<float>(Owned);
        _pressures = arena.Take<float>(Spare + 1);
        for (int node = 0; node < Owned; node++)
        {
            // The virial and its derivative are each summed without their factor ½.
            _gains[node] = (float)(gains[node] / 4);
        }
    }

    public int Owned { get; }

    /// <summary>The node after the ghosts, which stands for the ground.</summary>
    public int Spare { get; }

    /// <summary>Collective. y ← y − A x, in the owned nodes. It fills the ghosts of x, and spoils those of y.</summary>
    public void SubtractProduct(Vector256<float>* x, Vector256<float>* y)
    {
        _halo.StartFirst((float*)x, Rigid.Motions, Vector256<float>.Count, _traffic);
        for (SpringBatch* first = _batches.First; first < _batches.Rim; first += BatchesBetweenPolls)
        {
            SubtractSpringForces(first, NextPoll(first), x, y);
            _halo.Progress();
        }

        _halo.Finish();
        SubtractSpringForces(_batches.Rim, _batches.End, x, y);
        float* virial = (float*)y + VirialLane, gain = _gains;
        for (float* pressure = _pressures, end = pressure + Owned; pressure < end; virial += Vector256<float>.Count)
        {
            *pressure++ = *gain++ * *virial;
            *virial = 0;
        }

        _halo.Start(_pressures, 1, 0, _traffic);
        for (SpringBatch* first = _batches.First; first < _batches.Rim; first += BatchesBetweenPolls)
        {
            SubtractPressureForces(first, NextPoll(first), y);
            _halo.Progress();
        }

        _halo.Finish();
        SubtractPressureForces(_batches.Rim, _batches.End, y);
    }

    [MethodImpl(Inline)]
    private static void PrefetchThreeLines(void* first)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(first);
            Sse.Prefetch0((byte*)first + 64);
            Sse.Prefetch0((byte*)first + 128);
        }
    }

    private static void SubtractSpringForces(SpringBatch* batch, SpringBatch* end, Vector256<float>* x, Vector256<float>* y)
    {
        for (; batch < end; batch++)
        {
            EightSprings* k = batch->Springs;

            // Plain arithmetic: the address of a field would be checked by a read, which may lie past the last batch.
            var coming = (Vec3Wide*)(k + Lead);
            PrefetchThreeLines(coming);
            EightBodies.Gather(x, batch->From, out Vec3Wide nearTranslation, out Vec3Wide nearRotation);
            EightBodies.Gather(x, batch->To, out Vec3Wide farTranslation, out Vec3Wide farRotation);
            Vec3Wide u = nearTranslation - farTranslation - farRotation.Cross(k->Arm), w = nearRotation - farRotation;
            PrefetchThreeLines(coming + 2);
            var force = new Vec3Wide(
                Vec3Wide.Sum(k->DiagonalA.X, u.X, k->NextB.Z, w.Y, k->PreviousB.Y, w.Z),
                Vec3Wide.Sum(k->DiagonalA.Y, u.Y, k->NextB.X, w.Z, k->PreviousB.Z, w.X),
                Vec3Wide.Sum(k->DiagonalA.Z, u.Z, k->NextB.Y, w.X, k->PreviousB.X, w.Y));
            var moment = new Vec3Wide(
                Rigid.MulAdd(k->PreviousB.Z, u.Y, Rigid.MulAdd(k->NextB.Y, u.Z,
                    Vec3Wide.Sum(k->DiagonalC.X, w.X, k->OffDiagonalC.Z, w.Y, k->OffDiagonalC.Y, w.Z))),
                Rigid.MulAdd(k->PreviousB.X, u.Z, Rigid.MulAdd(k->NextB.Z, u.X,
                    Vec3Wide.Sum(k->DiagonalC.Y, w.Y, k->OffDiagonalC.X, w.Z, k->OffDiagonalC.Z, w.X))),
                Rigid.MulAdd(k->PreviousB.Y, u.X, Rigid.MulAdd(k->NextB.X, u.Y,
                    Vec3Wide.Sum(k->DiagonalC.Z, w.Z, k->OffDiagonalC.Y, w.X, k->OffDiagonalC.X, w.Y))));
            PrefetchThreeLines(coming + 4);
            Vector256<float> virial = k->Arm.Dot(force);
            EightBodies.Add(y, batch->To, force, moment + k->Arm.Cross(force), virial);
            EightBodies.Add(y, batch->From, default(Vec3Wide) - force, default(Vec3Wide) - moment, virial);
        }
    }

    private SpringBatch* NextPoll(SpringBatch* first) => first + Math.Min(BatchesBetweenPolls, _batches.Rim - first);

    // The two nodes' pressures stretch each edge along its arm.
    private void SubtractPressureForces(SpringBatch* batch, SpringBatch* end, Vector256<float>* y)
    {
        float* pressures = _pressures;
        Vector256<float> sixLanes = Vector256.Create(-1, -1, -1, -1, -1, -1, 0, 0).AsSingle();
        for (; batch < end; batch++)
        {
            float* forces = batch->Stretching, coming = forces + Lead * SpringBatch.Edges * SpringBatch.StretchingSize;
            PrefetchThreeLines(coming);
            PrefetchThreeLines(coming + SpringBatch.Edges * SpringBatch.StretchingSize / 2);
            for (nint n = 0; n < SpringBatch.Edges; n++, forces += SpringBatch.StretchingSize)
            {
                nint from = batch->From[n];
                nint to = batch->To[n];
                Vector256<float> stretch = (Vector256.Create(pressures[from]) + Vector256.Create(pressures[to])) & sixLanes;
                y[from] -= stretch * Vector256.Load(forces);
                y[to] = Rigid.MulAdd(stretch, Vector256.Load(forces + 6), y[to]);
            }
        }
    }
}
