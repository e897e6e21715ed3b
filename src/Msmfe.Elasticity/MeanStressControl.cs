using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Advice;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity;

/// <summary>
/// Finds the mean strains that give a load case its prescribed mean stresses. Its methods are collective.
/// The mean stress is Σ = C E + Σ₀, with Σ₀ from the other loads. One solve for each controlled component gives its
/// column of C, and so its row. The load case is then solved with the E that would be right if Σ₀ were zero, and again
/// with E corrected by what that missed. Further corrections take out the error of C, which matters if the cell is nearly
/// incompressible.
/// </summary>
/// <param name="solve">Solves a load case whose mean strain is known.</param>
internal sealed class MeanStressControl(Body body, RunContext context, Func<SolveOptions, Solution> solve)
{
    // The miss in the mean stress that is accepted, in tolerances, and the tightest tolerance that counts.
    private const double AcceptedMiss = 10;
    private const double TightestTolerance = 1e-12;

    private const int MostPasses = 5;
    private const double LargestQuietMiss = 1e-3;

    // Of the mean shear modulus. Any structure that a grid can resolve is stiffer.
    private const double NoStiffness = 1e-7;

    // By Voigt index. They depend on the set-up alone, and so serve all load cases.
    private readonly Vector<double>?[] _columns = new Vector<double>?[6];

    private double Tolerance => Math.Max(TightestTolerance, body.Problem.Solver.Tolerance);

    /// <summary>Also returns the load case of the last solve. Its mean strain is not yet in the displacements.</summary>
    public (Solution Solution, LoadCase Solved) Solve(SolveOptions options)
    {
        LoadCase loadCase = options.LoadCase ?? body.Problem.LoadCase;
        Load load = loadCase.Load;
        int[] controlled = [.. Enumerable.Range(0, 6).Where(n => load.MeanStress?[n] is not null)];
        if (controlled.Length == 0)
        {
            return (solve(options), loadCase);
        }

        // The first solve takes the starting guess, whichever solve that was saved from. A guess cannot change an answer, but a
        // checkpoint's files may be gone by the second solve.
        var solves = new List<Convergence>();
        Solution Next(SolveOptions next)
        {
            Solution solution = solve(next with { Start = solves.Count == 0 ? options.Start : null });
            solves.Add(solution.Summary.Convergence);
            return solution;
        }

        foreach (int component in controlled.Where(n => _columns[n] is null))
        {
            context.Observer?.Stage($"response to a unit mean strain {MeanComponents.Names[component]}");
            LoadCase unit = Alone(loadCase, MeanComponents.Unit(component));
            Solution response = Next(new SolveOptions { LoadCase = unit, KeepInterior = options.KeepInterior });
            if (!response.Summary.Convergence.Converged)
            {
                context.Observer?.Warn(new StoppedAtUnitStrain(component));
                return (response, unit);
            }

            _columns[component] = MeanStressOf(response.Summary);
        }

        (Solution last, LoadCase solved) = Reach(loadCase, controlled, strained => Next(options with { LoadCase = strained }));
        SolveSummary summary = last.Summary;
        if (!summary.Convergence.Converged)
        {
            return (last, solved);
        }

        Finding? thin = ThinParts.OnSpringShare(summary.StabilizationEnergyFraction) ?? ThinParts.OnPeak(summary.HiddenBending);
        if (options.LoadCase is null && thin is not null)
        {
            context.Observer?.Warn(thin);
        }

        Convergence overAll = summary.Convergence with
        {
            Iterations = solves.Sum(one => one.Iterations),
            History = [.. solves.SelectMany(one => one.History)],
        };
        return (last with { Summary = summary with { Convergence = overAll } }, solved);
    }

    private static Vector<double> Six(Func<int, double> component) => Vector<double>.Build.Dense(6, component);

    // A mean strain with no other load, and with every support at rest.
    private static LoadCase Alone(LoadCase loadCase, double[] strain) => new(
        new Load { MeanStrain = strain },
        [.. loadCase.BoundaryValues.Select(rule => rule.Select(value => value is null ? null : (Formula)0).ToArray())]);

    // Without any, a strain that meets no stiffness has no stress, and what is left of the miss is noise.
    private static bool HasForces(LoadCase loadCase) =>
        loadCase.Load.BodyForce is not null || loadCase.Load.Gravity is not null
        || loadCase.Load.MeanStress!.Any(stress => stress is not (null or 0))
        || loadCase.BoundaryValues.Any(rule => rule.Any(value => value is { ConstantValue: not 0 }));

