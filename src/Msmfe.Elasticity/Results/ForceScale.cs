using Msmfe.Core.Algebra;
using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Results;

/// <summary>Finds the largest force in a body, to judge its imbalance by, and whether the body is strained at all.</summary>
internal sealed class ForceScale(Body body)
{
    // Face forces this far below the load, with strains this far below the displacement, are the solver's error in a state
    // that is free of stress. The forces alone cannot tell: a stiff part that is moved makes the load as large as it likes.
    private const double StressFree = 1e-6;

    // The solvers square the residual, which is many digits below the load.
    private const double SmallestLoad = 1e-130;

    // The greatest squares on this rank.
    private double _imbalance;
    private double _faceForce;
    private double _stretch;
    private double _strain;
    private double _displacement;

    /// <param name="largestLoad">The largest entry of the right-hand side, on any rank.</param>
    public static void RequireRepresentable(double largestLoad)
    {
        if (largestLoad is > 0 and < SmallestLoad)
        {
            throw new MsmfeException(FailureKind.NotConverged, new ForcesUnderflow()).Everywhere();
        }
    }

    /// <summary>Takes the net force on one cell or node.</summary>
    [MethodImpl(Inline)]
    public void AddImbalance(Vec3 force) => _imbalance = Math.Max(_imbalance, force.Dot(force));

    [MethodImpl(Inline)]
    public void AddCell(CellResults cells, Index3 cell, int place, int entry)
    {
        Vec3 widths = 2 * new Vec3(
            body.Sizes.HalfWidth(0, cell.X), body.Sizes.HalfWidth(1, cell.Y), body.Sizes.HalfWidth(2, cell.Z));
        var stress = SymmetricTensor.At(cells.Stress, entry);

        // The mean of the forces on two opposite faces, which is at most the larger one.
        Vec3 onX = widths.Y * widths.Z * stress.Column(0);
        Vec3 onY = widths.X * widths.Z * stress.Column(1);
        Vec3 onZ = widths.X * widths.Y * stress.Column(2);
        double force = Math.Max(onX.Dot(onX), Math.Max(onY.Dot(onY), onZ.Dot(onZ)));
        _faceForce = Math.Max(_faceForce, force);

        // A cell in pure bending is strained, though no face force stretches it.
        double compliance = body.Materials.At(place).Shear * body.Units.Modulus;
        Vec3 moved = cells.Displacement.VectorAt(entry);
        _stretch = Math.Max(_stretch, force * compliance * compliance);
        _strain = Math.Max(_strain, 2 * cells.EnergyDensity[0, entry] * compliance);
        _displacement = Math.Max(_displacement, moved.Dot(moved));
    }

    /// <summary>Collective. Refuses an energy that is not finite.</summary>
    /// <param name="energy">Of all ranks.</param>
    /// <param name="largestLoad">The largest entry of the right-hand side, on any rank.</param>
    public (bool IsStrained, double EquilibriumError) Judge(double energy, double largestLoad)
    {
        if (!double.IsFinite(energy))
        {
            throw new MsmfeException(FailureKind.NotConverged, new EnergyOverflows()).Everywhere();
        }

        Span<double> squares = [_imbalance, _faceForce, _stretch, _strain, _displacement];
        body.World.AllReduce(squares, Reduction.Max);
        double faceForce = Math.Sqrt(squares[1]);
        double noise = StressFree * StressFree * squares[4];
        bool hasForces = faceForce > StressFree * largestLoad || squares[2] > noise;
        double scale = hasForces ? faceForce : largestLoad;
        return (hasForces || squares[3] > noise, scale == 0 ? 0 : Math.Sqrt(squares[0]) / scale);
    }
}
