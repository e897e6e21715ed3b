using Msmfe.Elasticity.Results;
using Msmfe.IO.Plots;
using Msmfe.IO.ResultFiles;
using Msmfe.IO.Wording;

namespace Msmfe.Cli.Studies;

/// <summary>How the mixed method and the trilinear elements close in on each other as the grid is refined.</summary>
internal sealed class BracketStudy(IReadOnlyList<Level> levels, string method)
{
    // A coarse grid may see another drive or another boundary than a fine one. Only like is set beside like.
    private readonly Bracket? _finest =
        levels.Select(level => level.Summary.Bracket).LastOrDefault(one => one?.Trilinear is not null);

    /// <summary>Null if no grid has a bracket.</summary>
    public TextTable? Table => _finest is null ? null : new(
        $"{BracketWording.NameOf(_finest.Quantity)} from both sides",
        ["cells", .. levels.Select(level => Numbers.Shape(level.Model.Cells))],
        [
            Row(method, one => Numbers.Real(one.Mixed)),
            Row("best estimate", one => one.Estimate is { } estimate ? Numbers.Real(estimate.Value, 5) : "-"),
            Row("trilinear", one => Numbers.Real(one.Trilinear!.Value, 5)),
            Row("range", one => one.Agrees ? "none" : $"{Numbers.Real(100 * one.Gap, 3)}%"),
        ]);

    /// <summary>The range against the cell size, if there is any.</summary>
    public IEnumerable<Curve> Curves
    {
        get
        {
            (double, double)[] points =
            [
                .. levels.Where(level => Of(level) is { Agrees: false, Gap: > 0 })
                    .Select(level => (level.CellSize, Of(level)!.Gap)),
            ];
            return points.Length == 0 ? [] : [new Curve("range of the bracket", points)];
        }
    }

    public IEnumerable<(string Name, double? Value)> Columns(int level)
    {
        Bracket? bracket = Of(levels[level]);
        return _finest is null ? [] :
        [
            ("bracket.mixed", bracket?.Mixed), ("bracket.estimate", bracket?.Estimate?.Value),
            ("bracket.trilinear", bracket?.Trilinear!.Value),
        ];
    }

    private Bracket? Of(Level level) =>
        level.Summary.Bracket is { Trilinear: not null } bracket && bracket.Quantity == _finest?.Quantity ? bracket : null;

    private string[] Row(string name, Func<Bracket, string> text) =>
        [name, .. levels.Select(level => Of(level) is { } bracket ? text(bracket) : "-")];
}
