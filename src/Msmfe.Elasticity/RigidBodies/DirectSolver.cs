using System.Numerics;
using System.Runtime.Intrinsics;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Profiling;

namespace Msmfe.Elasticity.RigidBodies;

/// <summary>The coarsest level, on one rank, by a dense inverse in double precision.</summary>
internal sealed unsafe class DirectSolver : ICoarseSolver
{
    private readonly int _size;
    private readonly double[] _inverse;
    private readonly double[] _sums;
    private readonly ProfileEntry _time;

    public DirectSolver(CoarseNetwork<NodeMaterial, Spring> network, ProfileEntry time, Arena arena)
    {
        Spare = network.Owned;
        _size = 6 * network.Owned;
        _time = time;
        RightHandSide = (float*)arena.Take<Vector256<float>>(Spare + 1);
        Solution = (float*)arena.Take<Vector256<float>>(Spare + 1);
        _inverse = new double[_size * _size + Vector<double>.Count];
        _sums = new double[_size + Vector<double>.Count];
        for (int n = 0; n < network.EdgeCount; n++)
        {
            Assemble(network, n);
        }

        AddDilation(network, arena);
        SemiDefinite.Invert(_inverse, _size);
    }

    public float* RightHandSide { get; }

    public float* Solution { get; }

    public int Spare { get; }

    public void Solve()
    {
        using var timing = _time.Time();
        Array.Clear(_sums);
        for (int row = 0; row < _size; row++)
        {
            double force = RightHandSide[IndexOf(row)];
            for (int n = 0; n < _size; n += Vector<double>.Count)
            {
                (new Vector<double>(_sums, n) + force * new Vector<double>(_inverse, row * _size + n)).CopyTo(_sums, n);
            }
        }

        for (int row = 0; row < _size; row++)
        {
            Solution[IndexOf(row)] = (float)_sums[row];
        }
    }

    private static int IndexOf(int row) => row / Rigid.Motions * Vector256<float>.Count + row % Rigid.Motions;

    private static int OwnerOfEnd(CoarseNetwork<NodeMaterial, Spring> network, Edge edge) =>
        edge.Kind switch { EdgeKind.Inner => edge.To, EdgeKind.Ground => edge.From, _ => network.Ghosts.RemoteOf(edge) };

    // Adds g v vᵀ for each node, where vᵀx is its virial; see Dilation.
    private void AddDilation(CoarseNetwork<NodeMaterial, Spring> network, Arena arena)
    {
        double[] virials = new double[Spare * _size];
        Span<double> weights = stackalloc double[12];
        for (int n = 0; n < network.EdgeCount; n++)
        {
            Edge edge = network.Edges[n];
            Dilation.Stretching(network, n, weights);
            for (int i = 0; i < Rigid.Motions; i++)
            {
                AddToVirials(edge, Rigid.Motions * edge.From + i, 0.5 * weights[i]);
            }

            if (edge.Kind != EdgeKind.Ground)
            {
                for (int i = 0; i < Rigid.Motions; i++)
                {
                    AddToVirials(edge, Rigid.Motions * OwnerOfEnd(network, edge) + i, 0.5 * -weights[Rigid.Motions + i]);
                }
            }
        }

        double* gains = Dilation.Gains(network, arena);
        for (int node = 0; node < Spare; node++)
        {
            Span<double> virial = virials.AsSpan(node * _size, _size);
            for (int row = 0; row < _size; row++)
            {
                if (virial[row] != 0)
                {
                    SemiDefinite.SubtractMultiple(_inverse.AsSpan(row * _size, _size), -gains[node] * virial[row], virial);
                }
            }
        }

        void AddToVirials(Edge edge, int column, double weight)
        {
            virials[edge.From * _size + column] += weight;
            if (edge.Kind == EdgeKind.Inner)
            {
                virials[edge.To * _size + column] += weight;
            }
        }
    }

    // The edge's energy is that of its spring under the jump E x = x_from − T x_to. A periodic edge is listed from both ends.
    private void Assemble(CoarseNetwork<NodeMaterial, Spring> network, int n)
    {
        Edge edge = network.Edges[n];
        int to = OwnerOfEnd(network, edge);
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

            for (int b = 0; b < far + 6; b++)
            {
                int row = 6 * (a < 6 ? edge.From : to) + a % 6;
                int column = 6 * (b < 6 ? edge.From : to) + b % 6;
                _inverse[row * _size + column] += Dot(force, jump[(6 * b)..]);
            }
        }

        static double Dot(Span<double> a, Span<double> b) =>
            a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3] + a[4] * b[4] + a[5] * b[5];
    }
}
