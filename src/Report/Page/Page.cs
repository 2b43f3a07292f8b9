using System.Text;

namespace Gaia.Xm.Report;

/// <summary>The report as it is written. Every string that it is given is text, never markup.</summary>
internal sealed class Page(bool isGaia)
{
    private readonly StringBuilder html = new();

    /// <summary>Whether the paper's figures compare with this run's.</summary>
    public bool IsGaia => isGaia;

    public string Magnitude => IsGaia ? "G" : "mag";

    /// <summary>The paper's figure in brackets, where it compares.</summary>
    public string Edr3(string figure) => IsGaia ? $" (EDR3: {figure})" : "";

    /// <summary>An element round whatever is written meanwhile. The attributes are the caller's own constants.</summary>
    public void Within(string tag, string attributes, Action write)
    {
        html.Append($"<{tag}{(attributes.Length > 0 ? " " : "")}{attributes}>");
        write();
        html.Append($"</{tag}>\n");
    }

    public void Element(string tag, string text, string attributes = "") =>
        Within(tag, attributes, () => html.Append(Prose.Escape(text)));

    public void Paragraph(string text) => Element("p", text);

    /// <summary>The top of the page, down to whatever is written meanwhile.</summary>
    public void Header(string title, Action write) => Within("header", "", () =>
    {
        Element("p", "Gaia.Xm", "class=\"brand\"");
        Element("h1", title);
        write();
    });

    public void Note(string text) => Element("p", text, "class=\"note\"");

    public void Section(string key, string title, Action write) => Within("section", $"id=\"{key}\"", () =>
    {
        Element("h2", title);
        write();
    });

    /// <summary>A share in large figures.</summary>
    public void Card(long part, long whole, string meaning, string note) => Within("div", "class=\"card\"", () =>
    {
        Element("p", Prose.Percent(part, whole), "class=\"figure\"");
        Paragraph(meaning);
        Note(note);
    });

    /// <summary>What deserves a second look, if anything does.</summary>
    public void Remarks(IReadOnlyList<string> remarks)
    {
        if (remarks.Count > 0)
        {
            Within("ul", "class=\"notes\"", () => remarks.ToList().ForEach(remark => Element("li", remark)));
        }
    }

    /// <summary>Figures and tables side by side, as many as the width allows.</summary>
    public void Row(Action write) => Within("div", "class=\"row\"", write);

    public void Figure(string caption, Func<string, Svg> draw, string? note = null) => Within("figure", "", () =>
    {
        Element("figcaption", caption);
        html.Append(draw(caption).Inline());
        if (note is not null)
        {
            Note(note);
        }
    });

    /// <summary>The first cell of a row names it. A cell's second line is set small.</summary>
    /// <param name="paper">A last row of the paper's figures.</param>
    /// <param name="wrapNames">The rows' names are long, and may take several lines.</param>
    public void Table(
        string caption, string[] headings, IEnumerable<string[]> rows, string[]? paper = null, bool ofNumbers = true,
        bool wrapNames = false) =>
        Within("div", "class=\"table\"", () => Within("table", ClassOf(ofNumbers, wrapNames), () =>
        {
            Element("caption", caption);
            Within("thead", "", () => Within("tr", "", () =>
                Array.ForEach(headings, heading => Element("th", heading, "scope=\"col\""))));
            Within("tbody", "", () => rows.ToList().ForEach(TableRow));
            if (paper is not null)
            {
                Within("tfoot", "", () => TableRow(paper));
            }
        }));

    /// <summary>A table of counts and their shares of a whole, beside the paper's where they compare.</summary>
    public void Shares(string caption, string[] headings, long whole, IEnumerable<(string Name, long Count, string Edr3)> rows) =>
        Compared(
            caption, [.. headings, "Share"],
            rows.Select(row => new[] { row.Name, Prose.Count(row.Count), Prose.Percent(row.Count, whole), row.Edr3 }));

    /// <summary>A table whose rows end with the paper's figure, which is shown only where it compares.</summary>
    public void Compared(string caption, string[] headings, IEnumerable<string[]> rows) =>
        Table(caption, IsGaia ? [.. headings, "EDR3"] : headings, rows.Select(cells => IsGaia ? cells : cells[..^1]));

    /// <summary>The whole file. It has no script, and its policy forbids any request.</summary>
    public string Document(string title)
    {
        using var style = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream("report.css")!);
        return $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            <link rel="icon" href="data:,">
            <title>{Prose.Escape(title)}</title>
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body>
            {html}</body>
            </html>

            """;
    }

    private static string ClassOf(bool ofNumbers, bool wrapNames) =>
        !ofNumbers ? "" : wrapNames ? "class=\"numbers wrap\"" : "class=\"numbers\"";

    private void TableRow(string[] cells) => Within("tr", "", () =>
    {
        Element("th", cells[0], "scope=\"row\"");
        foreach (string[] lines in cells.Skip(1).Select(cell => cell.Split('\n', 2)))
        {
            string small = lines.Length > 1 ? $" <small>{Prose.Escape(lines[1])}</small>" : "";
            html.Append($"<td>{Prose.Escape(lines[0])}{small}</td>");
        }
    });
}
