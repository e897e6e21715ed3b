using Msmfe.Core.Algebra;
using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Advice;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Flow.Coupling;
using Msmfe.Flow.Findings;

namespace Msmfe.Flow.Steps;

/// <summary>Warns of what puts a converged step in doubt. Each kind of doubt is told once, and not at every step.</summary>
internal sealed class StepDoubts(PorousBody porous, IRunObserver? observer)
{
    private const double LargestQuietImbalance = 1e-3;

    private readonly HashSet<Type> _told = [];

    /// <summary>Collective.</summary>
    /// <param name="p">The change in each cell's pressure.</param>
    public void Tell(StepResult step, CellVector<double> p)
    {
        SolverSettings settings = porous.Body.Problem.Solver;
        SolveSummary summary = step.Solution.Summary;
        bool isBalanced = step.Fluid.Error <= Math.Max(LargestQuietImbalance, ErrorGauge.AllowedError(settings));
        Finding?[] doubts =
        [
            StoppingAdvice.OnRounding(summary.Convergence, settings),
            ForceBalance.Warning(summary, settings),
            isBalanced ? null : new FluidOutOfBalance(step.Fluid.Error),
            OnThinParts(summary, p),
        ];
        foreach (Finding doubt in doubts.OfType<Finding>().Where(doubt => _told.Add(doubt.GetType())))
        {
            observer?.Warn(doubt);
        }
    }

    // A body that swells freely has next to no stress, of which the springs may hold a large share to no harm.
    private Finding? OnThinParts(SolveSummary summary, CellVector<double> p)
    {
        Finding? warning = ThinParts.OnSpringShare(summary.StabilizationEnergyFraction)
            ?? ThinParts.OnPeak(summary.HiddenBending);
        return warning is not null && summary.StrainEnergy > SwellingEnergy(p) ? warning : null;
    }

    // The work α²p²/2K that the pressure would do on free cells.
    private double SwellingEnergy(CellVector<double> p)
    {
        Body body = porous.Body;
        double sum = 0;
        foreach ((Index3 cell, int place, int entry) in body.Cells.Owned)
        {
            double swelling = porous.Biot[entry] * p[0, entry];
            sum += swelling * swelling * body.Materials.At(place).Bulk * body.Sizes.Volume(cell);
        }

        return 1.5 * body.Units.Modulus * body.Units.Force * body.World.Sum(sum);
    }
}
