using Msmfe.Core.Mesh;
using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Eclipse;

/// <summary>One cell property of an Eclipse file. I runs fastest, then J, then the layer K.</summary>
internal sealed class GrdeclFile : IArrayFile
{
    private readonly string _path;
    private readonly string _keyword;
    private readonly GrdeclDeck _survey;

    // The wanted array, and all that it may be copied from.
    private readonly List<string> _needed;

    public GrdeclFile(string path, string? keyword)
    {
        _path = path;
        _keyword = GrdeclTokens.NameOf(keyword);
        _survey = new GrdeclDeck(path, new GrdeclArrays([], default), _keyword);
        bool isDeck = _survey.Names.Count > 0 || _survey.Shape is not null;
        if (keyword is null || !(_survey.Names.Contains(_keyword) || (isDeck && GrdeclDefaults.IsOne(_keyword))))
        {
            string cause = keyword is null
                ? "the field does not say which property to read"
                : $"it has no property {Spelling.Quote(keyword)}";
            throw _survey.Names.Count == 0
                ? new FieldFault($"it holds no Eclipse keyword with values. Put one, such as PORO, on a line before them.")
                : new FieldFault($"{cause}. Set keyword to {Spelling.List(_survey.Names.Select(Spelling.Quote))}.");
        }

        _needed = _survey.WithSources([_keyword]);
    }

    public long[]? Shape => _survey.Shape;

    // The property may well be in another of the deck's files.
    public IEnumerable<string> Warnings => _survey.Names.Contains(_keyword)
        ? []
        : [$"it has no {_keyword}, so every cell has Eclipse's default, 1. If another file has it, name that one."];

    public string? GeometryWarning(Grid grid, bool zPointsUp) => GrdeclGeometry.Warning(_path, _survey, grid, zPointsUp);

    public DeckLayout? Deck(Index3 extent) => GrdeclLayout.Of(_path, _survey, extent);

    public void Read(Index3 extent, CellBox box, double[] values)
    {
        var arrays = new GrdeclArrays(_needed, extent, box);
        _ = new GrdeclDeck(_path, arrays, _keyword);
        arrays.Begin(_keyword)[0].CopyTo(values, 0);
        if (Array.FindIndex(values, double.IsNaN) is >= 0 and int gap)
        {
            Index3 cell = box.Cells().ElementAt(gap) + new Index3(1, 1, 1);
            throw new FieldFault(
                $"{_keyword} has no value in the cell (I, J, K) = {cell}. Give every cell one, for example with EQUALS.");
        }
    }
}
