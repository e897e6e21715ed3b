using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Trilinear.Recovery;

/// <summary>The sums over the body that a bracket needs of a trilinear solve, in the user's units, without any field.</summary>
internal sealed record TrilinearTotals
{
    // An energy that is a smaller part than this of the terms that it is the sum of has lost too many digits.
    private const double Cancelled = 1e-5;

    /// <summary>½ ∫ σ : Aσ, of the total stress.</summary>
    public required double StrainEnergy { get; init; }

    public required double SupportSpringEnergy { get; init; }

    /// <summary>Of the body forces and tractions on the displacement, which under a mean strain is the fluctuation.</summary>
    public required double Work { get; init; }

    /// <summary>Indexed by <see cref="Side"/>; empty in a homogenization. Their displacements lack a mean strain's E x.</summary>
    public required IReadOnlyList<SideResult> Sides { get; init; }

    public required IReadOnlyList<BoundaryResult> Boundaries { get; init; }

    /// <summary>Over the whole box, in the order xx, yy, zz, xy, yz, xz.</summary>
    public required IReadOnlyList<double> MeanStress { get; init; }

    public double PotentialEnergy => StrainEnergy + SupportSpringEnergy - Work;

    /// <summary>Collective. The solve need not have converged.</summary>
    public static TrilinearTotals Of(TrilinearSolve solve)
    {
        Body body = solve.Body;
        TrilinearSystem system = solve.System;
        using var scratch = new Arena();
        CellVector<double> u = system.Layout.NewVector<double>(scratch);
        solve.WriteDisplacement(u);
        var fields = new ElementFields(solve, u);
        CellVector<double> residual = system.Layout.NewVector<double>(scratch);
        system.Elements.AddAllRows(1, u, residual, new ProfileEntry("halo"));
        double stored = 0.5 * u.Dot(residual);

        // Without faces or body forces, this vector is never touched and takes no memory.
        CellVector<double> loads = system.Layout.NewVector<double>(scratch);
        Load load = solve.Loading.Case.Load;
        bool hasFaces = body.Problem.Boundaries.Count > 0;
        double work = 0;
        if (hasFaces || load.BodyForce is not null || load.Gravity is not null)
        {
            body.World.Together(() => NodeLoads.AddForces(loads, body, system.Nodes, solve.Loading));
            loads.ClearGhosts(system.Nodes);
            work = u.Dot(loads);
        }

        if (hasFaces)
        {
            NodeLoads.AddPrestress(loads, body, system.Elements, solve.Prestress);
            residual.AddMultiple(-1, loads);
        }

        var balance = new NodeBalance(fields, solve.Loading, hasFaces ? residual : default, loads);
        var surface = new SurfaceTotals(fields, solve.Loading, balance);
        var means = new MeanStressSums(solve, fields);
        double[] sums =
            [stored, NodeBalance.SpringEnergy(fields), work, means.Coupling, means.RestEnergy, .. means.Stress.ToArray()];
        body.World.AllReduce(sums, Reduction.Sum);

        // ½ ∫ σ : Aσ = ½ u·K u − the springs' energy + ∫ σ* : ε + ½ ∫ σ* : Aσ*.
        double energy = sums[0] - sums[1] + sums[3] + sums[4];
        if (body.World.Any(solve.Prestress.ModeCount > 1 || energy < Cancelled * (sums[0] + sums[4])))
        {
            energy = body.World.Sum(EnergyByCells(solve, fields));
        }

        Units units = body.Units;
        double toMeanStress = units.Stress * Math.Pow(units.Length, 3) / body.Grid.Volume;
        return new TrilinearTotals
        {
            StrainEnergy = units.Force * energy,
            SupportSpringEnergy = units.Force * sums[1],
            Work = units.Force * sums[2],
            Sides = load.Homogenizes ? [] : surface.BySide(),
            Boundaries = surface.ByEntry(),
            MeanStress = Array.ConvertAll(sums[5..], sum => toMeanStress * sum),
        };
    }

    private static double EnergyByCells(TrilinearSolve solve, ElementFields fields)
    {
        CellSizes sizes = solve.Body.Sizes;
        var stress = new SymmetricTensor[Modes.Count];
        double sum = 0;
        solve.System.Elements.ReadModes(fields.Displacement, (cell, place, _, modes) =>
        {
            fields.StressOf(modes, sizes.InverseHalfWidths(cell), place, stress);
            sum += sizes.Volume(cell) * (fields.EnergyDensity(place, stress[0]) + fields.VaryingEnergyDensity(place, stress));
        });
        return sum;
    }
}
