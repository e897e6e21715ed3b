using Msmfe.Formulas;
using Msmfe.Geometry;
using Msmfe.Problems;
using Msmfe.Runtime;

namespace Msmfe.Model;

/// <summary>One load case, evaluated on a body. Creating it does not communicate.</summary>
internal sealed class Loading(Body body, Problem loadCase)
{
    public Problem Case { get; } = loadCase;

    public BoundaryValues Boundary { get; } = new(body, loadCase);

    /// <summary>By entry; null without a temperature.</summary>
    public double[]? Expansion { get; } =
        loadCase.Load.Temperature is null ? null : MaterialProperty.Sample(body, material => material.Expansion ?? 0);

    /// <summary>By entry; null without a pore pressure.</summary>
    public double[]? Biot { get; } =
        loadCase.Load.PorePressure is null ? null : MaterialProperty.Sample(body, material => material.Biot ?? 1);

    public bool HasEigenstrain => Expansion is not null || Biot is not null || Case.Load.MeanStrain is not null;

    /// <summary>Evaluates the loads within the body wherever a solve would, which throws if one is not finite.</summary>
    public void Check()
    {
        using var scratch = new Arena();
        BodyForce.AddTo(new CellVector<double>(scratch, body, 3), body, Case);
        Formula[] formulas = [.. new[] { Case.Load.Temperature, Case.Load.PorePressure }.OfType<Formula>()];
        PointBatch batch = body.Fields.NewBatch();
        double[] values = new double[PointBatch.Capacity];
        foreach ((Index3 cell, _, _) in body.SolidIn(formulas.Length == 0 ? default : body.Block.Owned))
        {
            batch.Clear();
            for (int c = 0; c < 8; c++)
            {
                body.Fields.Add(batch, cell, new Vec3(2 * (c & 1) - 1, (c & 2) - 1, (c & 4) / 2 - 1));
            }

            Array.ForEach(formulas, formula => formula.Evaluate(batch, values));
        }
    }
}
