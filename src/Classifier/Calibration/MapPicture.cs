using System.Globalization;
using System.Security;
using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Classifier;

/// <summary>Draws a density map with its region, as SVG, after Figs. 2 and 3 of Torra et al. (2021).</summary>
[Experimental("GaiaXmInternal")]
public sealed class MapPicture
{
    private const int Left = 70, Top = 60, Width = 720, Height = 400;
    private static readonly CultureInfo Plain = CultureInfo.InvariantCulture;

    /// <summary>Two shades to a decade, from sparse to dense: viridis, which survives colour blindness and grey print.</summary>
    private static readonly string[] Shades =
        ["#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30", "#fde725"];

    private readonly StringBuilder svg = new();
    private readonly CalibratedBin bin;
    private readonly double halfAl, halfAc;

    private MapPicture(CalibratedBin bin)
    {
        this.bin = bin;
        var boxes = bin.Region.Boxes;
        halfAl = boxes.Length == 0 ? bin.Map.ReachArcsec : 1.15 * boxes.Max(box => box.AlReach);
        halfAc = boxes.Length == 0 ? bin.Map.ReachArcsec : Math.Max(halfAl / 10, 1.15 * boxes.Max(box => box.AcReach));
    }

    public static string Draw(CalibratedBin bin) => new MapPicture(bin).Draw();

    private string Draw()
    {
        svg.Append("""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 920 520" font-family="sans-serif" font-size="13">""");
        svg.Append(Plain, $"""<rect width="920" height="520" fill="white"/>""");
        svg.Append(Plain, $"""<rect x="{Left}" y="{Top}" width="{Width}" height="{Height}" fill="#111"/>""");
        Text(Left, 24, $"{bin.Title}: {bin.Finding}", "start", """ font-size="16" """);
        Text(Left, 46, bin.Region.Boxes.Length == 0 ? "No region." : string.Create(
            Plain, $"Red outline: the region, for detections of G {bin.DetectionMag.Brightest} to {bin.DetectionMag.Faintest}."),
                "start");
        svg.Append(Plain, $"""<svg x="{Left}" y="{Top}" width="{Width}" height="{Height}" shape-rendering="crispEdges">""");
        int densest = DrawCells();
        DrawOutline();
        svg.Append("</svg>");
        DrawAxes();
        DrawKey(densest);
        return svg.Append("</svg>\n").ToString();
    }

    /// <summary>Gives the decade at which the densest shade begins.</summary>
    private int DrawCells()
    {
        var map = bin.Map;
        var cells = (from cell in Enumerable.Range(0, OffsetGrid.Cells)
                     let count = map.Passing[cell] + map.Recurring[cell]
                     let box = OffsetGrid.BoxOf(cell)
                     where count > 0 && box.AlTo > -halfAl && box.AlFrom < halfAl && box.AcTo > -halfAc && box.AcFrom < halfAc
                     select (Box: box, Decades: Log10(count / OffsetGrid.Areas[cell] / map.Transits))).ToArray();
        int densest = cells.Length == 0 ? 0 : (int)Math.Floor(cells.Max(cell => cell.Decades));
        foreach (var shade in cells.GroupBy(cell => Math.Clamp((int)Math.Floor(2 * (cell.Decades - densest)) + 8, 0, 8))
            .OrderBy(shade => shade.Key))
        {
            svg.Append(Plain, $"\n<path fill=\"{Shades[shade.Key]}\" d=\"");
            foreach (var (box, _) in shade)
            {
                svg.Append(
                    Plain, $"M{X(box.AlFrom):0.#} {Y(box.AcFrom):0.#}H{X(box.AlTo):0.#}V{Y(box.AcTo):0.#}H{X(box.AlFrom):0.#}z");
            }

            svg.Append("\"/>");
        }

        return densest;
    }

    private void DrawOutline()
    {
        svg.Append("\n<path fill=\"none\" stroke=\"#ff5a4d\" d=\"");
        for (int cell = OffsetGrid.Side; cell < OffsetGrid.Cells; cell++)
        {
            var box = OffsetGrid.BoxOf(cell);
            if (bin.Cells[cell] != bin.Cells[cell - 1])
            {
                svg.Append(Plain, $"M{X(box.AlFrom):0.#} {Y(box.AcFrom):0.#}V{Y(box.AcTo):0.#}");
            }

            if (bin.Cells[cell] != bin.Cells[cell - OffsetGrid.Side])
            {
                svg.Append(Plain, $"M{X(box.AlFrom):0.#} {Y(box.AcFrom):0.#}H{X(box.AlTo):0.#}");
            }
        }

        svg.Append("\"/>");
    }

    private void DrawAxes()
    {
        foreach (double al in Ticks(halfAl))
        {
            svg.Append(Plain, $"""<path stroke="black" d="M{Left + X(al):0.#} {Top + Height}v5"/>""");
            Text(Left + X(al), Top + Height + 20, al.ToString("0.##", Plain));
        }

        foreach (double ac in Ticks(halfAc))
        {
            svg.Append(Plain, $"""<path stroke="black" d="M{Left} {Top + Y(ac):0.#}h-5"/>""");
            Text(Left - 8, Top + Y(ac) + 4, ac.ToString("0.##", Plain), "end");
        }

        Text(Left + Width / 2, Top + Height + 44, "Along-scan offset (arcsec); trailing side to the right");
        Text(-Top - Height / 2, 20, "Across-scan offset (arcsec)", attributes: """ transform="rotate(-90)" """);
    }

    private void DrawKey(int densest)
    {
        const int KeyLeft = Left + Width + 16, Step = Height / 9;
        for (int shade = 0; shade < Shades.Length; shade++)
        {
            int bottom = Top + Height - shade * Step;
            svg.Append(Plain, $"""<rect x="{KeyLeft}" y="{bottom - Step}" width="18" height="{Step}" fill="{Shades[shade]}"/>""");
            if (shade > 0 && shade % 2 == 0)
            {
                Text(KeyLeft + 24, bottom + 4, string.Create(Plain, $"1e{densest - 4 + shade / 2}"), "start");
            }
        }

        Text(-Top - Height / 2, KeyLeft + 84, "Detections per square arcsec per transit",
            attributes: """ transform="rotate(-90)" """);
    }

    private static IEnumerable<double> Ticks(double half)
    {
        double[] steps = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000];
        double step = steps.First(step => half / step < 5);
        return Enumerable.Range(-4, 9).Select(tick => tick * step).Where(tick => Math.Abs(tick) <= half);
    }

    private static double Log10(double value) => PortableMath.Log(value) / PortableMath.Log(10);

    private double X(double al) => (al / halfAl + 1) * Width / 2;

    private double Y(double ac) => (1 - ac / halfAc) * Height / 2;

    private void Text(double x, double y, string text, string anchor = "middle", string attributes = "") =>
        svg.Append(
            Plain,
            $"\n<text x=\"{x:0.#}\" y=\"{y:0.#}\" text-anchor=\"{anchor}\"{attributes}>{SecurityElement.Escape(text)}</text>");
}
