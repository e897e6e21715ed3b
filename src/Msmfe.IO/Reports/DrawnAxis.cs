using Msmfe.Core.Mesh;

namespace Msmfe.IO.Reports;

/// <summary>
/// Where pictures put the nodes of an axis. That is to scale, unless coarse cells would take most of the picture or a thin layer
/// would vanish. Then those are drawn narrower or wider, and the cells in between stay to scale. A "position" is a length along
/// the drawn axis, from its lower end.
/// </summary>
internal sealed class DrawnAxis
{
    public const int MostSamples = 160;

    private readonly GridAxis _axis;
    private readonly double[] _positions;

    public DrawnAxis(GridAxis axis)
    {
        _axis = axis;
        double[] widths = axis.Widths.ToArray();
        double[] sorted = [.. widths];
        Array.Sort(sorted);

        // The lower quartile stands for the cells that the user cares about.
        double widest = 2 * sorted[sorted.Length / 4];
        double narrowed = 0;
        foreach (double width in widths)
        {
            narrowed += Math.Min(width, widest);
        }

        IsNarrowed = axis.Length > 2 * narrowed;
        double thinnest = (IsNarrowed ? narrowed : axis.Length) / Math.Max(MostSamples / 2, 4 * widths.Length);
        IsToScale = !IsNarrowed && sorted[0] >= thinnest;
        _positions = new double[widths.Length + 1];
        for (int cell = 0; cell < widths.Length; cell++)
        {
            _positions[cell + 1] =
                _positions[cell] + Math.Max(thinnest, IsNarrowed ? Math.Min(widths[cell], widest) : widths[cell]);
        }
    }

    public bool IsNarrowed { get; }

    public bool IsToScale { get; }

    public double Length => _positions[^1];

    public int MiddleCell => CellAt(Length * (0.5 + 1e-9));

    public double Node(int node) => _positions[node];

    public double Centre(int cell) => (_positions[cell] + _positions[cell + 1]) / 2;

    public double Width(int cell) => _positions[cell + 1] - _positions[cell];

    /// <summary>The cells at evenly spaced positions, among them a given one. A short uniform axis has each once.</summary>
    public int[] Samples(int including)
    {
        bool uniform = !_axis.Widths.ContainsAnyExcept(_axis.Widths[0]);
        int[] cells = new int[uniform ? Math.Min(_axis.Cells, MostSamples) : MostSamples];
        for (int n = 0; n < cells.Length; n++)
        {
            cells[n] = CellAt(Length * (n + 0.5) / cells.Length);
        }

        cells[(int)(Centre(including) / Length * cells.Length)] = including;
        return cells;
    }

    /// <summary>Round coordinates that lie about 1/<paramref name="room"/> of the drawn length apart, or more.</summary>
    public List<double> Ticks(double room)
    {
        var ticks = new List<double>();
        if (IsToScale)
        {
            double step = RoundNumbers.AtLeast(_axis.Length / Math.Max(room, 1));
            double first = Math.Ceiling(_axis.Nodes[0] / step - 1e-6);
            for (int n = 0; n <= room + 1 && (first + n - 1e-6) * step <= _axis.Nodes[^1]; n++)
            {
                ticks.Add((first + n) * step);
            }

            // One tick gives no scale.
            if (ticks.Count > 1)
            {
                return ticks;
            }

            ticks.Clear();
        }

        int gaps = Math.Max(1, (int)(room / 1.2));
        for (int n = 0; n <= gaps; n++)
        {
            ticks.Add(RoundNumbers.Between(CoordinateAt(Length * (n - 0.15) / gaps), CoordinateAt(Length * (n + 0.15) / gaps)));
        }

        return ticks;
    }

    /// <summary>How far along the drawn axis a coordinate lies, from 0 to 1.</summary>
    public double ShareAt(double coordinate)
    {
        int cell = _axis.Locate(coordinate);
        return (_positions[cell] + Width(cell) * (coordinate - _axis.Nodes[cell]) / _axis.Widths[cell]) / Length;
    }

    public int CellAt(double position)
    {
        int node = Array.BinarySearch(_positions, position);
        return Math.Clamp(node >= 0 ? node : ~node - 1, 0, _axis.Cells - 1);
    }

    private double CoordinateAt(double position)
    {
        int cell = CellAt(position);
        return double.Lerp(_axis.Nodes[cell], _axis.Nodes[cell + 1], Math.Clamp((position - Node(cell)) / Width(cell), 0, 1));
    }
}
