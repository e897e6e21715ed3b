using Msmfe.Krylov;
using Msmfe.Model;
using Msmfe.Operators;
using Msmfe.Parallel;
using Msmfe.Runtime;

namespace Msmfe.Incompressible;

/// <summary>The system of <see cref="IPressureCoupling"/>, with a preconditioner for each block. All is collective.</summary>
internal sealed class SaddleSystem
{
    private readonly ICellOperator<double> _softened;
    private readonly ProfileEntry _operatorTime;
    private readonly ProfileEntry _halo;
    private readonly ProfileEntry _reduction;

    public SaddleSystem(
        Body body, ICellOperator<double> softened, IPressureCoupling pressures, IPreconditioner multigrid,
        INullSpace? nullSpace, Profiler profiler)
    {
        (Body, _softened, Pressures, Multigrid, NullSpace) = (body, softened, pressures, multigrid, nullSpace);
        using var timing = profiler["setup/pressure"].Time();
        (_operatorTime, _halo) = (profiler["solve/operator"], profiler["solve/operator/halo"]);
        _reduction = profiler["solve/allreduce"];
        Schur = new PressurePreconditioner(PressureSpace.Of(body, pressures.Sites, profiler), ResponseToUnitPressure(), profiler);
    }

    public Body Body { get; }

    public IPressureCoupling Pressures { get; }

    public IPreconditioner Multigrid { get; }

    public PressurePreconditioner Schur { get; }

    public INullSpace? NullSpace { get; }

    /// <summary>The right-hand side, given its forces.</summary>
    public SaddleVector Load(Loading loading, CellVector<double> forces) =>
        new(forces, Body.World.Together(() => Pressures.RightHandSide(loading)));

    /// <summary>Adds factor·(Ã u, Zᵀu).</summary>
    public void AddDisplacement(double factor, CellVector<double> u, SaddleVector sums)
    {
        using var timing = _operatorTime.Time();
        _softened.AddProduct(factor, u, sums.U, _halo);
        Pressures.AddDivergence(factor, u, sums.P);
    }

    /// <summary>Adds factor·(Z p, −C p).</summary>
    public void AddPressure(double factor, double[] p, SaddleVector sums)
    {
        using var timing = _operatorTime.Time();
        Pressures.AddPressure(factor, p, sums);
    }

    /// <summary>u ← one multigrid cycle on forces of about the given norm, which may be zero.</summary>
    public void Relax(CellVector<double> forces, double size, CellVector<double> u)
    {
        u.Clear();
        if (size > 0)
        {
            Multigrid.Apply(forces, size, u);
        }
    }

    public double Norm(CellVector<double> forces)
    {
        double squares = forces.Dot(forces);
        Sum(new Span<double>(ref squares));
        return Math.Sqrt(squares);
    }

    /// <summary>Sums over the ranks.</summary>
    public void Sum(Span<double> sums)
    {
        using var timing = _reduction.Time();
        Body.World.AllReduce(sums, Reduction.Sum);
        _reduction.CountMessage(sums.Length * sizeof(double));
        foreach (double sum in sums)
        {
            if (!double.IsFinite(sum))
            {
                throw SolverFailures.Overflow();
            }
        }
    }

    // S·1, with one multigrid cycle for Ã⁻¹: how far each region's surroundings give way to its pressure.
    private double[] ResponseToUnitPressure()
    {
        using var scratch = new Arena();
        SaddleVector unit = SaddleVector.Zero(this, scratch), response = SaddleVector.Zero(this, scratch);
        Array.Fill(unit.P, 1);
        Pressures.AddPressure(-1, unit.P, response);
        NullSpace?.Balance(response.U);
        Relax(response.U, Norm(response.U), unit.U);
        unit.U.UpdateGhosts(Body, _halo);
        Pressures.AddDivergence(-1, unit.U, response.P);
        return response.P;
    }
}
