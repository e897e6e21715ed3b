using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Model;

/// <summary>What one load case does to the trapped fluid, in the user's units. Creating it does not communicate.</summary>
internal sealed class FluidLoading
{
    private readonly Body _body;
    private readonly Pores _pores;
    private readonly double _meanDilation;

    // By entry of the wet cells; null if it is zero.
    private double[]? _swelling;

    public FluidLoading(Body body, Pores pores, LoadCase loadCase)
    {
        _body = body;
        _pores = pores;
        Load load = loadCase.Load;
        _meanDilation = load.MeanStrain?.Take(3).Sum() ?? 0;
        OnSides = new BoundaryValues(body, loadCase, pores.OnSides);
        for (int entry = 0; entry < body.Problem.Materials.Count; entry++)
        {
            if (load.Temperature is { } temperature && body.Problem.Materials[entry].Expansion is { } expansion)
            {
                AddSwelling(entry, expansion * temperature, _ => 1);
            }

            if (load.InitialStress is { } stress)
            {
                AddSwelling(entry, stress[0] + stress[1] + stress[2], place => -body.Materials.At(place).Bulk / 3);
            }
        }
    }

    /// <summary>Of <see cref="Pores.OnSides"/>.</summary>
    public BoundaryValues OnSides { get; }

    /// <summary>The strain along each axis at which a wet cell, given by its entry, has no pressure.</summary>
    public double Swelling(int entry) => _swelling?[entry] ?? 0;

    /// <summary>Collective. By pore: the room that the mean strain and the sides make, less what the fluid swells by.</summary>
    public double[] RoomToSpare()
    {
        double[] room = new double[_pores.Count];
        foreach ((BoundaryFace face, int pore) in _pores.Lids())
        {
            int d = face.Side.Axis();
            room[pore] += face.Side.Sign() * _body.Grid.FaceArea(face.Cell, d) * OnSides.On(face.Cell, face.Side, d).Mean;
        }

        _pores.Sum(room);
        double[] within = _pores.Integrate((_, entry) => _meanDilation - 3 * Swelling(entry));
        return [.. room.Zip(within, (a, b) => a + b)];
    }

    // Adds a formula's mean over each cell of one material, times a factor that follows from the cell's place.
    private void AddSwelling(int material, Formula formula, Func<int, double> factor)
    {
        double[] swelling = _swelling ??= new double[_pores.Cells.Count];
        int points = formula.VariesWithinCell ? 8 : 1;
        PointBatch batch = _body.Fields.NewBatch();
        double[] samples = new double[PointBatch.Capacity];
        foreach ((Index3 cell, int place, _) in _pores.Cells.Owned)
        {
            if (_pores.PoreAt[place] < 0 || _body.Materials.At(place).Entry != material)
            {
                continue;
            }

            for (int n = 0; n < points; n++)
            {
                _body.Fields.Add(batch, cell, points == 1 ? default : LocalPoints.Gauss * LocalPoints.Corner(n));
            }

            if (batch.IsFull)
            {
                Flush();
            }
        }

        Flush();

        void Flush()
        {
            formula.Evaluate(batch, samples);
            for (int n = 0; n < batch.Count; n++)
            {
                swelling[_pores.Cells.EntryAt[batch.Cell[n]]] += factor(batch.Cell[n]) * samples[n] / points;
            }

            batch.Clear();
        }
    }
}
