using Msmfe.Core.Mesh;

namespace Msmfe.IO.Fields.Eclipse;

/// <summary>
/// Compares the lengths in an Eclipse deck with those of the grid. A problem has no units, so the grid may be in the deck's unit
/// or in another usual one, but in the same throughout: the one that fits most lengths.
/// </summary>
internal sealed class LengthComparison
{
    // As a fraction of a cell's width. It allows for a conversion from feet that was rounded to three digits.
    private const double Tolerance = 0.01;

    private const double Foot = 0.3048;

    private static readonly (string Name, double Metres)[] GridUnits =
        [("m", 1), ("ft", Foot), ("km", 1000), ("cm", 0.01), ("mm", 0.001)];

    private readonly Candidate[] _candidates;

    /// <param name="deckUnit">In metres; null if the file does not say, as an included one seldom does.</param>
    public LengthComparison(double? deckUnit)
    {
        IEnumerable<Candidate> From(double metres, string suffix) => GridUnits
            .Where(unit => unit.Metres != metres)
            .Select(unit => new Candidate(metres / unit.Metres, $" {unit.Name}{suffix}"));
        _candidates = [new(1, ""), .. deckUnit is { } stated ? From(stated, "") : From(1, "").Append(new(Foot, " m from feet"))];
    }

    /// <summary>The first disagreement for each keyword.</summary>
    public IEnumerable<string> Disagreements => _candidates.MinBy(candidate => candidate.Mismatches)!.FirstMismatches.Values;

    /// <param name="cell">Indices from zero.</param>
    /// <param name="inDeck">NaN, for a value that the deck leaves out, agrees with anything.</param>
    /// <param name="width">That of the cell there.</param>
    public void Compare(Measure measure, Index3 cell, double inDeck, double inGrid, double width)
    {
        foreach (Candidate candidate in _candidates)
        {
            if (Math.Abs(candidate.Factor * inDeck - inGrid) > Tolerance * width)
            {
                // A length that should be zero says nothing of the unit: in a large one, any would pass.
                candidate.Mismatches += inGrid == 0 ? 0 : 1;
                if (candidate.LastMismatch != (object)measure && !candidate.FirstMismatches.ContainsKey(measure.Keyword))
                {
                    candidate.FirstMismatches.Add(measure.Keyword, Describe(measure, cell, inDeck, inGrid, candidate));
                }

                candidate.LastMismatch = measure;
            }
        }
    }

    private static string Describe(Measure measure, Index3 cell, double inDeck, double inGrid, Candidate candidate)
    {
        string converted = FormattableString.Invariant($" ({candidate.Factor * inDeck:G6}{candidate.Unit})");
        string length = FormattableString.Invariant($"{inDeck:G6}{(candidate.Factor == 1 ? "" : converted)}");
        string words = FormattableString.Invariant(measure.Words(cell + new Index3(1, 1, 1), length));
        return FormattableString.Invariant($"{measure.Keyword} {words}, not {inGrid:G6}");
    }

    /// <summary>A kind of length.</summary>
    /// <param name="Words">What the keyword does, given indices that count from one and the deck's length there.</param>
    public sealed record Measure(string Keyword, Func<Index3, string, FormattableString> Words);

    /// <summary>A possible ratio of the grid's numbers to the deck's.</summary>
    private sealed record Candidate(double Factor, string Unit)
    {
        public long Mismatches { get; set; }

        // Saves a look-up for each of the millions of lengths that a wrong ratio misses.
        public Measure? LastMismatch { get; set; }

        public Dictionary<string, string> FirstMismatches { get; } = [];
    }
}
