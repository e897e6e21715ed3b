using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Algebra;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Supports;

namespace Msmfe.Elasticity.Mixed.Fluids;

/// <summary>What a load leaves for the pressures, once the displacement is known.</summary>
/// <param name="Room">v, with the room that the mean strain, the sides and the fluid's swelling make.</param>
/// <param name="OnPistons">Zᵀb; null without pistons.</param>
internal sealed record PoreLoad(Loading Loading, double[] Room, Vector<double>? OnPistons);

/// <summary>
/// The reduced operator of a body with trapped fluid. The cells balance, A x = b + G p, and the fluid fills its pores,
/// Gᵀx + (C + D) p + v = 0. Without p this is (A + G W Gᵀ) x = b − G W v, with W = (C + D)⁻¹. D bounds W however stiff the
/// fluid is, so the dry body's multigrid still serves. The motions of <see cref="Pistons"/> are eliminated with the pressures,
/// which leaves the dry body's null space too. The methods are collective.
/// </summary>
internal sealed class WetOperator : ICellOperator<double>
{
    private readonly MixedBody _body;
    private readonly Pores _pores;
    private readonly ICellOperator<double> _dry;
    private readonly IWallVertices _vertices;
    private readonly WallForces _walls;
    private readonly PoreCompliance _compliance;
    private readonly Matrix<double>? _pistonFlexibility;

    public WetOperator(MixedBody body, ICellOperator<double> dry, IWallVertices vertices)
    {
        _body = body;
        _pores = body.Pores!;
        _dry = dry;
        _vertices = vertices;
        (_walls, Dictionary<(int, int), double> behindWalls) = vertices.UnderUnitPressures();
        _compliance = new PoreCompliance(body, behindWalls);
        _pistonFlexibility = body.Pistons?.Flexibility(_compliance.Solve);
    }

    public void AddProduct(double factor, CellVector<double> x, CellVector<double> y, ProfileEntry traffic)
    {
        _dry.AddProduct(factor, x, y, traffic);
        _walls.AddForces(-factor, Pressures(Growth(x), null, out _), y);
    }

    /// <summary>Turns the dry body's right-hand side, for a loading without pressures, into this operator's.</summary>
    public PoreLoad AddLoad(Loading loading, CellVector<double> b)
    {
        double[] room = _body.World.Together(() => _vertices.VolumesUnder(loading));
        _pores.Sum(room);
        double[] spare = loading.Fluid!.RoomToSpare();
        for (int pore = 0; pore < room.Length; pore++)
        {
            room[pore] += spare[pore] / (_body.Units.Length * _body.Units.Length);
        }

        var load = new PoreLoad(loading, room, _body.Pistons?.Forces(b));
        _walls.AddForces(1, Pressures(room, load.OnPistons, out _), b);
        return load;
    }

    /// <summary>Follows a solve. Gives the loading its pressures, for the recovery, and moves the pistons into place.</summary>
    public void Settle(PoreLoad load, CellVector<double> x)
    {
        double[] room = [.. Growth(x).Zip(load.Room, (a, b) => a + b)];
        double[] pressures = Pressures(room, load.OnPistons, out Vector<double>? strokes);
        _body.Pistons?.Move(x, strokes!);
        load.Loading.Boundary.FluidPressures = Array.ConvertAll(pressures, pressure => _body.Units.Stress * pressure);
    }

    private double[] Growth(CellVector<double> x)
    {
        double[] volumes = new double[_pores.Count];
        _walls.AddVolumes(x, volumes);
        _pores.Sum(volumes);
        return volumes;
    }

    // p = −W (room + H a), with the strokes a at which the pistons balance: their load + Hᵀp = 0.
    private double[] Pressures(double[] room, Vector<double>? onPistons, out Vector<double>? strokes)
    {
        double[] pressures = Array.ConvertAll(_compliance.Solve(room), pressure => -pressure);
        strokes = null;
        if (_body.Pistons is not { } pistons)
        {
            return pressures;
        }

        Vector<double> forces = pistons.Forces(pressures);
        strokes = _pistonFlexibility! * (onPistons is null ? forces : forces + onPistons);
        return [.. pressures.Zip(_compliance.Solve(pistons.Sweep(strokes)), (a, b) => a - b)];
    }
}
