using System.Runtime.Intrinsics;
using Msmfe.Parallel;
using Msmfe.Runtime;

namespace Msmfe.Multigrid;

/// <summary>
/// A coarse level, solved by one cycle, or by the best combination of two in the energy norm: Notay and Vassilevski's K-cycle,
/// which keeps the errors of the levels from piling up.
/// </summary>
internal sealed unsafe class CoarseLevel : ICoarseSolver, ISmoothedSystem
{
    private const double SmoothedRange = 7;

    private readonly (float Keep, float Gain)[] _steps;
    private readonly NetworkOperator _operator;
    private readonly float** _inverses;
    private readonly Transfer _transfer;
    private readonly ICommunicator _world;
    private readonly bool _twice;
    private readonly ProfileEntry _time;
    private readonly ProfileEntry _reduction;
    private readonly Vector256<float>* _residual;
    private readonly Vector256<float>* _step;
    private readonly Vector256<float>* _firstResidual;
    private readonly Vector256<float>* _second;

    public CoarseLevel(
        CoarseNetwork network, Transfer transfer, bool twice, int degree, string name, Profiler profiler, Arena arena)
    {
        (_transfer, _world, _twice) = (transfer, network.Ranks.World, twice);
        (_time, _reduction) = (profiler[name], profiler[name + "/allreduce"]);
        _operator = new NetworkOperator(network, profiler[name + "/halo"], arena);
        _inverses = NodeBlocks.Invert(network, arena);
        Forces = arena.Take<Vector256<float>>(Spare + 1);
        Motions = arena.Take<Vector256<float>>(Spare + 1);
        _residual = arena.Take<Vector256<float>>(Spare + 1);
        _step = arena.Take<Vector256<float>>(Spare + 1);
        _firstResidual = arena.Take<Vector256<float>>(twice ? Spare + 1 : 0);
        _second = arena.Take<Vector256<float>>(twice ? Spare + 1 : 0);
        double highest = Lanczos.LargestEigenvalue(this, _world, (float*)Forces, (float*)Motions, (float*)_residual);
        _steps = Chebyshev.Steps(degree, highest, SmoothedRange);
    }

    public Vector256<float>* Forces { get; }

    public Vector256<float>* Motions { get; }

    public int Spare => _operator.Spare;

    public long Length => 8L * _operator.Owned;

    public void WriteNoise(float* forces)
    {
        for (int n = 0; n < Length; n++)
        {
            float inverse = (n & 7) < 6 ? _inverses[n >> 3][n & 7] : 0;
            forces[n] = inverse > 0 ? Lanczos.Noise(n) / MathF.Sqrt(inverse) : 0;
        }
    }

    public void Scale(float* forces, float* motions)
    {
        for (int node = 0; node < _operator.Owned; node++)
        {
            ((Vector256<float>*)motions)[node] = Rigid.Multiply(_inverses[node], ((Vector256<float>*)forces)[node]);
        }
    }

    public void SubtractProduct(float* x, float* y) => _operator.SubtractProduct((Vector256<float>*)x, (Vector256<float>*)y);

    public void Solve()
    {
        Cycle(Forces, _twice ? _firstResidual : _residual, Motions);
        if (_twice)
        {
            Cycle(_firstResidual, _residual, _second);
            Combine();
        }
    }

    // x ← B b, and for a K-cycle r ← b − A x.
    private void Cycle(Vector256<float>* b, Vector256<float>* r, Vector256<float>* x)
    {
        using (_time.Time())
        {
            new Span<Vector256<float>>(b, _operator.Owned).CopyTo(new Span<Vector256<float>>(r, _operator.Owned));
            new Span<Vector256<float>>(r + _operator.Owned, Spare + 1 - _operator.Owned).Clear();
            new Span<Vector256<float>>(x, _operator.Owned).Clear();
            foreach ((float keep, float gain) in _steps)
            {
                Smooth(keep, gain, 0, r, x);
                _operator.SubtractProduct(_step, r);
            }

            _transfer.Restrict(r);
        }

        _transfer.Coarse.Solve();
        using (_time.Time())
        {
            _transfer.Prolong(_step);
            for (int k = 0; k < _steps.Length; k++)
            {
                _operator.SubtractProduct(_step, r);
                Smooth(_steps[k].Keep, _steps[k].Gain, k == 0 ? 1 : 0, r, x);
            }

            if (_twice)
            {
                _operator.SubtractProduct(_step, r);
            }
        }
    }

    /// <param name="pending">1 if the old step, which is then the coarse correction, is still to be added to x.</param>
    private void Smooth(float keep, float gain, float pending, Vector256<float>* r, Vector256<float>* x)
    {
        float** inverses = _inverses;
        Vector256<float>* steps = _step;
        for (int node = 0, count = _operator.Owned; node < count; node++)
        {
            Vector256<float> old = steps[node], step = keep * old + gain * Rigid.Multiply(inverses[node], r[node]);
            steps[node] = step;
            x[node] += step + pending * old;
        }
    }

    private void Combine()
    {
        using var timing = _time.Time();
        Span<double> sums = stackalloc double[5];
        for (int node = 0; node < _operator.Owned;)
        {
            // A c₁ = b − r₁ and A c₂ = r₁ − r₂.
            Vector256<float> load1 = default, load2 = default, energy11 = default, energy12 = default, energy22 = default;
            for (int end = Math.Min(node + 64, _operator.Owned); node < end; node++)
            {
                Vector256<float> first = Motions[node], second = _second[node], b = Forces[node], r = _firstResidual[node];
                (load1, load2) = (load1 + first * b, load2 + second * b);
                (energy11, energy12) = (energy11 + first * (b - r), energy12 + second * (b - r));
                energy22 += second * (r - _residual[node]);
            }

            sums[0] += Vector256.Sum(load1);
            sums[1] += Vector256.Sum(load2);
            sums[2] += Vector256.Sum(energy11);
            sums[3] += Vector256.Sum(energy12);
            sums[4] += Vector256.Sum(energy22);
        }

        using (_reduction.Time())
        {
            _world.AllReduce(sums, Reduction.Sum);
            _reduction.CountMessage(sums.Length * sizeof(double));
        }

        // Where the two are parallel to within single precision, the first serves alone.
        double determinant = sums[2] * sums[4] - sums[3] * sums[3];
        (double weight1, double weight2) = sums[2] > 0 && determinant > 1e-4 * sums[2] * sums[4] && sums[4] > 0
            ? ((sums[0] * sums[4] - sums[1] * sums[3]) / determinant, (sums[1] * sums[2] - sums[0] * sums[3]) / determinant)
            : (sums[2] > 0 ? sums[0] / sums[2] : 1, 0);
        for (int node = 0; node < _operator.Owned; node++)
        {
            Motions[node] = (float)weight1 * Motions[node] + (float)weight2 * _second[node];
        }
    }
}
