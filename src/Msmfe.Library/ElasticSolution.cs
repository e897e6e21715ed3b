using System.Text.Json;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Results;

namespace Msmfe.Library;

/// <summary>A converged solution. Its totals are the same on all ranks; its fields cover this rank's block of cells.</summary>
public sealed class ElasticSolution
{
    private readonly SolveSummary _summary;
    private readonly ICellResults _cells;

    internal ElasticSolution(Solution solution, ModelSummary model, CallerObserver observer) =>
        (_summary, _cells, Unknowns, Warnings, Notes) =
            (solution.Summary, solution.Cells, model.Unknowns, [.. observer.Warnings], [.. observer.Notes]);

    /// <summary>The size of the system that was solved.</summary>
    public long Unknowns { get; }

    /// <summary>The solver's iterations.</summary>
    public int Iterations => _summary.Convergence.Iterations;

    /// <summary>The norm of the residual over that of the load, recomputed from the solution.</summary>
    public double RelativeResidual => _summary.Convergence.RelativeResidual;

    /// <summary>
    /// The solver's estimate of the largest error that it left in any cell's displacement, over the largest displacement.
    /// The grid's own error is not in it.
    /// </summary>
    public double EstimatedError => _summary.Convergence.EstimatedError ?? double.NaN;

    /// <summary>The elastic energy of the whole body.</summary>
    public double StrainEnergy => _summary.StrainEnergy;

    /// <summary>The mean stress over the whole box, voids included, in the order xx, yy, zz, xy, yz, xz.</summary>
    public IReadOnlyList<double> MeanStress => _summary.MeanStress;

    /// <summary>The mean strain of the whole box, as tensor components in the same order.</summary>
    public IReadOnlyList<double> MeanStrain => _summary.MeanStrain;

    /// <summary>The greatest von Mises stress of any cell.</summary>
    public FieldExtreme MaxVonMises => new(_summary.Extremes!.VonMises);

    /// <summary>The greatest von Mises stress at any cell's corners.</summary>
    public FieldExtreme MaxPeakVonMises => new(_summary.Extremes!.PeakVonMises);

    /// <summary>The greatest principal stress of any cell.</summary>
    public FieldExtreme MaxPrincipalStress => new(_summary.Extremes!.MaxPrincipal);

    /// <summary>The least principal stress of any cell, which is the strongest compression.</summary>
    public FieldExtreme MinPrincipalStress => new(_summary.Extremes!.MinPrincipal);

    /// <summary>The greatest magnitude of any cell's displacement.</summary>
    public FieldExtreme MaxDisplacement => new(_summary.Extremes!.Displacement);

    /// <summary>The totals of the problem's materials and voids, in their order.</summary>
    public IReadOnlyList<MaterialSummary> Materials => [.. _summary.Materials.Select(totals => new MaterialSummary(totals))];

    /// <summary>
    /// The moved boundary's force over the box's whole section, divided by its displacement over the box's length. Null unless
    /// exactly one boundary is moved, along its normal, and there is no load within the body.
    /// </summary>
    public double? ApparentModulus => _summary.Compression?.ApparentModulus;

    /// <summary>The pressures of the trapped fluid; null if no pore is sealed.</summary>
    public PoreSummary? Pores => _summary.Fluid is { } fluid ? new(fluid) : null;

    /// <summary>Null unless the problem's file has a [failure] section.</summary>
    public FailureEstimate? Failure => _summary.Failure is { } failure ? new(failure) : null;

    /// <summary>
    /// The error bar, from <see cref="ElasticSolver.SolveWithBracket"/>. Null if none was asked for, or if none could be made,
    /// which <see cref="Notes"/> then explains.
    /// </summary>
    public ErrorBracket? Bracket => _summary.Bracket is { Trilinear: not null } bracket ? new(this, _summary, bracket) : null;

    /// <summary>What puts the result in doubt. Show these to your user.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>What the solver decided on your behalf.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>The indices of the first cell of this rank's block. On one rank they are zero.</summary>
    public (int X, int Y, int Z) BlockStart => Triple(_cells.Block.Start);

