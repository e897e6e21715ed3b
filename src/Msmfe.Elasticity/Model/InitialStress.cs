using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Model;

/// <summary>
/// The stress at zero strain at each cell's corners, in the user's units. Conditions in its formulas are decided at the cell's
/// centre, as a material's are, so at a jump each cell has its own limit. Corner c lies at the cell's upper end along the axis d
/// if bit d of c is set.
/// </summary>
internal sealed class InitialStress
{
    private readonly Component[] _components;

    /// <summary>Does not communicate.</summary>
    /// <param name="formulas">In Voigt order.</param>
    public InitialStress(Body body, IReadOnlyList<Formula> formulas) =>
        _components = [.. formulas.Select(formula => new Component(body, formula.BranchByCell()))];

    public bool HasSlopes => Array.Exists(_components, component => component.Axes != 0);

    /// <summary>σ₀_ij.</summary>
    [MethodImpl(Inline)]
    public double At(int entry, int corner, int i, int j) => _components[VoigtMatrix.Index(i, j)].At(entry, corner);

    /// <summary>How much σ₀_id rises from the centre of one of a cell's faces normal to d, to its upper edge along s.</summary>
    public double Rise(int entry, Side face, int i, int s)
    {
        int d = face.Axis();
        int first = face.IsUpper() ? 1 << d : 0;
        int second = first | 1 << (3 - d - s);
        return (At(entry, first | 1 << s, i, d) - At(entry, first, i, d)
            + (At(entry, second | 1 << s, i, d) - At(entry, second, i, d))) / 4;
    }

    /// <summary>Keeps only the corners that can differ: two for a stress that varies with depth alone.</summary>
    private sealed class Component
    {
        private readonly double _constant;

        // By corner, then by entry. Corners that are equal share an array. Null for a constant.
        private readonly double[][]? _values;

        public Component(Body body, Formula formula)
        {
            Axes = formula.Term.Axes;
            if (formula.ConstantValue is { } constant)
            {
                _constant = constant;
                return;
            }

            _values = new double[8][];
            for (int corner = 0; corner < 8; corner++)
            {
                _values[corner] = (corner & Axes) == corner ? Sample(body, formula, corner) : _values[corner & Axes];
            }
        }

        /// <summary>Bit d is set if it can vary along the axis d within a cell.</summary>
        public int Axes { get; }

        [MethodImpl(Inline)]
        public double At(int entry, int corner) => _values is null ? _constant : _values[corner][entry];

        private static double[] Sample(Body body, Formula formula, int corner)
        {
            Vec3 local = LocalPoints.Corner(corner);
            double[] values = new double[body.Cells.Count];
            double[] samples = new double[PointBatch.Capacity];
            PointBatch batch = body.Fields.NewBatch();
            foreach ((Index3 cell, _, _) in body.Cells.SolidIn(body.Block.Padded))
            {
                body.Fields.Add(batch, cell, local);
                if (batch.IsFull)
                {
                    Flush();
                }
            }

            Flush();
            return values;

            void Flush()
            {
                formula.Evaluate(batch, samples);
                for (int n = 0; n < batch.Count; n++)
                {
                    values[body.Cells.EntryAt[batch.Cell[n]]] = samples[n];
                }

                batch.Clear();
            }
        }
    }
}
