namespace Msmfe.IO.Reports;

/// <summary>A quantity that a card can show.</summary>
/// <param name="Colouring">Given the values in all the card's pictures.</param>
/// <param name="Remark">Goes below the key.</param>
internal sealed record Tab(string Name, PixelValue Value, Func<double[], IColouring> Colouring, string Remark = "");

/// <summary>Pictures that are shown side by side.</summary>
internal sealed record PictureRow(string Name, string Classes, params Picture[] Pictures);

/// <summary>
/// A card of pictures, with a tab for each quantity, and a switch if it has two rows. Its buttons belong to a form of their own
/// and have no ids, so a page may hold any number of cards with one title.
/// </summary>
internal static class FigureCard
{
    /// <summary>Collective. Only rank 0 adds to the page.</summary>
    public static void Add(Html html, DrawnBody body, string title, PictureRow[] rows, Tab[] tabs, string note = "")
    {
        Picture[] pictures = [.. rows.SelectMany(row => row.Pictures)];
        bool draws = body.World.Rank == 0;
        if (draws)
        {
            Open(html, title, rows, pictures);
        }

        foreach (Tab tab in tabs)
        {
            double[][] values = Array.ConvertAll(pictures, picture => picture.Gather(tab.Value));
            if (draws)
            {
                html.Add($"<label{(tabs.Length == 1 ? " hidden" : "")}><input type=\"radio\" name=\"tab\"");
                html.Add($"{(ReferenceEquals(tab, tabs[0]) ? " checked" : "")}>{tab.Name}</label>");
                AddPanel(html, $"{title}, {tab.Name}", rows, tab, values);
            }
        }

        if (draws)
        {
            html.Add($"</form><p class=\"remark\">{note}</p></section>\n");
        }
    }

    // An overlay is in the page once, for all the tabs.
    private static void Open(Html html, string title, PictureRow[] rows, Picture[] pictures)
    {
        html.Add($"<section class=\"card wide\"><h2>{title}</h2>\n<form class=\"tabs\" style=\"");
        for (int n = 0; n < pictures.Length; n++)
        {
            if (pictures[n].Overlay() is { } overlay)
            {
                html.Add($"--over{n}:url(data:image/png;base64,").AddMarkup(Convert.ToBase64String(overlay)).AddMarkup(");");
            }
        }

        html.AddMarkup("\">\n");
        if (rows.Length > 1)
        {
            html.Add($"<span class=\"switch\"><label><input type=\"radio\" name=\"row\" checked>{rows[0].Name}</label>");
            html.Add($"<label><input type=\"radio\" name=\"row\" class=\"second\">{rows[1].Name}</label></span>\n");
        }
    }

    private static void AddPanel(Html html, string shows, PictureRow[] rows, Tab tab, double[][] values)
    {
        var all = new List<double>();
        foreach (double[] some in values)
        {
            all.AddRange(some);
        }

        IColouring colouring = tab.Colouring([.. all]);
        html.AddMarkup("<div class=\"panel\">");
        int n = 0;
        foreach (PictureRow row in rows)
        {
            html.Add($"<div class=\"row {row.Classes}\">\n");
            foreach (Picture picture in row.Pictures)
            {
                picture.AddFigure(html, shows, text =>
                {
                    html.Add($"<img alt=\"{text}\" src=\"data:image/png;base64,");
                    html.AddMarkup(Convert.ToBase64String(picture.Paint(values[n], colouring)));
                    html.Add($"\"><i class=\"over\" style=\"background-image:var(--over{n})\"></i>");
                });
                n++;
            }

            html.AddMarkup("</div>");
        }

        colouring.AddKey(html);
        html.Add($"<p class=\"remark\">{tab.Remark}</p></div>\n");
    }
}
