using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Results;
using Msmfe.IO.ResultFiles;

namespace Msmfe.IO.Reports;

/// <summary>Pictures of the slices, with a colour bar, and with a tab for each component.</summary>
internal static class SliceFigures
{
    // Relative to the largest magnitude.
    private const double Noise = 1e-6;

    private delegate double Quantity(Slice slice, int sample, int tab);

    /// <summary>Collective. Returns the report's cards for displacement and stress on rank 0, and null on the others.</summary>
    public static Html? Draw(ICellResults results, ICommunicator world)
    {
        Slice[] slices = Slice.Gather(results, world);
        if (world.Rank != 0)
        {
            return null;
        }

        var html = new Html();
        void AddCard(string title, string[] tabs, Quantity quantity) =>
            html.Card(title, () => AddTabs(html, new SliceLayout(results.Grid), slices, title, tabs, quantity), "wide");
        AddCard("Displacement", ["magnitude", "x", "y", "z"], Displacement);
        AddCard("Stress", ["von Mises", "xx", "yy", "zz", "xy", "yz", "xz"], Stress);
        return html;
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
        double[][] values = new double[tabs.Length][];
        double largest = 0;
        for (int tab = 0; tab < tabs.Length; tab++)
        {
            values[tab] = Evaluate(slices, tab, quantity);
            largest = Math.Max(largest, ValueRange.Of(values[tab]).Reach);
        }

        html.AddMarkup("<div class=\"tabs\">\n");
        for (int tab = 0; tab < tabs.Length; tab++)
        {
            var scale = new ColourScale(values[tab], Noise * largest);
            html.Add($"<input type=\"radio\" name=\"{title}\" id=\"{title}{tab}\"{(tab == 0 ? " checked" : "")}>");
            html.Add($"<label for=\"{title}{tab}\">{tabs[tab]}</label><div class=\"panel\">");
            html.Add($"<div class=\"slices {(layout.TwoRows ? "two-rows" : "")}\">\n");
            byte[] pixels = Array.ConvertAll(values[tab], scale.IndexOf);
            int first = 0;
            foreach (Slice slice in slices)
            {
                byte[] png = Png.Encode(pixels.AsSpan(first, slice.Count), slice.Width, scale.Palette());
                AddFigure(html, layout, slice, $"{title}, {tabs[tab]}", png);
                first += slice.Count;
            }

            html.AddMarkup("</div>");
            AddColourBar(html, scale);
            html.AddMarkup("</div>\n");
        }

        html.AddMarkup("</div>");
    }

    // One slice after another, with NaN in the voids.
    private static double[] Evaluate(Slice[] slices, int tab, Quantity quantity)
    {
        var values = new List<double>();
        foreach (Slice slice in slices)
        {
            for (int sample = 0; sample < slice.Count; sample++)
            {
                values.Add(slice.IsSolid(sample) ? quantity(slice, sample, tab) : double.NaN);
            }
        }

        return [.. values];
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
        double reach = Math.Max(Math.Abs(scale.Low), Math.Abs(scale.High));
        double range = scale.High - scale.Low;
        int ticks = range == 0 ? 1 : 5;
        int digits = range == 0 ? 6 : 3 + Math.Max(0, (int)Math.Log10(reach / range));
        html.Add($"<div class=\"colour-bar\"><div style=\"background:{scale.Gradient}\"></div><ol>");
        for (int tick = 0; tick < ticks; tick++)
        {
            double value = scale.Low + range * tick / 4;
            string label = Numbers.Real(Math.Abs(value) < Noise * range ? 0 : value, digits);
            html.Add($"<li>{label}{(ticks == 1 ? " throughout" : "")}</li>");
        }

        html.AddMarkup("</ol>");
        if (range > 0 && (scale.Values.Least < scale.Low || scale.Values.Greatest > scale.High))
        {
            html.Add($"<p>A few cells lie beyond this scale: the values run from {Numbers.Real(scale.Values.Least, digits)} ");
            html.Add($"to {Numbers.Real(scale.Values.Greatest, digits)}.</p>");
        }

        html.AddMarkup("</div>");
    }
}
