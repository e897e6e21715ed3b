using MathNet.Numerics.LinearAlgebra;
using Msmfe.Elasticity.Brackets;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Homogenization;

/// <summary>The error bar of an effective stiffness, from the brackets of its six unit strains.</summary>
internal sealed class StiffnessBracket
{
    // Where a load case's record has the number of its obstacle or zero, that one's measure, and whether the two agree.
    private const int ObstacleAt = 0, MeasureAt = 1, AgreesAt = 2, ColumnAt = 3;

    private StiffnessBracket(BracketLimit reason) => Reason = reason;

    private StiffnessBracket(EffectiveMaterial mixed, double[][] records, Matrix<double>? porousBound)
    {
        // A strain that meets no stiffness has no column of its own. What the others say of its row is noise.
        bool[] isFree = Array.ConvertAll(records, record => LimitOf(record)?.Obstacle == BracketObstacle.Unstrained);
        Trilinear = Matrix<double>.Build.Dense(6, 6, (i, j) =>
            isFree[i] || isFree[j] ? 0 : (records[j][ColumnAt + i] + records[i][ColumnAt + j]) / 2);

        // The columns of R are the mixed matrix's modes that have stiffness, scaled so that Rᵀ C R = I. In them the trilinear
        // matrix has the eigenvalues r, which are its ratios to the mixed one, and the mean compliance gives 2r/(1 + r).
        Matrix<double> symmetric = (mixed.Stiffness + mixed.Stiffness.Transpose()) / 2;
        Matrix<double> modes = Matrix<double>.Build.DenseOfColumnVectors(mixed.Constants.UnitEnergyStrains);
        Matrix<double> relative = modes.TransposeThisAndMultiply(Trilinear * modes);
        var spectrum = ((relative + relative.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        Vector<double> ratios = spectrum.D.Diagonal();
        Matrix<double> stresses = symmetric * modes * spectrum.EigenVectors;
        Matrix<double> WithRatios(Vector<double> factors) =>
            (stresses * Matrix<double>.Build.DenseOfDiagonalVector(factors)).TransposeAndMultiply(stresses);

        int[] strained = [.. Enumerable.Range(0, 6).Where(n => !isFree[n])];
        Agrees = Array.TrueForAll(strained, n => records[n][AgreesAt] == 1);
        double widestCase = strained.Max(n => Trilinear[n, n] / symmetric[n, n]);
        double widest = ratios.Maximum();
        BracketLimit[] limits = [.. strained.Select(n => LimitOf(records[n])).OfType<BracketLimit>()];
        Reason = limits.MinBy(limit => limit.Obstacle)
            ?? (widest > BracketTuning.Widest || (widest > BracketTuning.Narrow && widest > Math.Pow(widestCase, 3))
                ? new BracketLimit(BracketObstacle.SoftStrain, widest)
                : null);
        Agrees &= Reason is null;
        Trilinear = Agrees ? symmetric : mixed.Constants.FreeStrains > 0 ? WithRatios(ratios) : Trilinear;
        Estimate = Reason is not null ? null : Agrees ? symmetric : WithRatios(ratios.Map(r => 2 * r / (1 + r)));
        TrilinearConstants = new EngineeringConstants(Trilinear, porousBound);
        EstimatedConstants = Estimate is null ? null : new EngineeringConstants(Estimate, porousBound);
    }

    /// <summary>Null if there is no bracket.</summary>
    public Matrix<double>? Trilinear { get; }

    public EngineeringConstants? TrilinearConstants { get; }

    /// <summary>The inverse of the mean of the two compliances, on the strains that meet any stiffness.</summary>
    public Matrix<double>? Estimate { get; }

    public EngineeringConstants? EstimatedConstants { get; }

    /// <summary>Why there is no estimate; null if there is one.</summary>
    public BracketLimit? Reason { get; }

    public bool Agrees { get; }

    /// <summary>What is kept of a unit strain's bracket. Its own stiffness comes from the energy, for its accuracy.</summary>
    public static double[] Record(Bracket bracket, int loadCase, double volume)
    {
        double[] head = [(int?)bracket.Reason?.Obstacle ?? 0, bracket.Reason?.Measure ?? 0, bracket.Agrees ? 1 : 0];
        if (bracket.Trilinear is not { } totals)
        {
            return head;
        }

        double[] column = MeanComponents.FromResults(totals.MeanStress);
        column[loadCase] = 2 * totals.StrainEnergy / volume;
        return [.. head, .. column];
    }

    /// <summary>Whether a load case's record rules the whole bracket out, so that the others need none.</summary>
    public static bool Spoils(double[] record) =>
        record.Length <= ColumnAt && LimitOf(record)?.Obstacle != BracketObstacle.Unstrained;

    /// <param name="records">Of the six unit strains; empty for one that was solved without a bracket.</param>
    public static StiffnessBracket Of(EffectiveMaterial mixed, double[][] records, bool isPorous)
    {
        if (Array.Exists(records, Spoils))
        {
            return new(records.Where(Spoils).Select(LimitOf).OfType<BracketLimit>().FirstOrDefault()
                ?? new BracketLimit(BracketObstacle.Resumed));
        }

        return mixed.Constants.FreeStrains == 6 || Array.TrueForAll(records, record => record.Length <= ColumnAt)
            ? new(new BracketLimit(BracketObstacle.Unstrained))
            : new(mixed, records, isPorous ? mixed.Bounds.Voigt : null);
    }

    private static BracketLimit? LimitOf(double[] record) =>
        record.Length == 0 || record[ObstacleAt] == 0 ? null : new((BracketObstacle)record[ObstacleAt], record[MeasureAt]);
}
