using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Elasticity.Trilinear.Recovery;

namespace Msmfe.Elasticity.Brackets;

/// <summary>
/// What the two solutions say of one quantity. With the stored energy E and the work W of the forces, every trilinear field that
/// meets the supports has a potential energy Π = E − W at or above the true one, converged or not.
///     Displacements alone: W = 0, so E is an upper bound.
///     Forces alone: the true E is −Π. The best multiple of the field has −Π = W²/4E, which is therefore a lower bound.
/// Both have the square of the field's error, so forces are taken from them wherever they can be.
/// </summary>
internal sealed class BracketEnds
{
    // How closely a boundary's work must make up the whole, for the energy to stand for its force or its displacement.
    private const double WholeWork = 1e-4;

    // A force that the energy would change by more than this is not the one that belongs to it.
    private const double LargestCorrection = 0.05;

    private readonly double _mixedEnergy;
    private readonly double _trilinearEnergy;

    /// <param name="asked">The load as the user gave it.</param>
    /// <param name="mixedWork">The work of all forces on the mixed solution. So is <paramref name="work"/> on the other.</param>
    public BracketEnds(Drive drive, Load asked, SolveSummary mixed, double mixedWork, TrilinearTotals totals, double work)
    {
        Drive = drive;
        double stored = totals.StrainEnergy + totals.SupportSpringEnergy;
        _mixedEnergy = mixed.StrainEnergy + mixed.SupportSpringEnergy;
        _trilinearEnergy = drive == Drive.Forces && stored > 0 ? work / stored * work / 4 : stored;
        bool hasSprings = mixed.SupportSpringEnergy > 0;
        Quantity = drive == Drive.Both ? BracketedQuantity.PotentialEnergy
            : hasSprings ? BracketedQuantity.StoredEnergy
            : BracketedQuantity.StrainEnergy;
        Mixed = new BracketTotals(
            _mixedEnergy - (drive == Drive.Both ? mixedWork : 0), mixed.StrainEnergy,
            [.. mixed.Sides.Select(side => side.Force)], [.. mixed.Boundaries.Select(entry => entry.Force)], mixed.MeanStress);
        Trilinear = new BracketTotals(
            _trilinearEnergy - (drive == Drive.Both ? work : 0), stored > 0 ? totals.StrainEnergy / stored * _trilinearEnergy : 0,
            [.. totals.Sides.Select(side => side.Force)], [.. totals.Boundaries.Select(entry => entry.Force)], totals.MeanStress);
        Gap = (drive == Drive.Forces ? -1 : 1) * (Trilinear.Value - Mixed.Value) / _mixedEnergy;
        if (Driving.HasEigenstrain(asked) || drive == Drive.Both)
        {
            return;
        }

        // 2E is the force times the displacement of a boundary that does all the work.
        int working = drive == Drive.Displacements ? OneMoved(mixed) : OneLoaded(mixed);
        if (working < 0)
        {
            return;
        }

        BoundaryResult entry = mixed.Boundaries[working];
        Vec3 given = drive == Drive.Displacements ? entry.PrescribedDisplacement : entry.Force;
        Quantity = drive == Drive.Displacements ? BracketedQuantity.Force : BracketedQuantity.Displacement;
        Mixed = Mixed with { Value = 2 * _mixedEnergy / given.Length };
        Trilinear = Trilinear with { Value = 2 * _trilinearEnergy / given.Length };
        if (drive == Drive.Displacements)
        {
            Trilinear = WithForcesFromEnergy(Trilinear, working, 1 / given.Length * given);
        }
    }

    public Drive Drive { get; }

    public BracketedQuantity Quantity { get; }

    public BracketTotals Mixed { get; }

    public BracketTotals Trilinear { get; }

    /// <inheritdoc cref="Bracket.Gap"/>
    public double Gap { get; }

    /// <summary>The trilinear stiffness over the mixed one. It means nothing if both kinds of load drive.</summary>
    public double Ratio => Drive == Drive.Forces ? _mixedEnergy / _trilinearEnergy : _trilinearEnergy / _mixedEnergy;

    /// <summary>What the mean of the two compliances gives: the plain mean under forces, and else the harmonic one.</summary>
    public BracketTotals Middle => Mixed.Towards(Trilinear, Drive == Drive.Displacements ? 1 / (1 + Ratio) : 0.5);

    // The moved boundary's force along its motion becomes the value, and those that resist it are scaled to balance that.
    private static BracketTotals WithForcesFromEnergy(BracketTotals totals, int moved, Vec3 direction)
    {
        double pushing = totals.BoundaryForces[moved].Dot(direction);
        double resisting = pushing - totals.BoundaryForces.Sum(force => force.Dot(direction));
        Vec3 Corrected(Vec3 force)
        {
            double along = force.Dot(direction);
            double change = totals.Value / (along > 0 ? pushing : resisting) - 1;
            return Math.Abs(change) < LargestCorrection ? force + change * along * direction : force;
        }

        return totals with
        {
            SideForces = [.. totals.SideForces.Select(Corrected)],
            BoundaryForces = [.. totals.BoundaryForces.Select(Corrected)],
        };
    }

    private int OneMoved(SolveSummary mixed) =>
        CompressionTest.OneMoved(mixed.Boundaries) is { } moved && DoesAllWork(moved.Force.Dot(moved.PrescribedDisplacement))
            ? mixed.Boundaries.ToList().IndexOf(moved)
            : -1;

    private int OneLoaded(SolveSummary mixed)
    {
        double[] works = [.. mixed.Boundaries.Select(entry => entry.Force.Dot(entry.MeanDisplacement))];
        return DoesAllWork(mixed.TractionWork) && works.Count(work => work > WholeWork * _mixedEnergy) == 1
            ? Array.FindIndex(works, DoesAllWork)
            : -1;
    }

    private bool DoesAllWork(double work) => Math.Abs(work / (2 * _mixedEnergy) - 1) < WholeWork;
}
