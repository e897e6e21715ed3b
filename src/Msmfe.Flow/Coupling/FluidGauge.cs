using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;
using Msmfe.Flow.Diffusion;

namespace Msmfe.Flow.Coupling;

/// <summary>
/// Judges the cells' fluid balances in two ways. Their norm counts against the volumes that are stored and that enter or leave.
/// The change in pressure that they call for counts against the largest pressure, so that small or tight cells count too.
/// </summary>
internal sealed class FluidGauge
{
    // What rounding leaves of a sum of a few dozen terms.
    private const double Rounding = 16 * Doubles.Epsilon;

    // The error in the pressure may be this many tolerances, as that in the displacement may.
    private const double ErrorInTolerances = 5e3;

    // The true storage over that at fixed stress, in the worst mode of a body with a log-normal modulus.
    private const double UsualLeastEigenvalue = 0.02;

    // Pure shear has no change in volume to compare with, and a uniform pressure no net force. So this share of a typical strain
    // counts as the one, and this share of the pressure's push on a face as the other.
    private const double LeastShare = 1e-3;

    private readonly PorousBody _porous;
    private readonly DiffusionSystem _diffusion;

    // By entry: roughly the fluid that the cell takes up when one of its faces moves by a unit. That is also the force of a
    // unit of pressure on that face.
    private readonly float[] _uptakes;

    // The least by which a unit of pressure widens a free cell, of those that it widens at all.
    private readonly double _leastSwelling;

    // The error is at most the preconditioner's correction over this.
    private readonly double _leastEigenvalue;
    private (double Duration, FluidLoads Loads, CellVector<double> Before) _step;

    /// <summary>Collective.</summary>
    public FluidGauge(PorousBody porous, DiffusionSystem diffusion)
    {
        _porous = porous;
        _diffusion = diffusion;
        Body body = porous.Body;
        _uptakes = new float[body.Cells.Count];
        double least = double.PositiveInfinity;
        foreach ((Index3 cell, int place, int entry) in body.Cells.Owned)
        {
            ref readonly CellMaterial material = ref body.Materials.At(place);
            double biot = Math.Abs(porous.Biot[entry]);
            double thinnest = 2 * Math.Min(
                body.Sizes.HalfWidth(0, cell.X), Math.Min(body.Sizes.HalfWidth(1, cell.Y), body.Sizes.HalfWidth(2, cell.Z)));
            _uptakes[entry] = (float)(biot * body.Sizes.Volume(cell) / thinnest * Math.Min(1, material.Bulk / material.Shear));
            least = biot > 0 ? Math.Min(least, biot * body.Units.Modulus * material.Bulk * thinnest) : least;
        }

        least = body.World.Min(least);
        _leastSwelling = double.IsFinite(least) ? least : 0;
        _leastEigenvalue = LeastEigenvalue(porous);
    }

    public double Tolerance { get; set; }

    /// <summary>A displacement that the pressure of the last reading could make. The true one may be zero.</summary>
    public double Swelling { get; private set; }

    /// <summary>
    /// This rank's share of a squared force that counts as a load. The forces of a uniform pressure cancel, and may leave no
    /// other.
    /// </summary>
    public double LeastSquaredForce(CellVector<double> p)
    {
        double sum = 0;
        for (int entry = 0; entry < _uptakes.Length; entry++)
        {
            double push = _uptakes[entry] * p[0, entry];
            sum += push * push;
        }

        return LeastShare * LeastShare * sum;
    }

    /// <param name="before">The fluid that each cell had gained when the step began.</param>
    public void BeginStep(double duration, FluidLoads loads, CellVector<double> before) => _step = (duration, loads, before);

    /// <summary>Collective. The relative residual, which is at most 1. What rounding explains meets the tolerance.</summary>
    /// <param name="correction">What the preconditioner makes of the residual.</param>
    public double Read(
        CellVector<double> x,
        CellVector<double> p,
        CellVector<double> load,
        CellVector<double> residual,
        CellVector<double> correction)
    {
        Body body = _porous.Body;
        (double duration, FluidLoads loads, CellVector<double> before) = _step;
        correction.ClearGhosts(body.Cells);
        Span<double> largest = [x.Part(0, 3).LargestMagnitude(), p.LargestMagnitude(), correction.LargestMagnitude()];
        body.World.AllReduce(largest, Reduction.Max);
        double displacement = largest[0];
        double pressure = largest[1];
        double change = largest[2];
        Swelling = _leastSwelling * pressure;

        double typicalJump = LeastShare * displacement / body.Grid.Cells.Max();
        double roundingAsScale = 1 / Tolerance;
        double volumes = 0;

        // The pressure may rightly be zero. It then counts as that which would push a cell's content out in this step.
        double pushing = pressure;
        bool exceedsRounding = false;
        foreach ((_, _, int entry) in body.Cells.Owned)
        {
            double storage = _porous.Storage[entry];
            double diagonal = storage + duration * _diffusion.OutflowDiagonal(entry);
            double held = Math.Abs(before[0, entry]) + _uptakes[entry] * typicalJump;
            double rounding = Rounding * (_uptakes[entry] * displacement + Math.Abs(load[0, entry]));
            double volume = held + storage * Math.Abs(p[0, entry]) + duration * Math.Abs(loads.Sources?[entry] ?? 0)
                + roundingAsScale * (rounding + Rounding * diagonal * Math.Abs(p[0, entry]));
            volumes += volume * volume;
            pushing = held > pushing * diagonal && diagonal > 0 ? held / diagonal : pushing;
            exceedsRounding |= Math.Abs(residual[0, entry]) > rounding + Rounding * diagonal * pressure;
        }

        for (int face = 0; face < _porous.Faces.All.Length; face++)
        {
            double volume = duration * loads.Outflow(face, p);
            volumes += volume * volume;
        }

        Span<double> squares = [residual.Dot(residual), volumes];
        body.World.AllReduce(squares, Reduction.Sum);
        Span<double> most = [pushing, exceedsRounding ? 1 : 0];
        body.World.AllReduce(most, Reduction.Max);
        double inPressure = most[1] == 0 ? 0 : Share(change / (_leastEigenvalue * ErrorInTolerances), most[0]);
        return Math.Max(Math.Sqrt(Share(squares[0], squares[1])), inPressure);
    }

    // Stiff surroundings may keep a cell from swelling. It then stores only what its pores hold, and what they yield to.
    private static double LeastEigenvalue(PorousBody porous)
    {
        Body body = porous.Body;
        double stiffest = double.PositiveInfinity;
        foreach ((_, int place, _) in body.Cells.Owned)
        {
            stiffest = Math.Min(stiffest, body.Materials.At(place).Bulk);
        }

        stiffest = body.World.Min(stiffest);
        double least = UsualLeastEigenvalue;
        foreach ((Index3 cell, int place, int entry) in body.Cells.Owned)
        {
            double hindered = 3 * body.Units.Modulus * (body.Materials.At(place).Bulk - stiffest) * body.Sizes.Volume(cell);
            double share = 1 - porous.Biot[entry] * porous.Biot[entry] * hindered / porous.Storage[entry];
            least = share < least ? share : least;
        }

        return Math.Max(body.World.Min(least), Rounding);
    }

    private static double Share(double part, double whole) => part == 0 ? 0 : part / Math.Max(part, whole);
}
