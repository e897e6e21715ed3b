using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>
/// The system of <see cref="IPressureCoupling"/>, with the block-triangular preconditioner
///     z_u = B v_u,    z_p = Ŝ⁻¹ (Zᵀz_u − v_p),
/// for the multigrid B and the pressures' preconditioner Ŝ⁻¹. A vector's second block may be longer than
/// its own, as within a larger system. All its methods are collective.
/// </summary>
internal sealed class SaddleSystem : IBlockSystem
{
    private readonly double _pressureStep;
    private readonly ICellOperator<double> _softened;
    private readonly ProfileEntry _operatorTime;
    private readonly ProfileEntry _halo;

    public SaddleSystem(
        MixedBody body, ICellOperator<double> softened, IPressureCoupling pressures, IPreconditioner multigrid,
        INullSpace? nullSpace, Profiler profiler)
    {
        using var timing = profiler["setup/pressure"].Time();
        Layout = body.Layout;
        Cells = body.Cells;
        Pressures = pressures;
        Multigrid = multigrid;
        NullSpace = nullSpace;
        _pressureStep = body.Tuning.PressureStep;
        _softened = softened;
        _operatorTime = profiler["solve/operator"];
        _halo = profiler["solve/operator/halo"];
        Sums = new GlobalSums(body.World, profiler);
        PressureSpace space = PressureSpace.Of(body, pressures.Sites, profiler);
        Schur = new PressurePreconditioner(space, ResponseToUnitPressure(), profiler, body);
    }

    public VectorLayout Layout { get; }

    public CellNumbering Cells { get; }

    public int SecondLength => Pressures.Sites.Length;

    public IPressureCoupling Pressures { get; }

    public IPreconditioner Multigrid { get; }

    public PressurePreconditioner Schur { get; }

    public INullSpace? NullSpace { get; }

    public GlobalSums Sums { get; }

    /// <summary>The right-hand side, given its forces.</summary>
    public BlockVector Load(Loading loading, CellVector<double> forces) =>
        new(forces, Layout.World.Together(() => Pressures.RightHandSide(loading)));

    /// <summary>Adds factor·(Ã u, Zᵀu).</summary>
    public void AddDisplacement(double factor, CellVector<double> u, BlockVector sums)
    {
        using var timing = _operatorTime.Time();
        _softened.AddProduct(factor, u, sums.U, _halo);
        Pressures.AddDivergence(factor, u, sums.P);
    }

    /// <summary>Adds factor·(Z p, −C p).</summary>
    public void AddPressure(double factor, double[] p, BlockVector sums)
    {
        using var timing = _operatorTime.Time();
        Pressures.AddPressure(factor, p, sums);
    }

    public void Precondition(BlockVector v, BlockVector w)
    {
        Multigrid.ApplyToAny(v.U, w.U, NullSpace, Sums);
        Schur.Apply(v.P, w.P);
        double step = _pressureStep;
        for (int site = 0; site < SecondLength; site++)
        {
            w.P[site] *= step;
        }
    }

    public void CompleteStep(BlockVector w, double[] second, BlockVector product)
    {
        AddDisplacement(1, w.U, product);
        Schur.Apply(product.P, second);
        double step = _pressureStep;
        for (int site = 0; site < SecondLength; site++)
        {
            second[site] = step * second[site] - w.P[site];
        }

        AddPressure(1, second, product);
    }

    public ResidualReading Measure(BlockVector b, BlockVector x, BlockVector residual, BlockVector work) =>
        new ResidualGauge(this, b, work).Read(x, residual);

    // S·1, with one multigrid cycle for Ã⁻¹: how far each region's surroundings give way to its pressure.
    private double[] ResponseToUnitPressure()
    {
        using var scratch = new Arena();
        var unit = new BlockVector(Layout.NewVector<double>(scratch), new double[SecondLength]);
        var response = new BlockVector(Layout.NewVector<double>(scratch), new double[SecondLength]);
        Array.Fill(unit.P, 1);
        Pressures.AddPressure(-1, unit.P, response);
        Multigrid.ApplyToAny(response.U, unit.U, NullSpace, Sums);
        unit.U.UpdateGhosts(Layout.Entries, _halo);
        Pressures.AddDivergence(-1, unit.U, response.P);
        return response.P;
    }
}
