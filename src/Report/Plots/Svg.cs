using System.Text;

namespace Gaia.Xm.Report;

/// <summary>
/// A drawing in pixels. Its style is in attributes and it has no ids, so it shows alike alone, nested, or in a page.
/// </summary>
internal sealed class Svg(string title, double width, double height)
{
    public const string Dashed = "stroke-dasharray=\"3 3\"";

    private const string Font = "system-ui,-apple-system,'Segoe UI',Roboto,'Helvetica Neue',Arial,sans-serif";

    private readonly StringBuilder body = new();

    public double Width => width;

    public double Height => height;

    /// <summary>A text's width at the usual size, near enough to lay out a legend.</summary>
    public static double WidthOf(string text) =>
        text.Sum(letter => letter is '…' or 'm' or '%' ? 11.5 : char.IsDigit(letter) ? 7.3 : 6);

    public static string Through(IEnumerable<(double X, double Y)> points) =>
        "M" + string.Join('L', points.Select(point => $"{point.X:0.#} {point.Y:0.#}"));

    public static string Segment(double x1, double y1, double x2, double y2) => Through([(x1, y1), (x2, y2)]);

    public void Rect(double x, double y, double w, double h, string fill, string? tip = null) => body
        .Append($"<rect x=\"{x:0.##}\" y=\"{y:0.##}\" width=\"{w:0.##}\" height=\"{h:0.##}\" fill=\"{fill}\"")
        .Append(tip is null ? "/>" : $"><title>{Prose.Escape(tip)}</title></rect>");

    public void Circle(double x, double y, double radius, string fill, string? stroke = null) => body
        .Append($"<circle cx=\"{x:0.#}\" cy=\"{y:0.#}\" r=\"{radius:0.#}\" fill=\"{fill}\"")
        .Append(stroke is null ? "/>" : $" stroke=\"{stroke}\" stroke-width=\"1.3\"/>");

    public void Stroke(string path, string colour, double thickness = 1, string more = "") => Path(
        path, $"fill=\"none\" stroke=\"{colour}\" stroke-width=\"{thickness:0.#}\" stroke-linejoin=\"round\" "
            + $"stroke-linecap=\"round\" {more}");

    public void Fill(string path, string colour, string more = "") => Path(path, $"fill=\"{colour}\" {more}");

    public void Text(double x, double y, string text, string anchor = "start", string colour = Palette.Muted, string more = "") =>
        body.Append(
            $"<text x=\"{x:0.#}\" y=\"{y:0.#}\" text-anchor=\"{anchor}\" fill=\"{colour}\" {more}>{Prose.Escape(text)}</text>");

    /// <summary>Draws within a rectangle, and cuts off what falls outside it.</summary>
    public void Clipped(double x, double y, double w, double h, Action draw)
    {
        body.Append($"<svg x=\"{x}\" y=\"{y}\" width=\"{w}\" height=\"{h}\" viewBox=\"{x} {y} {w} {h}\">");
        draw();
        body.Append("</svg>");
    }

    public void Place(Svg part, double x, double y) =>
        body.Append($"<g transform=\"translate({x} {y})\">").Append(part.body).Append("</g>");

    /// <summary>The element as it stands in a page, which sets its size and font.</summary>
    public string Inline() => Element("");

    public string Standalone() =>
        Element($" xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" font-family=\"{Font}\"") + "\n";

    private string Element(string more) =>
        $"<svg{more} viewBox=\"0 0 {width} {height}\" font-size=\"11.5\" "
        + $"role=\"img\"><title>{Prose.Escape(title)}</title>{body}</svg>";

    private void Path(string path, string attributes)
    {
        if (path.Length > 1)
        {
            body.Append($"<path d=\"{path}\" {attributes}/>");
        }
    }
}