    /// <summary>
    /// The cells along each axis of this rank's block. On one rank that is the whole grid; on an idle one, none.
    /// </summary>
    public (int X, int Y, int Z) BlockSize => Triple(_cells.Block.Size);

    /// <summary>The integral of the traction over a side.</summary>
    public (double X, double Y, double Z) Force(BoxSide side) => Triple(_summary.Sides[(int)side].Force);

    /// <summary>The moment of the traction on a side, about the origin.</summary>
    public (double X, double Y, double Z) Moment(BoxSide side) => Triple(_summary.Sides[(int)side].Moment);

    /// <summary>The mean displacement over the solid part of a side.</summary>
    public (double X, double Y, double Z) MeanDisplacement(BoxSide side) => Triple(_summary.Sides[(int)side].MeanDisplacement);

    /// <summary>The results of the problem's boundary of this name.</summary>
    public BoundarySummary Boundary(string name) => new(
        _summary.Boundaries.FirstOrDefault(entry => entry.Name is not null && entry.Name == name)
            ?? throw new ArgumentException($"No boundary named '{name}' governs a face.", nameof(name)));

    /// <summary>The displacement at the problem's probe of this name.</summary>
    public (double X, double Y, double Z) ProbeDisplacement(string name) => Triple(Probe(name).Displacement);

    /// <summary>The stress at the problem's probe of this name, in the order xx, yy, zz, xy, yz, xz.</summary>
    public IReadOnlyList<double> ProbeStress(string name) => Probe(name).Stress;

    /// <summary>The pore pressure at the problem's probe of this name, in the solution of a <see cref="FlowStep"/>.</summary>
    /// <exception cref="InvalidOperationException">The problem has no flow.</exception>
    public double ProbePorePressure(string name) => Probe(name).PorePressure ?? throw new InvalidOperationException(
        "Probes have a pore pressure only in a problem with flow. For a prescribed one, read CellField.PorePressure.");

    /// <summary>
    /// Copies out a field on this rank's block. x runs fastest, a cell's components are adjacent, and voids are zero.
    /// </summary>
    public double[] Read(CellField field)
    {
        // The table has the same names, in snake case.
        string name = JsonNamingPolicy.SnakeCaseLower.ConvertName(field.ToString());
        ResultField result = ResultField.All.FirstOrDefault(known => known.Name == name)
            ?? throw new ArgumentOutOfRangeException(nameof(field));
        return Read(result);
    }

    internal double[] Read(ResultField result)
    {
        CellBox block = _cells.Block;
        int row = block.Size.X * result.Components;
        double[] values = new double[block.Count * result.Components];
        for (int n = 0; n * row < values.Length; n++)
        {
            _cells.ReadRow(
                result, block.Start.Y + n % block.Size.Y, block.Start.Z + n / block.Size.Y, values.AsSpan(n * row, row));
        }

        return values;
    }

    /// <summary>
    /// Copies out the displacement at the vertices of this rank's block, which are one more than its cells along each axis.
    /// x runs fastest, a vertex's components are adjacent, and vertices that touch no solid cell are zero.
    /// </summary>
    public double[] ReadPointDisplacement()
    {
        CellBox block = _cells.Block;
        var points = (IPointResults)_cells;
        Index3 size = block.Count == 0 ? default : block.Size + new Index3(1, 1, 1);
        int row = 3 * size.X;
        double[] values = new double[3 * size.Product];
        for (int n = 0; n * row < values.Length; n++)
        {
            points.ReadPointRow(block.Start.Y + n % size.Y, block.Start.Z + n / size.Y, values.AsSpan(n * row, row));
        }

        return values;
    }

    internal static (double, double, double) Triple(Vec3 vector) => (vector.X, vector.Y, vector.Z);

    private static (int, int, int) Triple(Index3 index) => (index.X, index.Y, index.Z);

    private ProbeResult Probe(string name) => _summary.Probes.FirstOrDefault(probe => probe.Name == name)
        ?? throw new ArgumentException($"The problem has no probe named '{name}'.", nameof(name));
}
