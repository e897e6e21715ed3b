using Msmfe.Core.Mesh;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Eclipse;

/// <summary>One cell property of an Eclipse file. I runs fastest, then J, then the layer K.</summary>
internal sealed class GrdeclFile : IArrayFile
{
    // One pass for the values fills at most so many cells of each array. The passes are few, and their memory is bounded.
    private const int MostCellsInAPass = 1 << 24;

    private readonly string _path;
    private readonly string _keyword;
    private readonly KnownFacts _facts;
    private readonly Lazy<GrdeclDeck> _survey;
    private readonly Contents _contents;

    public GrdeclFile(string path, string? keyword, KnownFacts facts)
    {
        _path = path;
        _keyword = GrdeclTokens.NameOf(keyword);
        _facts = facts;
        _survey = new(() => new GrdeclDeck(path, new GrdeclArrays([], default), _keyword));
        _contents = facts.Get($"contents {keyword} {path}", () => FindContents(keyword));
    }

    public long[]? Shape => _contents.Shape;

    // The property may well be in another of the deck's files.
    public IEnumerable<string> Warnings => _contents.HasKeyword
        ? []
        : [$"it has no {_keyword}, so every cell has Eclipse's default, 1. If another file has it, name that one."];

    public PlaneReader Planes => EachPlane;

    public string? GeometryWarning(Grid grid, bool zPointsUp)
    {
        IEnumerable<double> nodes = Enumerable.Range(0, 3).SelectMany(axis => grid[axis].Nodes.ToArray());
        return _facts.Get(
            $"warning {zPointsUp} {grid.Cells} {string.Join(',', nodes)} {_path}",
            () => GrdeclGeometry.Warning(_path, _survey.Value, grid, zPointsUp));
    }

    public DeckLayout? Deck(Index3 extent) =>
        _facts.Get($"layout {extent} {_path}", () => GrdeclLayout.Of(_path, _survey.Value, extent));

    public void Read(Index3 extent, CellBox box, double[] values)
    {
        var arrays = new GrdeclArrays(_contents.Needed, extent, box);
        _ = new GrdeclDeck(_path, arrays, _keyword);
        arrays.Begin(_keyword)[0].CopyTo(values, 0);
        if (Array.FindIndex(values, double.IsNaN) is >= 0 and int gap)
        {
            Index3 cell = box.Cells().ElementAt(gap) + new Index3(1, 1, 1);
            throw new FieldFault(
                $"{_keyword} has no value in the cell (I, J, K) = {cell}. Give every cell one, for example with EQUALS.");
        }
    }

    // A later keyword may edit any cell, so a plane is known only at the end of a pass.
    private IEnumerable<double[]> EachPlane(Index3 extent, CellBox box)
    {
        int area = box.Size.X * box.Size.Y;
        int layers = Math.Max(1, MostCellsInAPass / area);
        for (int k = box.Start.Z; k < box.End.Z; k += layers)
        {
            var slab = new CellBox(box.Start with { Z = k }, box.End with { Z = Math.Min(box.End.Z, k + layers) });
            double[] values = new double[slab.Count];
            Read(extent, slab, values);
            foreach (double[] plane in values.Chunk(area))
            {
                yield return plane;
            }
        }
    }

    private Contents FindContents(string? keyword)
    {
        GrdeclDeck survey = _survey.Value;
        bool isDeck = survey.Names.Count > 0 || survey.Shape is not null;
        if (keyword is null || !(survey.Names.Contains(_keyword) || (isDeck && GrdeclDefaults.IsOne(_keyword))))
        {
            string cause = keyword is null
                ? "the field does not say which property to read"
                : $"it has no property {Spelling.Quote(keyword)}";
            throw survey.Names.Count == 0
                ? new FieldFault($"it holds no Eclipse keyword with values. Put one, such as PORO, on a line before them.")
                : new FieldFault($"{cause}. Set keyword to {Spelling.List(survey.Names.Select(Spelling.Quote))}.");
        }

        return new Contents(survey.Shape, survey.Names.Contains(_keyword), survey.WithSources([_keyword]));
    }

    /// <param name="Needed">The wanted array, and all that it may be copied from.</param>
    private sealed record Contents(long[]? Shape, bool HasKeyword, List<string> Needed);
}
