using Msmfe.Geometry;
using Msmfe.IO.Text;

namespace Msmfe.IO.Fields;

/// <summary>One cell property of an Eclipse file. I runs fastest, then J, then the layer K.</summary>
internal sealed class GrdeclFile : IArrayFile
{
    private readonly string _path;
    private readonly string _keyword;

    // The wanted array, and all that it may be copied from.
    private readonly List<string> _needed;

    public GrdeclFile(string path, string? keyword)
    {
        (_path, _keyword) = (path, GrdeclTokens.NameOf(keyword));
        var survey = new GrdeclDeck(path, new GrdeclArrays([], default, default), _keyword);
        if (keyword is null || !survey.Names.Contains(_keyword))
        {
            string cause = keyword is null
                ? "the field does not say which property to read"
                : $"it has no property {Spelling.Quote(keyword)}";
            throw survey.Names.Count == 0
                ? new FieldFault($"it holds no Eclipse keyword with values. Put one, such as PORO, on a line before them.")
                : new FieldFault($"{cause}. Set keyword to {Spelling.List(survey.Names.Select(Spelling.Quote))}.");
        }

        _needed = [_keyword];
        for (int n = 0; n < _needed.Count; n++)
        {
            IEnumerable<string> sources = survey.Copies.Where(copy => copy.Target == _needed[n]).Select(copy => copy.Source);
            _needed.AddRange([.. sources.Except(_needed)]);
            if (_needed.Count > InputLimits.CopiedArrays)
            {
                throw new FieldFault(
                    $"{_keyword} is copied from over {InputLimits.CopiedArrays} arrays. Export its final values.");
            }
        }

        Shape = survey.Shape;
    }

    public long[]? Shape { get; }

    public void Read(Index3 extent, CellBox box, double[] values)
    {
        var arrays = new GrdeclArrays(_needed, extent, box);
        _ = new GrdeclDeck(_path, arrays, _keyword);
        arrays[_keyword].CopyTo(values, 0);
        if (Array.FindIndex(values, double.IsNaN) is >= 0 and int gap)
        {
            Index3 cell = box.Cells().ElementAt(gap) + new Index3(1, 1, 1);
            throw new FieldFault(
                $"{_keyword} has no value in the cell (I, J, K) = {cell}. Give every cell one, for example with EQUALS.");
        }
    }
}
