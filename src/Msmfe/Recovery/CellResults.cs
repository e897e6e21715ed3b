using Msmfe.Formulas;
using Msmfe.Geometry;
using Msmfe.Model;
using Msmfe.Problems;
using Msmfe.Results;
using Msmfe.Runtime;

namespace Msmfe.Recovery;

/// <summary>The recovered fields of a body's cells. They are stored in the solver's units and read in the user's.</summary>
internal sealed class CellResults : ICellResults, ICellInterior
{
    private readonly Body _body;

    // The fields outlive their simulation, and go when the last reader has let go of them.
    private readonly Arena _memory;

    /// <param name="memory">Holds the unknowns. It passes to the results.</param>
    public CellResults(Body body, Arena memory, CellVector<double> unknowns, bool keepInterior)
    {
        (_body, _memory, Unknowns) = (body, memory, unknowns);
        Method method = body.Problem.Method;
        Stress = new CellVector<double>(memory, body, 6);
        EnergyDensity = new CellVector<double>(memory, body, 1);
        Rotation = method == Method.Msmfe0 ? unknowns.Part(3, 3) : new CellVector<double>(memory, body, 3);
        ScaledRotation = new CellVector<double>(memory, body, method == Method.Msmfe1Scaled ? 3 : 0);
        Corners = new CornerValues(body, keepInterior ? Enumerable.Range(0, body.Count) : Probes.Entries(body), memory);
        CornerRotations = new CellVector<double>(memory, body, keepInterior && method != Method.Msmfe0 ? 24 : 0);
        List<ResultField> fields =
        [
            ResultField.Displacement, ResultField.Rotation, ResultField.Stress, ResultField.VonMises,
            ResultField.StrainEnergyDensity, ResultField.Material,
        ];
        if (method == Method.Msmfe1Scaled)
        {
            fields.Add(ResultField.ScaledRotation);
        }

        if (body.HasVoids)
        {
            fields.Add(ResultField.Solid);
        }

        Fields = fields;
        memory.LeaveToCollector();
    }

    public CellVector<double> Unknowns { get; }

    /// <summary>In the order xx, yy, zz, xy, yz, xz.</summary>
    public CellVector<double> Stress { get; }

    public CellVector<double> EnergyDensity { get; }

    public CellVector<double> Rotation { get; }

    public CellVector<double> ScaledRotation { get; }

    /// <summary>Of the cells that probes read, or of all if the interior is kept.</summary>
    public CornerValues Corners { get; }

    public CellVector<double> CornerRotations { get; }

    public Grid Grid => _body.Grid;

    public Partition Partition => _body.Block.Partition;

    public CellBox Block => _body.Block.Owned;

    public IReadOnlyList<ResultField> Fields { get; }

    /// <summary>Zeroes all but the unknowns, for another recovery.</summary>
    public void ClearRecovered()
    {
        Stress.Clear();
        EnergyDensity.Clear();
        ScaledRotation.Clear();
        Corners.Clear();
        CornerRotations.Clear();
        if (_body.Problem.Method != Method.Msmfe0)
        {
            Rotation.Clear();
        }
    }

    public void ReadRow(ResultField field, int j, int k, Span<double> values)
    {
        int first = _body.Block.Padded.Offset(new Index3(Block.Start.X, j, k));
        ReadOnlySpan<int> entries = _body.EntryAt.AsSpan(first, Block.Size.X);
        Units units = _body.Units;
        if (field is ResultField.VonMises or ResultField.Material or ResultField.Solid)
        {
            for (int i = 0; i < entries.Length; i++)
            {
                values[i] = field == ResultField.Material ? _body.Materials.At(first + i).Entry
                    : entries[i] < 0 ? 0 : field == ResultField.Solid ? 1 : units.Stress * VonMises(entries[i]);
            }
        }
        else
        {
            (CellVector<double> source, double unit) = field switch
            {
                ResultField.Displacement => (Unknowns.Part(0, 3), 1),
                ResultField.Rotation => (Rotation, units.Strain),
                ResultField.Stress => (Stress, units.Stress),
                ResultField.ScaledRotation => (ScaledRotation, units.Stress),
                _ => (EnergyDensity, units.Stress * units.Strain),
            };
            source.ReadCells(entries, unit, values);
        }

        GC.KeepAlive(_memory);
    }

    public void ReadCornerStresses(Index3 cell, Span<double> stresses)
    {
        ReadOnlySpan<double> corners = Corners.Stresses(_body.EntryOf(cell));
        for (int n = 0; n < corners.Length; n++)
        {
            stresses[n] = _body.Units.Stress * corners[n];
        }

        GC.KeepAlive(_memory);
    }

    public void ReadCornerRotations(Index3 cell, Span<double> rotations)
    {
        double unit = _body.Problem.Method == Method.Msmfe1Scaled ? _body.Units.Stress : _body.Units.Strain;
        for (int n = 0, entry = _body.EntryOf(cell); n < 24; n++)
        {
            rotations[n] = unit * (_body.Problem.Method == Method.Msmfe0 ? Rotation[n % 3, entry] : CornerRotations[n, entry]);
        }

        GC.KeepAlive(_memory);
    }

    public PointBatch NewBatch() => _body.Fields.NewBatch();

    public void AddPoint(PointBatch batch, Index3 cell, Vec3 position) =>
        batch.Add(position, Grid.Centre(cell), _body.Block.Padded.Offset(cell));

    private double VonMises(int entry)
    {
        CellVector<double> s = Stress;
        Vec3 differences = new(s[0, entry] - s[1, entry], s[1, entry] - s[2, entry], s[2, entry] - s[0, entry]);
        Vec3 shears = new(s[3, entry], s[4, entry], s[5, entry]);
        return Math.Sqrt(0.5 * differences.Dot(differences) + 3 * shears.Dot(shears));
    }
}
