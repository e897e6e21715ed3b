using Msmfe.IO.ResultFiles;

namespace Msmfe.IO.Reports;

/// <summary>Maps values to colours: diverging from white if they have both signs, otherwise from dark to light.</summary>
internal sealed class ColourScale : IColouring
{
    // Few enough levels to compress well, and an odd number, so that zero has one of its own.
    private const int Levels = 63;

    // Points of viridis (Smith and van der Walt, CC0), and of Moreland's cool-to-warm map, which is ParaView's.
    private static readonly int[] Sequential = [
        0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21918C, 0x28AE80, 0x5EC962, 0xADDC30, 0xFDE725];
    private static readonly int[] Diverging = [
        0x3B4CC0, 0x6282EA, 0x8DB0FE, 0xB8D0F9, 0xDDDDDD, 0xF5C4AD, 0xF49A7B, 0xDE604D, 0xB40426];

    private readonly int[] _colours;

    /// <param name="values">What is to be drawn. NaN does not count.</param>
    /// <param name="noise">Differences up to this mean nothing, and get no colours.</param>
    public ColourScale(ReadOnlySpan<double> values, double noise)
    {
        Values = ValueRange.Of(values);
        if (Values.Width <= noise)
        {
            Low = High = Values.Reach <= noise ? 0 : Values.Least + Values.Width / 2;
            _colours = Sequential;
            return;
        }

        ValueRange most = Values.WithoutPeaks(values);
        bool bothSigns = Math.Min(-most.Least, most.Greatest) > most.Reach / Levels;
        Low = bothSigns ? -most.Reach : most.Least;
        High = bothSigns ? most.Reach : most.Greatest;
        _colours = bothSigns ? Diverging : Sequential;
    }

    /// <summary>The true range, which may reach beyond the scale's.</summary>
    public ValueRange Values { get; }

    public double Low { get; }

    public double High { get; }

    /// <summary>The colours from low to high, as CSS writes them.</summary>
    public string Gradient => Low == High
        ? $"#{_colours[_colours.Length / 2]:x6}"
        : $"linear-gradient(to right,{string.Join(',', Array.ConvertAll(_colours, colour => $"#{colour:x6}"))})";

    public byte IndexOf(double value) => (byte)(double.IsNaN(value) ? 0
        : 1 + (Low == High ? Levels / 2 : Math.Clamp((int)((value - Low) / (High - Low) * Levels), 0, Levels - 1)));

    public byte[] Palette()
    {
        byte[] palette = new byte[3 * (Levels + 1)];
        for (int level = 0; level < Levels; level++)
        {
            double place = (level + 0.5) / Levels * (_colours.Length - 1);
            int below = (int)place;
            for (int channel = 0; channel < 3; channel++)
            {
                int shift = 16 - 8 * channel;
                palette[3 * (level + 1) + channel] =
                    (byte)Math.Round(
                        double.Lerp((byte)(_colours[below] >> shift), (byte)(_colours[below + 1] >> shift), place - below));
            }
        }

        return palette;
    }

    public void AddKey(Html html)
    {
        // Enough digits to tell the ticks apart.
        double reach = Math.Max(Math.Abs(Low), Math.Abs(High));
        double range = High - Low;
        int ticks = range == 0 ? 1 : 5;
        int digits = range == 0 ? 6 : 3 + Math.Max(0, (int)Math.Log10(reach / range));
        html.Add($"<div class=\"colour-bar\"><div style=\"background:{Gradient}\"></div><ol>");
        for (int tick = 0; tick < ticks; tick++)
        {
            double value = Low + range * tick / 4;
            string label = Numbers.Real(Math.Abs(value) < 1e-3 * range ? 0 : value, digits);
            html.Add($"<li>{label}{(ticks == 1 ? " wherever shown" : "")}</li>");
        }

        html.AddMarkup("</ol>");
        if (range > 0 && (Values.Least < Low || Values.Greatest > High))
        {
            html.Add($"<p>A few cells lie beyond this scale: those shown run from {Numbers.Real(Values.Least, digits)} ");
            html.Add($"to {Numbers.Real(Values.Greatest, digits)}.</p>");
        }

        html.AddMarkup("</div>");
    }
}
