namespace Gaia.Xm.Report;

/// <summary>Lays out a whole SVG file: a heading, panels side by side, and words below them.</summary>
internal static class PanelSheet
{
    private const double Margin = 20, Gap = 16, LineHeight = 20;

    public static string Draw(string heading, List<(string Caption, Svg Drawing)> panels, string words)
    {
        double width = 2 * Margin + Math.Max(2, panels.Count) * (Plot.Width + Gap) - Gap;
        double wordsTop = panels.Count == 0 ? 70 : 100 + panels.Max(panel => panel.Drawing.Height);
        var lines = Wrap(words, letters: (int)((width - 2 * Margin) / 8.2));
        var svg = new Svg(heading, width, wordsTop + lines.Count * LineHeight);
        svg.Rect(0, 0, svg.Width, svg.Height, Palette.Paper);
        svg.Text(Margin, 34, heading, colour: Palette.Ink, more: "font-size=\"20\" font-weight=\"600\"");
        foreach (var (index, (caption, drawing)) in panels.Index())
        {
            double left = Margin + index * (Plot.Width + Gap);
            svg.Text(left + Plot.Left, 68, caption, colour: Palette.Ink, more: "font-size=\"14\" font-weight=\"600\"");
            svg.Place(drawing, left, 72);
        }

        foreach (var (index, line) in lines.Index())
        {
            svg.Text(Margin, wordsTop + index * LineHeight, line, colour: Palette.Ink, more: "font-size=\"14\"");
        }

        return svg.Standalone();
    }

    private static List<string> Wrap(string text, int letters)
    {
        var lines = new List<string>();
        foreach (string word in text.Split(' '))
        {
            if (lines.Count > 0 && lines[^1].Length + 1 + word.Length <= letters)
            {
                lines[^1] += $" {word}";
            }
            else
            {
                lines.Add(word);
            }
        }

        return lines;
    }
}
