using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Results;

namespace Msmfe.Flow.Homogenization;

/// <summary>The fields of one unit gradient, in the user's units.</summary>
/// <param name="unit">Of the conductivity.</param>
internal sealed class PotentialFields(Body body, UnitGradient gradient, double unit) : ICellResults
{
    /// <summary>The doubles that are written for a cell.</summary>
    public const int ValuesOfACell = 5;

    /// <summary>The position along the gradient, plus the fluctuation.</summary>
    public static ResultField Potential { get; } = ResultField.Unlisted("potential", 1);

    /// <summary>−κ∇T, which points down the gradient.</summary>
    public static ResultField Flux { get; } = ResultField.Unlisted("flux", 3);

    public Grid Grid => body.Grid;

    public Partition Partition => body.Block.Partition;

    public CellBox Block => body.Block.Owned;

    public IReadOnlyList<ResultField> Fields { get; } =
        [Potential, Flux, ResultField.Material, .. body.Cells.HasVoids ? [ResultField.Solid] : (ResultField[])[]];

    public void ReadRow(ResultField field, int j, int k, Span<double> values)
    {
        ReadOnlySpan<int> entries = body.Cells.Row(j, k);
        int first = body.Block.Padded.Offset(new Index3(Block.Start.X, j, k));
        for (int i = 0; i < entries.Length; i++)
        {
            for (int c = 0; c < field.Components; c++)
            {
                values[i * field.Components + c] = Value(field, c, new Index3(Block.Start.X + i, j, k), first + i, entries[i]);
            }
        }
    }

    private double Value(ResultField field, int component, Index3 cell, int place, int entry) =>
        ReferenceEquals(field, ResultField.Material) ? body.Materials.At(place).Entry
        : entry < 0 ? 0
        : ReferenceEquals(field, Flux) ? -unit * gradient.FluxAt(cell, place, entry, component)
        : ReferenceEquals(field, Potential) ? PotentialAt(cell, place, entry)
        : 1;

    private double PotentialAt(Index3 cell, int place, int entry) => gradient.Paths.Carries(place)
        ? Grid[gradient.Axis].Centre(cell[gradient.Axis]) + body.Sizes.Unit * gradient.Fluctuation[0, entry]
        : gradient.Paths.Level(place);
}
