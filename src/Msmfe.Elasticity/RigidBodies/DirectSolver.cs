using System.Runtime.Intrinsics;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Profiling;

namespace Msmfe.Elasticity.RigidBodies;

/// <summary>
/// The coarsest level, on one rank, by sparse factors in double precision. The energy ½ g s² of <see cref="Dilation"/> would join
/// each node to its neighbours' neighbours. So √g s is a seventh unknown p, with the energy p √g s − ½ p².
/// </summary>
internal sealed unsafe class DirectSolver : ICoarseSolver
{
    private const int Width = BlockFactors.Width;
    private const int Pressure = Rigid.Motions;

    private readonly int[] _places;
    private readonly BlockFactors _factors;
    private readonly double* _values;
    private readonly ProfileEntry _time;

    public DirectSolver(CoarseNetwork<NodeMaterial, Spring> network, ProfileEntry time, Arena arena)
    {
        Spare = network.Owned;
        _time = time;
        RightHandSide = (float*)arena.Take<Vector256<float>>(Spare + 1);
        Solution = (float*)arena.Take<Vector256<float>>(Spare + 1);
        _values = arena.Take<double>(Width * (Spare + 1L));
        EliminationOrder order = EliminationOrder.Within(Spare, network.JoinedNodes(), double.MaxValue, double.MaxValue)!;
        _places = order.Places;
        _factors = new BlockFactors(order, arena);
        using var scratch = new Arena();
        double* gains = Dilation.Gains(network, scratch);
        for (int n = 0; n < network.EdgeCount; n++)
        {
            AddSpring(network, n);
            AddVirials(network, n, gains);
        }

        for (int place = 0; place < Spare; place++)
        {
            _factors.Block(place, place)[(Width + 1) * Pressure] = -1;
        }

        _factors.Factor();
    }

    public float* RightHandSide { get; }

    public float* Solution { get; }

    public int Spare { get; }

    public void Solve()
    {
        using var timing = _time.Time();
        for (int node = 0; node < Spare; node++)
        {
            for (int i = 0; i < Width; i++)
            {
                _values[Width * _places[node] + i] = i < Rigid.Motions ? RightHandSide[Width * node + i] : 0;
            }
        }

        _factors.Solve(_values);
        for (int node = 0; node < Spare; node++)
        {
            for (int i = 0; i < Rigid.Motions; i++)
            {
                Solution[Width * node + i] = (float)_values[Width * _places[node] + i];
            }
        }
    }

    // The block of two nodes; null if only its transpose is stored.
    private double* BlockOf(int row, int column) =>
        _places[row] <= _places[column] ? _factors.Block(_places[row], _places[column]) : null;

    // See Dilation. A periodic edge is listed from both ends, and so adds to its first node's virial only.
    private void AddVirials(CoarseNetwork<NodeMaterial, Spring> network, int n, double* gains)
    {
        Edge edge = network.Edges[n];
        Span<double> forces = stackalloc double[2 * Rigid.Motions];
        Dilation.Stretching(network, n, forces);
        for (int end = 0; end < (edge.Kind == EdgeKind.Inner ? 2 : 1); end++)
        {
            int node = end == 0 ? edge.From : edge.To;
            double weight = 0.5 * Math.Sqrt(gains[node]);
            Couple(node, edge.From, weight, forces);
            if (edge.Kind != EdgeKind.Ground)
            {
                Couple(node, network.OwnerOfEnd(edge), -weight, forces[Rigid.Motions..]);
            }
        }
    }

    // Between one node's pressure and another's motions.
    private void Couple(int pressed, int moved, double weight, ReadOnlySpan<double> forces)
    {
        double* row = BlockOf(pressed, moved), column = BlockOf(moved, pressed);
        for (int i = 0; i < Rigid.Motions; i++)
        {
            if (row is not null)
            {
                row[Width * Pressure + i] += weight * forces[i];
            }

            if (column is not null)
            {
                column[Width * i + Pressure] += weight * forces[i];
            }
        }
    }

    // The edge's energy is that of its spring under the jump E x = x_from − T x_to. A periodic edge is listed from both ends.
    private void AddSpring(CoarseNetwork<NodeMaterial, Spring> network, int n)
    {
        Edge edge = network.Edges[n];
        int to = network.OwnerOfEnd(edge);
        Span<double> spring = stackalloc double[36];
        Span<double> jump = stackalloc double[6 * 12];
        Span<double> force = stackalloc double[6];
        network.EdgeData[n].ToMatrix(spring);
        int far = to == edge.From ? 0 : 6;
        for (int i = 0; i < 6; i++)
        {
            jump[6 * i + i] = 1;
            if (edge.Kind != EdgeKind.Ground)
            {
                Vec3 swing = i < 3 ? default : Vec3.Along(i - 3, 1).Cross(network.Arm(edge));
                jump[6 * (far + i) + i] -= 1;
                for (int d = 0; d < 3; d++)
                {
                    jump[6 * (far + i) + d] -= swing[d];
                }
            }
        }

        double share = edge.Kind is EdgeKind.Ghost or EdgeKind.Self ? 0.5 : 1;
        for (int a = 0; a < far + 6; a++)
        {
            for (int i = 0; i < 6; i++)
            {
                force[i] = share * Dot(spring[(6 * i)..], jump[(6 * a)..]);
            }

            for (int first = 0; first <= far; first += 6)
            {
                double* block = BlockOf(a < 6 ? edge.From : to, first == 0 ? edge.From : to);
                if (block is not null)
                {
                    for (int b = 0; b < 6; b++)
                    {
                        block[Width * (a % 6) + b] += Dot(force, jump[(6 * (first + b))..]);
                    }
                }
            }
        }

        static double Dot(Span<double> a, Span<double> b) =>
            a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3] + a[4] * b[4] + a[5] * b[5];
    }
}
