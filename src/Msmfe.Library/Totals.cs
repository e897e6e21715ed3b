namespace Msmfe.Library;

/// <summary>The extreme of a field over the solid cells.</summary>
public sealed class FieldExtreme
{
    private readonly Elasticity.Results.Extreme _extreme;

    internal FieldExtreme(Elasticity.Results.Extreme extreme) => _extreme = extreme;

    /// <summary>The extreme value.</summary>
    public double Value => _extreme.Value;

    /// <summary>The centre of its cell. Of cells that tie it is the first, with x fastest.</summary>
    public (double X, double Y, double Z) Point => ElasticSolution.Triple(_extreme.Point);
}

/// <summary>Totals over the solved cells of one material. A void has a volume, and zeros.</summary>
public sealed class MaterialSummary
{
    private readonly Elasticity.Results.MaterialTotals _totals;

    internal MaterialSummary(Elasticity.Results.MaterialTotals totals) => _totals = totals;

    /// <summary>Null if it has none.</summary>
    public string? Name => _totals.Name;

    /// <summary>The volume of its cells.</summary>
    public double Volume => _totals.Volume;

    /// <summary>The elastic energy in its cells.</summary>
    public double StrainEnergy => _totals.StrainEnergy;

    /// <summary>In the order xx, yy, zz, xy, yz, xz.</summary>
    public IReadOnlyList<double> MeanStress => _totals.MeanStress.ToArray();

    /// <summary>The total strain's tensor components, in the same order.</summary>
    public IReadOnlyList<double> MeanStrain => _totals.MeanStrain.ToArray();
}

/// <summary>What a named boundary does to the body.</summary>
public sealed class BoundarySummary
{
    private readonly Elasticity.Results.BoundaryResult _result;

    internal BoundarySummary(Elasticity.Results.BoundaryResult result) => _result = result;

    /// <summary>The total force on the body, in the components that the boundary governs.</summary>
    public (double X, double Y, double Z) Force => ElasticSolution.Triple(_result.Force);

    /// <summary>The moment about <see cref="Centre"/>.</summary>
    public (double X, double Y, double Z) Moment => ElasticSolution.Triple(_result.Moment);

    /// <summary>The centroid of its faces.</summary>
    public (double X, double Y, double Z) Centre => ElasticSolution.Triple(_result.Centre);

    /// <summary>The area of its faces.</summary>
    public double Area => _result.Area;

    /// <summary>The mean displacement of its faces.</summary>
    public (double X, double Y, double Z) MeanDisplacement => ElasticSolution.Triple(_result.MeanDisplacement);

    /// <summary>The part of the force that acts on each of <see cref="ElasticSolution.Materials"/>.</summary>
    public IReadOnlyList<(double X, double Y, double Z)> ForceByMaterial =>
        [.. _result.ForceByMaterial.Select(ElasticSolution.Triple)];

    /// <summary>Force over displacement, along the direction in which it is moved or pushed; null if it is neither.</summary>
    public double? Stiffness => _result.Stiffness;
}

/// <summary>The load at which the body fails, by Pistoia's criterion.</summary>
public sealed class FailureEstimate
{
    private readonly Elasticity.Results.FailureLoad _failure;

    internal FailureEstimate(Elasticity.Results.FailureLoad failure) => _failure = failure;

    /// <summary>The factor by which all loads may grow; infinite if they strain nothing.</summary>
    public double Factor => _failure.Factor;

    /// <summary>The factor times the reaction on the moved boundary; null unless exactly one is moved.</summary>
    public (double X, double Y, double Z)? Force => _failure.Force is { } force ? ElasticSolution.Triple(force) : null;

    /// <summary>The size of <see cref="Force"/> along the direction in which that boundary is moved.</summary>
    public double? Load => _failure.Load;
}

/// <summary>The sealed pores that hold a trapped fluid, each at one pressure.</summary>
public sealed class PoreSummary
{
    private readonly Elasticity.Results.FluidTotals _totals;

    internal PoreSummary(Elasticity.Results.FluidTotals totals) => _totals = totals;

    /// <summary>How many there are.</summary>
    public long Count => _totals.Count;

    /// <summary>Of all of them together.</summary>
    public double Volume => _totals.Volume;

    /// <summary>Weighted by volume.</summary>
    public double MeanPressure => _totals.MeanPressure;

    /// <summary>The least pressure of any pore.</summary>
    public double MinPressure => _totals.LeastPressure;

    /// <summary>The greatest pressure of any pore.</summary>
    public double MaxPressure => _totals.GreatestPressure;
}
