using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Model;

/// <summary>A property that only some loads need, such as the density.</summary>
internal static class MaterialProperty
{
    /// <summary>Its values at the centres of the body's cells, by entry. Does not communicate.</summary>
    public static double[] Sample(Body body, Func<Material, Formula> property)
    {
        Formula?[] formulas =
            [.. body.Problem.Materials.Select(material => material.Elasticity is null ? null : property(material))];
        PointBatch[] batches = Array.ConvertAll(formulas, _ => body.Fields.NewBatch());
        double[] values = new double[body.Cells.Count];
        double[] samples = new double[PointBatch.Capacity];
        foreach ((Index3 cell, int place, int entry) in body.Cells.SolidIn(body.Block.Padded))
        {
            int material = body.Materials.At(place).Entry;
            if (formulas[material]!.ConstantValue is double constant)
            {
                values[entry] = constant;
                continue;
            }

            body.Fields.Add(batches[material], cell);
            if (batches[material].IsFull)
            {
                Flush(material);
            }
        }

        for (int material = 0; material < formulas.Length; material++)
        {
            Flush(material);
        }

        return values;

        // A void has no formula, and no points either.
        void Flush(int material)
        {
            PointBatch batch = batches[material];
            formulas[material]?.Evaluate(batch, samples);
            for (int n = 0; n < batch.Count; n++)
            {
                values[body.Cells.EntryAt[batch.Cell[n]]] = samples[n];
            }

            batch.Clear();
        }
    }
}
