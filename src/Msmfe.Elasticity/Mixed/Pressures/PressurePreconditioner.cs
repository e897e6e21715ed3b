using Msmfe.Core.Mesh;
using Msmfe.Core.Profiling;
using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>
/// A fixed, symmetric and positive approximation to the inverse of the Schur complement S = Zᵀ Ã⁻¹ Z + C, the same on any
/// number of ranks. Cell displacements see a pressure only through its means on faces, so S is close to the face-mean form
/// of <see cref="HourglassMultigrid"/>. This adds up that form's inverse diagonal, its three multigrids and the free modes,
/// and a <see cref="LayerCorrection"/> where flat cells or thin layers put S far below that form.
/// </summary>
internal sealed class PressurePreconditioner
{
    private readonly PressureSpace _space;
    private readonly int[] _vertexOf;
    private readonly double[] _inverseDiagonal;
    private readonly HourglassMultigrid[] _cycles;
    private readonly FreeModes[] _modes;
    private readonly LayerCorrection? _layers;
    private readonly double _cubeWeight = 1;
    private readonly BoxArray _vertexResidual;
    private readonly BoxArray _vertexPressure;
    private readonly double[] _points;
    private readonly ProfileEntry _time;

    /// <summary>Collective.</summary>
    /// <param name="response">As for <see cref="FreeModes.Constants"/>.</param>
    /// <param name="body">Null if its cells are to be taken as cubes, and its layers as thick.</param>
    public PressurePreconditioner(PressureSpace space, double[] response, Profiler profiler, MixedBody? body = null)
    {
        MixedTuning tuning = space.Tuning;
        double diagonalWeight = tuning.PressureDiagonalWeight;
        _space = space;
        _points = new double[space.Points];
        _time = profiler["solve/pressure"];
        _vertexResidual = BoxArray.Over(space.Owned);
        _vertexPressure = BoxArray.Over(space.Owned);
        _vertexOf = Array.ConvertAll(space.OwnedSites, site => space.Owned.Offset(space.Sites[site].Vertex));
        _inverseDiagonal = Array.ConvertAll(
            space.OwnedSites, site => diagonalWeight / (space.Diagonal(site) + space.Compliance(site, together: false)));

        // The multigrids take all of a vertex's pressures as one.
        BoxArray compliances = _vertexResidual;
        foreach (int site in space.OwnedSites)
        {
            compliances[space.Sites[site].Vertex] += space.Compliance(site, together: true);
        }

        CellBox bounds = space.Bounds();
        int[] axes = [0, 1, 2];
        _cycles = Array.ConvertAll(axes, axis => new HourglassMultigrid(space, compliances, bounds, axis, profiler));
        LayerTuning layering = LayerTuning.Default;
        if (body is not null && new LayeredBox(body, space, bounds, layering) is { Axes.Length: > 0 } box)
        {
            _layers = new LayerCorrection(space, box, compliances, layering, profiler);
            _cubeWeight = _layers.CubeWeight;
        }

        FreeModes[] Modes(bool together) =>
        [
            FreeModes.Constants(space, tuning.PressureConstantWeight, response, together),
            .. axes.Select(axis => FreeModes.Checkerboards(space, tuning.PressureCheckerboardWeight, axis, together)),
        ];
        _modes = space.Layers == 1 ? Modes(together: false) : [.. Modes(together: false), .. Modes(together: true)];
    }

    /// <summary>Collective. Reads the owned sites, and writes all.</summary>
    public void Apply(double[] residual, double[] pressure)
    {
        using ProfileEntry.Timing timing = _time.Time();
        int[] owned = _space.OwnedSites;
        int[] pointOf = _space.PointOf;
        double[] vertexResidual = _vertexResidual.Values;
        double[] vertexPressure = _vertexPressure.Values;
        Array.Clear(vertexResidual);
        Array.Clear(vertexPressure);
        for (int n = 0; n < owned.Length; n++)
        {
            vertexResidual[_vertexOf[n]] += residual[owned[n]];
            pressure[owned[n]] = _cubeWeight * _inverseDiagonal[n] * residual[owned[n]];
        }

        foreach (HourglassMultigrid cycle in _cycles)
        {
            cycle.AddTo(_vertexPressure, _cubeWeight * _space.Tuning.PressureCycleWeight, _vertexResidual);
        }

        _layers?.AddTo(_vertexPressure, _vertexResidual);
        foreach (FreeModes modes in _modes)
        {
            modes.AddTo(pressure, residual);
        }

        for (int n = 0; n < owned.Length; n++)
        {
            _points[pointOf[owned[n]]] = pressure[owned[n]] + vertexPressure[_vertexOf[n]];
        }

        _space.UpdateHalo(_points);
        for (int site = 0; site < pointOf.Length; site++)
        {
            pressure[site] = pointOf[site] == PressureSpace.None ? 0 : _points[pointOf[site]];
        }
    }
}
