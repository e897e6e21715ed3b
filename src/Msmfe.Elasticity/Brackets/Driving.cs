using Msmfe.Core.Algebra;
using Msmfe.Core.Formulas;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Brackets;

/// <summary>What drives a load case, and the work that its forces do.</summary>
internal static class Driving
{
    /// <summary>Forces that are zero everywhere drive nothing.</summary>
    /// <param name="asked">As the user gave it, with its mean stresses.</param>
    /// <param name="movesSupports">Whether any prescribed displacement differs from zero.</param>
    /// <param name="hasWork">Whether the tractions and body forces do any work.</param>
    public static Drive Of(Load asked, bool movesSupports, bool hasWork)
    {
        bool forces = hasWork || asked.MeanStress?.Any(stress => stress is not (null or 0)) == true;
        return !forces ? Drive.Displacements : movesSupports || HasEigenstrain(asked) ? Drive.Both : Drive.Forces;
    }

    public static bool HasEigenstrain(Load asked) =>
        IsGiven(asked.Temperature) || IsGiven(asked.PorePressure) || asked.InitialStress?.Any(IsGiven) == true
        || asked.MeanStrain?.Where((_, n) => asked.MeanStress?[n] is null).Any(strain => strain != 0) == true;

    /// <summary>The work V Σ : E of the prescribed mean stresses, on the mean strain that was found for them.</summary>
    public static double WorkOfMeanStress(Load asked, Load solved, Grid grid) =>
        grid.Volume * asked.MeanStress?.Select((stress, n) => stress * solved.MeanStrain![n]).Sum() ?? 0;

    /// <summary>Collective. The work of the body force and the weight on the cells' displacements.</summary>
    public static double WorkInCells(CellResults cells, LoadCase loadCase)
    {
        if (loadCase.Load is { BodyForce: null, Gravity: null })
        {
            return 0;
        }

        Body body = cells.Body;
        using var scratch = new Arena();
        var forces = new CellVector<double>(scratch, body.Cells, 3);
        BodyForce.AddTo(forces, body, loadCase);
        double work = 0;
        foreach ((_, _, int entry) in body.Cells.Owned)
        {
            work += forces.VectorAt(entry).Dot(cells.Displacement.VectorAt(entry));
        }

        GC.KeepAlive(cells);
        return body.Units.Force * body.World.Sum(work);
    }

    private static bool IsGiven(Formula? value) => value is { ConstantValue: not 0 };
}