    // Ranks may differ in the last bit of a sum, and all must decide alike whether to solve again.
    private Vector<double> MeanStressOf(SolveSummary summary)
    {
        double[] stress = MeanComponents.FromResults(summary.MeanStress);
        body.World.AllReduce(stress, Reduction.Max);
        return Vector<double>.Build.Dense(stress);
    }

    private (Solution, LoadCase) Reach(LoadCase loadCase, int[] controlled, Func<LoadCase, Solution> solveWith)
    {
        Load load = loadCase.Load;
        var stiffness = new ControlledStiffness(controlled, _columns, StiffnessNoise());
        Vector<double> given = Six(n => load.MeanStress![n] is null ? load.MeanStrain?[n] ?? 0 : 0);
        Vector<double> strain = given + stiffness.StrainFor(Six(n => load.MeanStress![n] - _columns[n]?.DotProduct(given) ?? 0));
        double earlierMiss = double.PositiveInfinity;
        for (int pass = 1; ; pass++)
        {
            context.Observer?.Stage(pass == 1 ? "all loads together" : "correcting the mean strain");
            LoadCase strained = loadCase with { Load = load with { MeanStrain = [.. strain], MeanStress = null } };
            Solution solution = solveWith(strained);
            if (!solution.Summary.Convergence.Converged)
            {
                return (solution, strained);
            }

            Vector<double> stress = MeanStressOf(solution.Summary);
            Vector<double> shortfall = Six(n => load.MeanStress![n] - stress[n] ?? 0);
            Vector<double> outOfReach = stiffness.OutOfReach(shortfall);
            double miss = (shortfall - outOfReach).InfinityNorm();

            // The mean stress may vanish, as in bending or free expansion. The energy and the strain then give the scale.
            double density = body.World.Max(solution.Summary.StrainEnergy) / body.Grid.Volume;
            double scale = Math.Max(
                Math.Max(stress.InfinityNorm(), (stress + shortfall).InfinityNorm()),
                Math.Max(Math.Sqrt(2 * Math.Abs(density) * stiffness.Least), stiffness.Least * strain.InfinityNorm()));
            if (miss > AcceptedMiss * Tolerance * scale && miss < earlierMiss / 2 && pass < MostPasses)
            {
                strain += stiffness.StrainFor(shortfall);
                earlierMiss = miss;
                continue;
            }

            double noise = Math.Max(ControlledStiffness.Unsupported, AcceptedMiss * Tolerance) * scale;
            if (outOfReach.InfinityNorm() > noise && HasForces(loadCase))
            {
                throw body.Problem.Refusal(
                    new MeanStressNotCarried(Array.FindAll(controlled, n => Math.Abs(outOfReach[n]) > noise)));
            }

            bool isLarge = miss > Math.Max(LargestQuietMiss, AcceptedMiss * Tolerance) * scale;
            Tell(controlled, stiffness, strain, isLarge ? miss : null);
            return (solution, strained);
        }
    }

    private void Tell(int[] controlled, ControlledStiffness stiffness, Vector<double> strain, double? largeMiss)
    {
        if (stiffness.Undetermined is { Length: > 0 } undetermined)
        {
            context.Observer?.Warn(new MeanStrainUndetermined(undetermined));
        }

        if (largeMiss is { } miss)
        {
            context.Observer?.Warn(new MeanStressMissed(miss));
        }

        double noise = Tolerance * strain.InfinityNorm();
        context.Observer?.Note(new MeanStrainsFound(Array.ConvertAll(controlled, n =>
            new MeanComponent(n, Math.Abs(strain[n]) > noise ? strain[n] / MeanComponents.EngineeringFactor(n) : 0))));
    }

    // Only voids can leave a strain without stiffness. Its computed stiffness is then an energy, with the square of the error.
    private double StiffnessNoise()
    {
        if (!body.Cells.HasVoids)
        {
            return 0;
        }

        double shear = 0;
        foreach ((Index3 cell, int place, _) in body.Cells.Owned)
        {
            Vec3 widths = body.Grid.Widths(cell);
            shear += widths.X * widths.Y * widths.Z / (2 * body.Materials.At(place).Shear);
        }

        return Math.Max(NoStiffness, 100 * Tolerance * Tolerance) * body.World.Sum(shear) / body.Grid.Volume;
    }
}
