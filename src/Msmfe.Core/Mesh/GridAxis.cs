namespace Msmfe.Core.Mesh;

/// <summary>The division of one axis into cells.</summary>
internal sealed class GridAxis
{
    // Widths that differ by a smaller share count as nearly equal.
    private const double WidthTolerance = 1e-6;

    // Widths are kept beside the nodes so that equal cells are equal to the last bit and can share factorizations.
    private readonly double[] _nodes;
    private readonly double[] _widths;

    private GridAxis(double[] nodes, double[] widths, bool periodic)
    {
        _nodes = nodes;
        _widths = widths;
        IsPeriodic = periodic;
        foreach (double width in widths)
        {
            Narrowest = Math.Min(Narrowest, width);
            Widest = Math.Max(Widest, width);
        }
    }

    public int Cells => _widths.Length;

    public bool IsPeriodic { get; }

    public ReadOnlySpan<double> Nodes => _nodes;

    public ReadOnlySpan<double> Widths => _widths;

    public double Length => _nodes[^1] - _nodes[0];

    public double Narrowest { get; } = double.PositiveInfinity;

    public double Widest { get; }

    public bool IsNearlyUniform => Narrowest >= (1 - WidthTolerance) * _widths[0] && Widest <= (1 + WidthTolerance) * _widths[0];

    public static GridAxis Uniform(int cells, double length, double origin = 0)
    {
        double[] nodes = new double[cells + 1];
        for (int i = 0; i <= cells; i++)
        {
            nodes[i] = origin + length * ((double)i / cells);
        }

        double[] widths = new double[cells];
        Array.Fill(widths, length / cells);
        return new GridAxis(nodes, widths, false);
    }

    /// <summary>Widths in geometric progression, the last being <paramref name="ratio"/> times the first.</summary>
    public static GridAxis Graded(int cells, double length, double ratio, double origin = 0)
    {
        if (ratio == 1 || cells == 1)
        {
            return Uniform(cells, length, origin);
        }

        double[] reach = new double[cells + 1];
        for (int i = 0; i < cells; i++)
        {
            reach[i + 1] = reach[i] + Math.Pow(ratio, i / (cells - 1.0));
        }

        return FromNodes(Array.ConvertAll(reach, r => origin + length * (r / reach[cells])));
    }

    /// <summary>The nodes must increase.</summary>
    public static GridAxis FromNodes(ReadOnlySpan<double> nodes)
    {
        double[] widths = new double[nodes.Length - 1];
        for (int i = 0; i < widths.Length; i++)
        {
            widths[i] = nodes[i + 1] - nodes[i];
        }

        return new GridAxis(nodes.ToArray(), widths, false);
    }

    public GridAxis WithPeriodicity(bool periodic) => new(_nodes, _widths, periodic);

    /// <summary>The geometric mean, which a few very wide cells do not decide.</summary>
    public double TypicalWidth()
    {
        double sum = 0;
        foreach (double width in _widths)
        {
            sum += Math.Log(width);
        }

        return Math.Exp(sum / Cells);
    }

    [MethodImpl(Inline)]
    public double Centre(int cell) => 0.5 * (_nodes[cell] + _nodes[cell + 1]);

    /// <summary>The cell that a ghost cell one step past either end stands for; -1 where the axis is not periodic.</summary>
    [MethodImpl(Inline)]
    public int Wrap(int cell) => (uint)cell < (uint)Cells ? cell : !IsPeriodic ? -1 : cell < 0 ? Cells - 1 : 0;

    /// <summary>The cell that holds the coordinate, or the nearest one.</summary>
    public int Locate(double coordinate)
    {
        int node = Array.BinarySearch(_nodes, coordinate);
        return Math.Clamp(node >= 0 ? node : ~node - 1, 0, Cells - 1);
    }

    public GridAxis Refine(int parts)
    {
        double[] nodes = new double[checked(Cells * parts + 1)];
        double[] widths = new double[Cells * parts];
        for (int i = 0; i < widths.Length; i++)
        {
            widths[i] = _widths[i / parts] / parts;
            nodes[i] = _nodes[i / parts] + i % parts * widths[i];
        }

        nodes[^1] = _nodes[^1];
        return new GridAxis(nodes, widths, IsPeriodic);
    }
}
