using Msmfe.Elasticity.Results;
using Msmfe.IO.Wording;

namespace Msmfe.Library;

/// <summary>What an <see cref="ErrorBracket"/> is about. The loads decide that.</summary>
public enum BracketQuantity
{
    /// <summary>The force on the one boundary that is moved, along its motion.</summary>
    Force = BracketedQuantity.Force,

    /// <summary>The mean displacement of the one boundary that is loaded, along its force.</summary>
    Displacement = BracketedQuantity.Displacement,

    /// <summary>The body's strain energy.</summary>
    StrainEnergy = BracketedQuantity.StrainEnergy,

    /// <summary>The strain energy with that of the springs on which the body rests.</summary>
    StoredEnergy = BracketedQuantity.StoredEnergy,

    /// <summary>The stored energy less the work of the forces, where displacements or eigenstrains also drive the load.</summary>
    PotentialEnergy = BracketedQuantity.PotentialEnergy,
}

/// <summary>
/// The grid's error in a solution, from a second solve with trilinear elements. It concerns the body of voxels, and not a smooth
/// one that they stand for. Only the trilinear end is a true bound.
/// </summary>
public sealed class ErrorBracket
{
    private readonly ElasticSolution _solution;
    private readonly SolveSummary _summary;
    private readonly Bracket _bracket;

    internal ErrorBracket(ElasticSolution solution, SolveSummary summary, Bracket bracket)
    {
        _solution = solution;
        _summary = summary;
        _bracket = bracket;
    }

    /// <summary>What the values are of.</summary>
    public BracketQuantity Quantity => (BracketQuantity)_bracket.Quantity;

    /// <summary>The solution's own value.</summary>
    public double Mixed => _bracket.Mixed;

    /// <summary>What trilinear elements give.</summary>
    public BracketValues Trilinear => new(_summary, _bracket.Trilinear!);

    /// <summary>Whether the true value is at most the trilinear one. If not, it is at least that.</summary>
    public bool TrilinearIsUpperBound => _bracket.IsBoundAbove;

    /// <summary>What the mean of the two compliances gives; null where that would mislead.</summary>
    public BracketValues? Estimate => _bracket.Estimate is { } estimate ? new(_summary, estimate) : null;

    /// <summary>Why there is no estimate; null if there is one.</summary>
    public string? Reason => _bracket.Reason is { } reason ? LibraryWording.Instance.Say(reason) : null;

    /// <summary>
    /// Copies out the energy per volume of the difference between the two stresses, as
    /// <see cref="ElasticSolution.Read(CellField)"/> does a field. Refine where it is high.
    /// </summary>
    public double[] ReadErrorEnergy() => _solution.Read(ResultField.ErrorEnergy);

    /// <summary>The bracket in a few sentences, for your user.</summary>
    public override string ToString() =>
        string.Join(' ', BracketWording.Lines(_bracket, LibraryWording.Instance, LibraryWording.Instance.FinerGrid));
}

/// <summary>The totals that the trilinear elements give, or the estimate.</summary>
public sealed class BracketValues
{
    private readonly SolveSummary _summary;
    private readonly BracketTotals _totals;

    internal BracketValues(SolveSummary summary, BracketTotals totals) => (_summary, _totals) = (summary, totals);

    /// <summary>Of <see cref="ErrorBracket.Quantity"/>.</summary>
    public double Value => _totals.Value;

    /// <summary>The elastic energy of the whole body.</summary>
    public double StrainEnergy => _totals.StrainEnergy;

    /// <summary>The integral of the traction over a side.</summary>
    public (double X, double Y, double Z) Force(BoxSide side) => ElasticSolution.Triple(_totals.SideForces[(int)side]);

    /// <summary>The force on the problem's boundary of this name.</summary>
    public (double X, double Y, double Z) BoundaryForce(string name)
    {
        int index = _summary.Boundaries.ToList().FindIndex(entry => entry.Name is not null && entry.Name == name);
        return index >= 0
            ? ElasticSolution.Triple(_totals.BoundaryForces[index])
            : throw new ArgumentException($"No boundary named '{name}' governs a face.", nameof(name));
    }
}
