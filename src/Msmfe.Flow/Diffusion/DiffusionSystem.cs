using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Profiling;
using Msmfe.Core.Runs;

namespace Msmfe.Flow.Diffusion;

/// <summary>
/// Cell-centred diffusion. L p is each cell's outflow: to its neighbours by two-point fluxes, and through its leak to the faces
/// whose value is prescribed, as if that were zero. A step of backward Euler solves with M + Δt L, where M holds the masses.
/// </summary>
internal sealed unsafe class DiffusionSystem : IDisposable
{
    private readonly Arena _memory = new();
    private readonly FluxOperator<double> _outflow;
    private readonly DiffusionCycle _cycle;
    private readonly double* _diagonal;
    private readonly ProfileEntry _traffic;

    /// <summary>Collective. The arrays are by entry, and are not kept. What they hold for ghosts is ignored.</summary>
    /// <param name="leak">The sum of the half cells' conductances to a cell's faces with a prescribed value.</param>
    public DiffusionSystem(Conductances faces, double[] leak, double[] mass, RunContext context, VectorPool pool)
    {
        Layout = new VectorLayout(faces.Cells, Components: 1);
        _cycle = new DiffusionCycle(faces, leak, mass, context, pool, DiffusionTuning.Default);
        _traffic = context.Profiler["solve/operator/halo"];
        _diagonal = _memory.Take<double>(faces.Cells.Count);
        CellVector<double> own = Layout.NewVector<double>(_memory);
        foreach ((_, int place, int entry) in faces.Cells.Owned)
        {
            own[0, entry] = leak[entry];
            _diagonal[entry] = leak[entry] + faces.ToNeighbours(place);
        }

        double[][] above = [faces.Above(0), faces.Above(1), faces.Above(2)];
        _outflow = FluxOperator<double>.Create(faces.Cells, above, own, context.PortableKernels, _memory);
    }

    public VectorLayout Layout { get; }

    /// <summary>L.</summary>
    public ICellOperator<double> Outflow => _outflow;

    /// <summary>Roughly the inverse of the matrix that was prepared last. A row whose diagonal is zero gives zero.</summary>
    public IPreconditioner Cycle => _cycle;

    /// <summary>Collective. Whether the aggregates will be boxes of 2×2×2 cells, whose set-up takes far less memory.</summary>
    public static bool JoinsBoxes(Conductances faces) =>
        ConductanceSpread.Of(faces, leak: null).Boxes(faces, DiffusionTuning.Default.MildContrast) is not null;

    /// <summary>Collective. y ← y + factor·L p. It fills the ghosts of p, and zeroes those of y.</summary>
    public void AddOutflow(double factor, CellVector<double> p, CellVector<double> y) =>
        _outflow.AddProduct(factor, p, y, _traffic);

    /// <summary>Of L; zero on ghosts.</summary>
    [MethodImpl(Inline)]
    public double OutflowDiagonal(int entry) => _diagonal[entry];

    /// <summary>Collective. Readies the cycle for M + weight·L. It passes over the cells twice, if the weight is new.</summary>
    public void Prepare(double weight) => _cycle.Prepare(weight);

    public void Dispose()
    {
        _cycle.Dispose();
        _memory.Dispose();
    }
}
