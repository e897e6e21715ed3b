using Msmfe.Core.Algebra;
using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Model;

/// <summary>The integral of b + ρg over each owned cell.</summary>
internal static class BodyForce
{
    /// <summary>Adds it, times <paramref name="factor"/> and in the solver's units, to the first three components.</summary>
    public static void AddTo(CellVector<double> forces, Body body, LoadCase loadCase, double factor = 1)
    {
        // How far the eight integration points lie from the centre, in half-widths: at the corners, or at Gauss's points.
        double reach = body.Problem.DataRules.BodyForceAtVertices ? 1 : LocalPoints.Gauss;
        double[]? density = loadCase.Load.Gravity is null ? null : Density(body);
        double scale = factor * 8 * Math.Pow(body.Units.Length, 3) / body.Units.Force;
        Integrate(forces, body, loadCase.Load.BodyForce, null, reach, scale);
        Integrate(forces, body, loadCase.Load.Gravity, density, reach, scale);
    }

    /// <summary>By entry, ghosts included. Refuses a negative one.</summary>
    public static double[] Density(Body body)
    {
        double[] density = MaterialProperty.Sample(body, material => material.Density ?? 0);
        if (Array.FindIndex(density, value => value < 0) is >= 0 and int entry)
        {
            Material material = body.Problem.Materials[body.Materials.At(Array.IndexOf(body.Cells.EntryAt, entry)).Entry];
            throw MsmfeException.BadInput(material.Origin, new NegativeDensity(density[entry]));
        }

        return density;
    }

    private static void Integrate(
        CellVector<double> forces, Body body, IReadOnlyList<Formula>? formulas, double[]? weights, double reach, double scale)
    {
        if (formulas is null)
        {
            return;
        }

        bool uniform = formulas.All(formula => formula.ConstantValue is not null);
        Vec3 constant = uniform
            ? new(formulas[0].ConstantValue!.Value, formulas[1].ConstantValue!.Value, formulas[2].ConstantValue!.Value)
            : default;
        int points = formulas.Any(formula => formula.VariesWithinCell) ? 8 : 1;
        PointBatch batch = body.Fields.NewBatch();
        double[] samples = new double[PointBatch.Capacity];
        double[] shares = new double[PointBatch.Capacity];
        foreach ((Index3 cell, _, int entry) in body.Cells.Owned)
        {
            double share = scale * body.Sizes.HalfWidth(0, cell.X) * body.Sizes.HalfWidth(1, cell.Y)
                * body.Sizes.HalfWidth(2, cell.Z) * (weights?[entry] ?? 1);
            if (uniform)
            {
                // A component that is never written takes no memory.
                for (int i = 0; i < 3; i++)
                {
                    if (constant[i] != 0)
                    {
                        forces[i, entry] += share * constant[i];
                    }
                }

                continue;
            }

            for (int point = 0; point < points; point++)
            {
                shares[batch.Count] = share / points;
                body.Fields.Add(batch, cell, reach * LocalPoints.Corner(point));
            }

            if (batch.IsFull)
            {
                Flush();
            }
        }

        Flush();

        void Flush()
        {
            for (int i = 0; i < 3; i++)
            {
                formulas[i].Evaluate(batch, samples);

                // A cell's points are summed first, so that a uniform force keeps all its digits.
                for (int first = 0; first < batch.Count; first += points)
                {
                    double sum = 0;
                    for (int n = first; n < first + points; n++)
                    {
                        sum += samples[n];
                    }

                    forces[i, body.Cells.EntryAt[batch.Cell[first]]] += shares[first] * sum;
                }
            }

            batch.Clear();
        }
    }
}
