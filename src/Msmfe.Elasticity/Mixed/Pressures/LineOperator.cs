using System.Numerics;
using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>
/// The face-mean form on one level. With p_i the pressures in the i-th plane across the lines, it is
/// Σ p_iᵀ A_i p_i + Σ (p_i + p_i+1)ᵀ B_i (p_i + p_i+1), for nine-point stencils A_i and B_i within a plane.
/// A line's row holds, for each of its nine neighbours, A along the whole line and then B.
/// </summary>
internal sealed unsafe class LineOperator
{
    public const int ValuesPerVertex = 18;

    private const int Centre = 4;

    private readonly int _length;
    private readonly int _stride;
    private readonly BoxArray _rows;
    private readonly Line[] _lines;
    private readonly int[] _neighbours = new int[9];
    private readonly double[] _inversePivots;
    private readonly double[] _wrapResponses;
    private readonly double[] _coupled;

    /// <param name="lines">The level.</param>
    /// <param name="pencil">This rank's lines.</param>
    /// <param name="rows">Their rows.</param>
    /// <param name="shape">The layout of every vector that the operator is given.</param>
    public LineOperator(Lines lines, CellBox pencil, BoxArray rows, BoxArray shape)
    {
        _length = lines.Counts.X;
        _stride = lines.Stride;
        _rows = rows;
        _lines = [.. Lines.Heads(pencil).Select(head => new Line(shape.Offset(head), rows.Offset(head)))
            .Where(line => rows.Values.AsSpan(line.Row, ValuesPerVertex * _stride).ContainsAnyExcept(0))];
        for (int dz = -1; dz <= 1; dz++)
        {
            for (int dy = -1; dy <= 1; dy++)
            {
                _neighbours[Centre + dy + 3 * dz] = dy * shape.Strides.Y + dz * shape.Strides.Z;
            }
        }

        _coupled = new double[_stride + 1];
        _inversePivots = new double[shape.Values.Length];
        _wrapResponses = new double[lines.Periodic.X * shape.Values.Length];
        Array.ForEach(_lines, Factor);
    }

    /// <summary>Where the stencils for the neighbour at (dy, dz) start in a row.</summary>
    public static int StencilsAt(int dy, int dz, int stride) => 2 * stride * (Centre + dy + 3 * dz);

    /// <summary>r = b − F x, where x has its halo.</summary>
    public void Residual(double[] b, double[] x, double[] r)
    {
        foreach ((int start, int row) in _lines)
        {
            fixed (double* stencils = &_rows.Values[row], line = &x[start])
            {
                SubtractStencils(stencils, line, b.AsSpan(start), r.AsSpan(start));
            }

            _coupled[0] = _coupled[_length];
            PaddedArrays.AddScaled(r.AsSpan(start, _stride), -1, _coupled);
        }
    }

    /// <summary>x += weight · T⁻¹ r, where T is the part of the operator within lines. Overwrites r.</summary>
    public void Relax(double[] r, double weight, double[] x)
    {
        foreach (Line line in _lines)
        {
            Span<double> step = r.AsSpan(line.Start, _stride);
            SolveOpen(line, step);
            if (_wrapResponses.Length > 0)
            {
                PaddedArrays.AddScaled(step, -(step[0] + step[_length - 1]), _wrapResponses.AsSpan(line.Start));
            }

            step[_length..].Clear();
            step[_length] = step[0];
            PaddedArrays.AddScaled(x.AsSpan(line.Start, _stride), weight, step);
        }
    }

    private ReadOnlySpan<double> Within(Line line) => _rows.Values.AsSpan(line.Row + StencilsAt(0, 0, _stride), _length);

    private ReadOnlySpan<double> Between(Line line) =>
        _rows.Values.AsSpan(line.Row + StencilsAt(0, 0, _stride) + _stride, _length);

    // r_i = b_i − A_i x_i − t_i, where t_i = B_i (x_i + x_i+1) is also left for the next plane.
    private void SubtractStencils(double* stencils, double* x, ReadOnlySpan<double> b, Span<double> r)
    {
        int stride = _stride;
        for (int i = 0; i < stride; i += Vector<double>.Count)
        {
            Vector<double> within = default;
            Vector<double> between = default;
            double* weights = stencils + i;
            foreach (int neighbour in _neighbours)
            {
                Vector<double> here = Vector.Load(x + neighbour + i);
                within += Vector.Load(weights) * here;
                between += Vector.Load(weights + stride) * (here + Vector.Load(x + neighbour + i + 1));
                weights += 2 * stride;
            }

            between.CopyTo(_coupled, i + 1);
            (new Vector<double>(b[i..]) - within - between).CopyTo(r[i..]);
        }
    }

    private void Factor(Line line)
    {
        // A pivot is b_i + e_i, with e_i+1 = a_i+1 + b_i e_i / (b_i + e_i). Nothing is subtracted, so the pivot of an
        // hourglass mode keeps its digits however small it is.
        ReadOnlySpan<double> within = Within(line);
        ReadOnlySpan<double> between = Between(line);
        double excess = 0;
        for (int i = 0; i < _length; i++)
        {
            double onward = i + 1 < _length ? between[i] : 0;
            excess += within[i];
            double inverse = excess + onward > 0 ? 1 / (excess + onward) : 0;
            _inversePivots[line.Start + i] = inverse;
            excess *= onward * inverse;
        }

        if (_wrapResponses.Length > 0)
        {
            // The link across the periodic side adds b v vᵀ, with v = first + last: Sherman and Morrison's formula.
            Span<double> response = _wrapResponses.AsSpan(line.Start, _length);
            response[0]++;
            response[^1]++;
            SolveOpen(line, response);
            double scale = between[^1] / (1 + between[^1] * (response[0] + response[^1]));
            foreach (ref double value in response)
            {
                value *= scale;
            }
        }
    }

    // Solves along a line as if it were not periodic.
    private void SolveOpen(Line line, Span<double> values)
    {
        ReadOnlySpan<double> between = Between(line);
        ReadOnlySpan<double> inverse = _inversePivots.AsSpan(line.Start, _length);
        double carried = values[0];
        for (int i = 1; i < _length; i++)
        {
            carried = double.MultiplyAddEstimate(-between[i - 1] * inverse[i - 1], carried, values[i]);
            values[i] = carried;
        }

        carried = 0;
        for (int i = _length - 1; i >= 0; i--)
        {
            carried = double.MultiplyAddEstimate(-between[i] * inverse[i], carried, values[i] * inverse[i]);
            values[i] = carried;
        }
    }

    private readonly record struct Line(int Start, int Row);
}
