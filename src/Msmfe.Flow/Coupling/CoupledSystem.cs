using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Mixed.Biot;
using Msmfe.Elasticity.Model;
using Msmfe.Flow.Diffusion;

namespace Msmfe.Flow.Coupling;

/// <summary>
/// The symmetric system of one backward Euler step, for the skeleton's unknowns x and the change p in each cell's pressure:
///     K x + Z p = b,    Zᵀx − (S + Δt L) p = g,
/// where S p − Zᵀx is the fluid that they store, as <see cref="IBiotCoupling"/> has it. The preconditioner is block-triangular:
///     z_x = B v_x,    z_p = Ŝ⁻¹ (Zᵀz_x − v_p),
/// with one elastic cycle B, and one scalar cycle Ŝ⁻¹ on the fixed-stress matrix D + Δt L. A vector's second block holds the
/// skeleton's vertex pressures, if it has any, and then p. All methods are collective.
/// </summary>
internal sealed unsafe class CoupledSystem : IBlockSystem, IDisposable
{
    private readonly Arena _memory = new();
    private readonly Skeleton _skeleton;
    private readonly PorousBody _porous;
    private readonly IBiotCoupling _coupling;
    private readonly DiffusionSystem _diffusion;
    private readonly GlobalSums _sums;
    private readonly ProfileEntry _couplingTime;
    private readonly ProfileEntry _halo;
    private double _duration;

    public CoupledSystem(Skeleton skeleton, PorousBody porous, RunContext context)
    {
        using var timing = context.Profiler["setup"].Time();
        using var ownTiming = context.Profiler["setup/flow"].Time();
        _skeleton = skeleton;
        _porous = porous;
        _coupling = skeleton.System.Discretization.CreateBiotCoupling(porous.Biot);
        _diffusion = new DiffusionSystem(porous.Conductances, porous.Leak(), porous.Storage, context, Pool);
        _sums = new GlobalSums(porous.Body.World, context.Profiler);
        _couplingTime = context.Profiler["solve/coupling"];
        _halo = context.Profiler["solve/coupling/halo"];
        Content = NewCellValues(_memory);
        Gauge = new FluidGauge(porous, _diffusion);
    }

    public VectorLayout Layout => _skeleton.System.Body.Layout;

    public int SecondLength => _skeleton.Sites + (int)Content.Length;

    public INullSpace? NullSpace => _skeleton.System.NullSpace;

    public VectorPool Pool => _skeleton.System.Pool;

    public FluidGauge Gauge { get; }

    /// <summary>S p − Zᵀx, for the unknowns that were measured last.</summary>
    public CellVector<double> Content { get; }

    /// <summary>The gauge of the displacement's error in the solve in hand.</summary>
    public ErrorGauge? DisplacementGauge { get; set; }

    private CellNumbering Cells => _porous.Body.Cells;

    /// <summary>Zeros, one for each cell.</summary>
    public CellVector<double> NewCellValues(Arena arena) => _diffusion.Layout.NewVector<double>(arena);

    /// <summary>The cells' part of a second block, which must be pinned for as long as this is used.</summary>
    public CellVector<double> CellsOf(double* second) => _diffusion.Layout.VectorAt(second + _skeleton.Sites);

    /// <param name="duration">Δt, in the solver's units.</param>
    public void Prepare(double duration)
    {
        _duration = duration;
        _diffusion.Prepare(duration);
    }

    /// <summary>The greatest ratio of Δt L to D on the diagonal, among the cells that store fluid.</summary>
    public double FlowOverStorage() => _porous.Body.World.Max(
        _porous.Storage.Select((storage, entry) => storage > 0 ? _duration * _diffusion.OutflowDiagonal(entry) / storage : 0)
            .DefaultIfEmpty().Max());

    /// <inheritdoc cref="IBiotCoupling.AddContentOfLoads"/>
    public void AddContentOfLoads(Loading loading, CellVector<double> content) => _coupling.AddContentOfLoads(loading, content);

    public void Precondition(BlockVector v, BlockVector w)
    {
        _skeleton.Precondition(v, w);
        fixed (double* from = v.P, to = w.P)
        {
            Invert(CellsOf(from), CellsOf(to));
        }
    }

