using Msmfe.Geometry;
using Msmfe.IO.ResultFiles;

namespace Msmfe.IO.Reports;

/// <summary>Pictures of the slices, with a colour bar, and with a tab for each component.</summary>
internal static class SliceFigures
{
    // Relative to the largest magnitude.
    private const double Noise = 1e-6;

    private delegate double Quantity(Slice slice, int sample, int tab);

    public static void Add(Html html, Grid grid, Slice[] slices)
    {
        void AddCard(string title, string[] tabs, Quantity quantity) =>
            html.Card(title, () => AddTabs(html, new SliceLayout(grid), slices, title, tabs, quantity), "wide");
        AddCard("Displacement", ["magnitude", "x", "y", "z"], Displacement);
        AddCard("Stress", ["von Mises", "xx", "yy", "zz", "xy", "yz", "xz"], Stress);
    }

    private static double Displacement(Slice slice, int sample, int tab)
    {
        ReadOnlySpan<double> u = slice.DisplacementAt(sample);
        return tab == 0 ? new Vec3(u[0], u[1], u[2]).Length : u[tab - 1];
    }

    private static double Stress(Slice slice, int sample, int tab)
    {
        ReadOnlySpan<double> s = slice.StressAt(sample);
        if (tab > 0)
        {
            return s[tab - 1];
        }

        Vec3 differences = new(s[0] - s[1], s[1] - s[2], s[2] - s[0]), shear = new(s[3], s[4], s[5]);
        return Math.Sqrt(differences.Dot(differences) / 2 + 3 * shear.Dot(shear));
    }

    private static void AddTabs(Html html, SliceLayout layout, Slice[] slices, string title, string[] tabs, Quantity quantity)
    {
        double[] least = new double[tabs.Length], greatest = new double[tabs.Length];
        double largest = 0;
        for (int tab = 0; tab < tabs.Length; tab++)
        {
            (least[tab], greatest[tab]) = Range(slices, tab, quantity);
            largest = Math.Max(largest, Math.Max(-least[tab], greatest[tab]));
        }

        html.AddMarkup("<div class=\"tabs\">\n");
        for (int tab = 0; tab < tabs.Length; tab++)
        {
            var scale = new ColourScale(least[tab], greatest[tab], Noise * largest);
            html.Add($"<input type=\"radio\" name=\"{title}\" id=\"{title}{tab}\"{(tab == 0 ? " checked" : "")}>");
            html.Add($"<label for=\"{title}{tab}\">{tabs[tab]}</label><div class=\"panel\">");
            html.Add($"<div class=\"slices {(layout.TwoRows ? "two-rows" : "")}\">\n");
            foreach (Slice slice in slices)
            {
                AddFigure(html, layout, slice, $"{title}, {tabs[tab]}", Picture(slice, tab, quantity, scale));
            }

            html.AddMarkup("</div>");
            AddColourBar(html, scale);
            html.AddMarkup("</div>\n");
        }

        html.AddMarkup("</div>");
    }

    private static (double Least, double Greatest) Range(Slice[] slices, int tab, Quantity quantity)
    {
        double least = double.MaxValue, greatest = double.MinValue;
        foreach (Slice slice in slices)
        {
            for (int sample = 0; sample < slice.Count; sample++)
            {
                if (slice.IsSolid(sample))
                {
                    double value = quantity(slice, sample, tab);
                    (least, greatest) = (double.MinNumber(least, value), double.MaxNumber(greatest, value));
                }
            }
        }

        return least <= greatest ? (least, greatest) : (0, 0);
    }

    private static byte[] Picture(Slice slice, int tab, Quantity quantity, ColourScale scale)
    {
        byte[] pixels = new byte[slice.Count];
        for (int sample = 0; sample < pixels.Length; sample++)
        {
            pixels[sample] = scale.IndexOf(slice.IsSolid(sample) ? quantity(slice, sample, tab) : double.NaN);
        }

        return Png.Encode(pixels, slice.Width, scale.Palette());
    }

    private static void AddFigure(Html html, SliceLayout layout, Slice slice, string shows, byte[] png)
    {
        bool toScale = layout.IsToScale(slice.Across) && layout.IsToScale(slice.Up);
        string plane = $"{"xyz"[slice.Normal]} = {Numbers.Real(slice.Position, 4)}";
        string axes = $"{"xyz"[slice.Across]} →, {"xyz"[slice.Up]} ↑{(toScale ? "" : ", not to scale")}";
        html.Add($"<figure><img style=\"width:{layout.Length(slice.Across):0.##}cqw;height:{layout.Length(slice.Up):0.##}cqw\" ");
        html.Add($"alt=\"{shows}, at {plane}\" src=\"data:image/png;base64,");
        html.AddMarkup(Convert.ToBase64String(png)).Add($"\"><figcaption>{plane} <span>{axes}</span></figcaption></figure>\n");
    }

    private static void AddColourBar(Html html, ColourScale scale)
    {
        // Enough digits to tell the ticks apart.
        double reach = Math.Max(Math.Abs(scale.Low), Math.Abs(scale.High)), range = scale.High - scale.Low;
        int ticks = range == 0 ? 1 : 5, digits = range == 0 ? 6 : 3 + Math.Max(0, (int)Math.Log10(reach / range));
        html.Add($"<div class=\"colour-bar\"><div style=\"background:{scale.Gradient}\"></div><ol>");
        for (int tick = 0; tick < ticks; tick++)
        {
            double value = scale.Low + range * tick / 4;
            string label = Numbers.Real(Math.Abs(value) < Noise * range ? 0 : value, digits);
            html.Add($"<li>{label}{(ticks == 1 ? " throughout" : "")}</li>");
        }

        html.AddMarkup("</ol></div>");
    }
}
