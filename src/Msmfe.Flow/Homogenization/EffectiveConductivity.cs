using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Runs;
using Msmfe.Flow.Findings;

namespace Msmfe.Flow.Homogenization;

/// <summary>All that is kept of the solve under one unit gradient.</summary>
/// <param name="MeanFlux">The mean of κ∇T over the box, in the user's unit.</param>
/// <param name="Spans">Whether a conducting path crosses the box along the gradient.</param>
internal sealed record GradientResponse(Vec3 MeanFlux, bool Spans)
{
    public static GradientResponse FromValues(IReadOnlyList<double> values) =>
        new(new Vec3(values[0], values[1], values[2]), values[3] != 0);

    /// <summary>For a checkpoint.</summary>
    public double[] ToValues() => [MeanFlux.X, MeanFlux.Y, MeanFlux.Z, Spans ? 1 : 0];
}

/// <summary>The outcome of homogenizing the conductivity, the same on all ranks.</summary>
internal sealed class EffectiveConductivity
{
    // Of |K_ij| / √(K_ii K_jj), between insulated sides.
    private const double LargestQuietCoupling = 0.1;

    /// <param name="responses">By the gradient's axis.</param>
    public EffectiveConductivity(
        PotentialConditions conditions, IReadOnlyList<GradientResponse> responses, IRunObserver? observer)
    {
        bool insulated = conditions == PotentialConditions.Insulated;

        // Where nothing can flow along an axis, the mean flux along it is the solver's error.
        bool Conducts(int axis) => responses[axis].MeanFlux[axis] > 0;
        Matrix<double> computed = Matrix<double>.Build.Dense(3, 3, (i, j) => Conducts(i) ? responses[j].MeanFlux[i] : 0);
        Tensor = insulated
            ? Matrix<double>.Build.DenseOfDiagonalVector(computed.Diagonal())
            : (computed + computed.Transpose()) / 2;
        double largest = Tensor.Diagonal().Maximum();
        if (largest > 0)
        {
            Asymmetry = insulated ? 0 : (computed - computed.Transpose()).Enumerate().Max() / largest;
            Principal = [.. (Tensor / largest).Evd(Symmetricity.Symmetric).EigenValues
                .Select(value => largest * Math.Max(0, value.Real)).OrderDescending()];
        }

        int[] blocked = [.. Enumerable.Range(0, 3).Where(axis => !responses[axis].Spans)];
        if (blocked.Length > 0)
        {
            observer?.Warn(
                new NoPathAcross(blocked, conditions == PotentialConditions.Periodic, conditions == PotentialConditions.Linear));
        }

        double coupling = computed.EnumerateIndexed().Where(at => at.Item1 != at.Item2 && Conducts(at.Item2) && at.Item3 != 0)
            .Select(at => Math.Abs(at.Item3) / Math.Sqrt(computed[at.Item1, at.Item1]) / Math.Sqrt(computed[at.Item2, at.Item2]))
            .DefaultIfEmpty().Max();
        if (insulated && coupling > LargestQuietCoupling)
        {
            observer?.Warn(new FluxLeavesItsAxis(coupling));
        }
    }

    /// <summary>
    /// The symmetric part of the computed one. Insulated sides give that of the sample with its mirror images, which is diagonal.
    /// </summary>
    public Matrix<double> Tensor { get; }

    /// <summary>Its eigenvalues, the greatest first.</summary>
    public IReadOnlyList<double> Principal { get; } = [0, 0, 0];

    /// <summary>The largest computed |K_ij − K_ji|, over the largest entry.</summary>
    public double Asymmetry { get; }
}