    public void CompleteStep(BlockVector w, double[] second, BlockVector product)
    {
        _skeleton.CompleteStep(w, second, product);
        fixed (double* ofImage = w.P, ofStep = second, ofProduct = product.P)
        {
            CellVector<double> p = CellsOf(ofStep);
            CellVector<double> rows = CellsOf(ofProduct);
            using (_couplingTime.Time())
            {
                _coupling.AddContent(-1, new BlockVector(w.U, second), rows);       // Zᵀz_x
            }

            Invert(rows, p);
            p.AddMultiple(-1, CellsOf(ofImage));                                    // z_p = Ŝ⁻¹ Zᵀz_x − Ŝ⁻¹ v_p
            using var timing = _couplingTime.Time();
            _diffusion.AddOutflow(-_duration, p, rows);
            _coupling.AddPressure(1, p, product, rows);
            AddStorage(-1, p, rows);                                                // Zᵀz_x − (S + Δt L) z_p
        }
    }

    public ResidualReading Measure(BlockVector b, BlockVector x, BlockVector residual, BlockVector work)
    {
        fixed (double* ofUnknowns = x.P, ofLoad = b.P, ofResidual = residual.P, ofWork = work.P)
        {
            CellVector<double> p = CellsOf(ofUnknowns);
            CellVector<double> rows = CellsOf(ofResidual);
            ResidualReading forces = MeasureForces(b, x, p, residual, work);
            using (_couplingTime.Time())
            {
                _coupling.AddContent(1, x, Content);
                AddStorage(1, p, Content);
                rows.CopyFrom(CellsOf(ofLoad));
                rows.AddMultiple(1, Content);
                _diffusion.AddOutflow(_duration, p, rows);                          // g − Zᵀx + (S + Δt L) p
            }

            Invert(rows, CellsOf(ofWork));
            double fluid = Gauge.Read(x.U, p, CellsOf(ofLoad), rows, CellsOf(ofWork));
            DisplacementGauge!.LeastSize = Gauge.Swelling;
            return Worse(forces, fluid);
        }
    }

    public void Dispose()
    {
        _diffusion.Dispose();
        _memory.Dispose();
    }

    // Sizes count in units of the load. The fluid's gauge allows for its own rounding, so only that of the forces is left to
    // tell.
    private ResidualReading Worse(ResidualReading forces, double fluid)
    {
        double relative = Math.Max(forces.Relative, fluid);
        bool onlyForcesLeft = fluid <= Gauge.Tolerance && forces.Size > 0;
        return new ResidualReading(relative, relative, onlyForcesLeft ? relative * forces.Rounding / forces.Size : 0);
    }

    // Under the load b − Z p. Leaves the Hᵀt of p in the content.
    private ResidualReading MeasureForces(
        BlockVector b, BlockVector x, CellVector<double> p, BlockVector residual, BlockVector work)
    {
        using VectorPool.Loan loan = Pool.Borrow(Layout);
        var load = new BlockVector(loan.Vector, new double[_skeleton.Sites]);
        (double Force, double Energy) swelling;
        using (_couplingTime.Time())
        {
            load.Clear();
            Content.Clear();
            p.UpdateGhosts(Cells, _halo);
            _coupling.AddPressure(-1, p, load, Content);
            swelling = (load.U.Dot(load.U) + Gauge.LeastSquaredForce(p), -p.Dot(Content));
            load.U.AddMultiple(1, b.U);
            PaddedArrays.AddScaled(load.P, 1, b.P);
        }

        return _skeleton.Measure(load, x, residual, work, swelling);
    }

    // pressure ← Ŝ⁻¹ residual.
    private void Invert(CellVector<double> residual, CellVector<double> pressure)
    {
        _diffusion.Cycle.ApplyToAny(residual, pressure, nullSpace: null, _sums);
        _porous.Held.Correct(_duration, residual, pressure);
    }

    // content ← content + factor·D p.
    private void AddStorage(double factor, CellVector<double> p, CellVector<double> content)
    {
        double[] storage = _porous.Storage;
        for (int entry = 0; entry < storage.Length; entry++)
        {
            content.Values[entry] += factor * storage[entry] * p.Values[entry];
        }

        content.ClearGhosts(Cells);
    }
}
