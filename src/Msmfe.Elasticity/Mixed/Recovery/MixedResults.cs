using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Profiling;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Mixed.Recovery;

/// <summary>The results of a mixed method, with the values at the corners of the cells that need them.</summary>
internal sealed class MixedResults : CellResults, ICellInterior, IProbedCells, IDisposable
{
    private readonly Arena _memory;
    private readonly MethodTraits _method;

    /// <param name="memory">Holds the unknowns. It passes to the results.</param>
    public MixedResults(MixedBody body, Arena memory, CellVector<double> unknowns, bool keepInterior)
        : base(body, memory)
    {
        CellNumbering cells = body.Cells;
        _memory = memory;
        _method = body.Method;
        Unknowns = unknowns;
        Displacement = unknowns.Part(0, 3);
        Rotation = _method.HasCellRotations ? unknowns.Part(3, 3) : new CellVector<double>(memory, cells, 3);
        ScaledRotation = new CellVector<double>(memory, cells, _method.ScalesRotation ? 3 : 0);
        Corners = new CornerValues(cells, keepInterior ? Enumerable.Range(0, cells.Count) : Probes.Entries(body), memory);
        CornerRotations = new CellVector<double>(memory, cells, keepInterior && !_method.HasCellRotations ? 24 : 0);
        memory.LeaveToCollector();
    }

    public CellVector<double> Unknowns { get; }

    /// <summary>Of the cells that probes read, or of all if the interior is kept.</summary>
    public CornerValues Corners { get; }

    public CellVector<double> CornerRotations { get; }

    /// <summary>The corners' peaks and the strain are then left out.</summary>
    public bool HasMeansOnly { get; init; }

    /// <summary>Frees the vectors at once, and not when the collector comes by. Nothing may read them afterwards.</summary>
    public void Dispose() => _memory.Dispose();

    /// <summary>Zeroes all but the unknowns, for another recovery.</summary>
    public void ClearRecovered()
    {
        Stress.Clear();
        Strain.Clear();
        EnergyDensity.Clear();
        ScaledRotation.Clear();
        Corners.Clear();
        CornerRotations.Clear();
        if (!_method.HasCellRotations)
        {
            Rotation.Clear();
        }
    }

    /// <summary>Precedes the recovery. The strain is kept only if springs or an eigenstrain part it from the stress.</summary>
    public void Prepare(Loading loading)
    {
        if (HasMeansOnly)
        {
            PeakVonMises.Forget();
        }

        if (Strain.Components == 0 && !HasMeansOnly && (_method.HasSprings || loading.HasEigenstrain))
        {
            Strain = NewVector(6);
        }
    }

    /// <summary>
    /// Collective. Follows the recovery: adds what the load itself gives to the fields, and fills the ghosts that the block's
    /// outermost vertices need.
    /// </summary>
    public void Complete(Loading loading)
    {
        KeepPorePressure(loading);
        if (loading.Case.Load.MeanStrain is { } voigt)
        {
            double[] imposed = [voigt[0], voigt[1], voigt[2], voigt[5] / 2, voigt[3] / 2, voigt[4] / 2];
            ImposedStrain = 1 / Body.Units.Strain * SymmetricTensor.Read(imposed);
            for (int n = 0; n < Strain.Components; n++)
            {
                double share = imposed[n] / Body.Units.Strain;
                for (int entry = 0; entry < Body.Cells.Count; entry++)
                {
                    Strain[n, entry] += share;
                }
            }
        }

        var uncounted = new ProfileEntry("halo");
        (Strain.Components > 0 ? Strain : Stress).UpdateGhosts(Body.Cells, uncounted);
        if (!_method.HasCellRotations)
        {
            Rotation.UpdateGhosts(Body.Cells, uncounted);
        }
    }

    public void ReadCornerStresses(Index3 cell, Span<double> stresses)
    {
        ReadOnlySpan<double> corners = Corners.Stresses(Body.Cells.EntryOf(cell));
        for (int n = 0; n < corners.Length; n++)
        {
            stresses[n] = Body.Units.Stress * corners[n];
        }

        KeepMemoryUntilHere();
    }

    public void ReadCornerRotations(Index3 cell, Span<double> rotations)
    {
        double unit = _method.ScalesRotation ? Body.Units.Stress : Body.Units.Strain;
        int entry = Body.Cells.EntryOf(cell);
        for (int n = 0; n < 24; n++)
        {
            rotations[n] = unit * (_method.HasCellRotations ? Rotation[n % 3, entry] : CornerRotations[n, entry]);
        }

        KeepMemoryUntilHere();
    }

    /// <summary>
    /// The cell's displacement, carried to the point by its rotation and strain. Along each axis the strain goes over from the
    /// cell's mean to that of the face ahead, so that two cells agree at the centre of the face between them.
    /// </summary>
    public Vec3 DisplacementAt(Index3 cell, Vec3 local)
    {
        int entry = Body.Cells.EntryOf(cell);
        Vec3 displacement = Unknowns.VectorAt(entry);
        for (int d = 0; d < 3; d++)
        {
            Vec3 below = Corners.StrainTowards(entry, Sides.Of(d, false));
            Vec3 above = Corners.StrainTowards(entry, Sides.Of(d, true));
            Vec3 gradient = 0.5 * (below + above + local[d] * (above - below)) + Rotation.VectorAt(entry).Cross(Vec3.Along(d, 1));
            displacement += local[d] * Body.Sizes.HalfWidth(d, cell[d]) * gradient;
        }

        return displacement;
    }

    /// <summary>Trilinear between the corners.</summary>
    public double StressAt(Index3 cell, Vec3 local, int i, int j)
    {
        ReadOnlySpan<double> corners = Corners.Stresses(Body.Cells.EntryOf(cell));
        double sum = 0;
        for (int c = 0; c < 8; c++)
        {
            double Hat(int d) => (1 + (2 * ((c >> d) & 1) - 1) * local[d]) / 2;
            sum += Hat(0) * Hat(1) * Hat(2) * (corners[9 * c + 3 * i + j] + corners[9 * c + 3 * j + i]) / 2;
        }

        return Body.Units.Stress * sum;
    }
}
