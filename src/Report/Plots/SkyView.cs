using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>
/// The frame that a run's sky maps share: the field where the data cover a small one, else all the sky in Hammer's
/// projection.
/// </summary>
internal sealed class SkyView
{
    private const double WidestFieldArcsec = 20 * 3600, NarrowestFieldArcsec = 3;
    private const double SkyLeft = 30, SkyTop = 8, SkyWidth = 324, SkyHeight = 162;

    private static readonly string[] Shades = [.. Enumerable.Range(0, 10).Select(level => Palette.Ramp(0.2 + 0.8 * level / 9))];

    private readonly TangentPlane plane;
    private readonly double halfArcsec;
    private readonly int occupied;

    private SkyView((Vector3D Direction, long Count)[][] layers)
    {
        Vector3D[] all = [.. layers.SelectMany(layer => layer.Select(point => point.Direction))];
        occupied = layers.Max(layer => layer.Length);
        IsAllSky = all.Length == 0 || all.Any(direction => direction.ArcsecTo(all[0]) > 2 * WidestFieldArcsec);
        if (!IsAllSky)
        {
            (plane, halfArcsec) = Enclose(all);
            halfArcsec = Math.Max(NarrowestFieldArcsec, 1.04 * halfArcsec);
        }
    }

    private bool IsAllSky { get; }

    private string Description => IsAllSky
        ? "The whole sky in ICRS, in an equal-area projection, with east to the left."
        : $"The field round {Prose.Position(plane.Centre.ToRaDec())}, with east to the left.";

    /// <summary>A row of maps in one frame. One with nothing in it is left out.</summary>
    public static void Write(Page page, string remark, params (string Title, SkyCounts Counts)[] maps)
    {
        var layers = maps.Where(map => map.Counts.Total > 0).Select(map => (map.Title, Points: map.Counts.Points())).ToList();
        if (layers.Count > 0)
        {
            var view = new SkyView([.. layers.Select(layer => layer.Points)]);
            page.Paragraph($"{view.Description} {remark}");
            page.Row(() => layers.ForEach(layer =>
                page.Figure(layer.Title,
                    title => view.IsAllSky ? view.WholeSky(title, layer.Points) : view.Field(title, layer.Points))));
        }
    }

    /// <summary>The plane at the middle of some directions, and half the side of the square that holds them.</summary>
    public static (TangentPlane Plane, double HalfArcsec) Enclose(Vector3D[] directions)
    {
        var rough = PlaneAt(directions[0]);
        var offsets = Array.ConvertAll(directions, rough.Project);
        var plane = PlaneAt(rough.DirectionAt(
            (offsets.Min(at => at.East) + offsets.Max(at => at.East)) / 2,
            (offsets.Min(at => at.North) + offsets.Max(at => at.North)) / 2));
        return (plane, directions.Select(plane.Project).Max(at => Math.Max(Math.Abs(at.East), Math.Abs(at.North))));

        static TangentPlane PlaneAt(Vector3D direction) => TangentPlane.At(direction.ToRaDec().Ra, direction.ToRaDec().Dec);
    }

    /// <summary>Shares of the map's width and height, from its top left. Ra is 180° in the middle.</summary>
    private static (double X, double Y) Hammer(double ra, double dec)
    {
        var (sinHalf, cosHalf) = PortableMath.SinCosDegrees((ra - 180) / 2);
        var (sinDec, cosDec) = PortableMath.SinCosDegrees(dec);
        double shrink = 2 * Math.Sqrt(1 + cosDec * cosHalf);
        return (0.5 - cosDec * sinHalf / shrink, 0.5 - sinDec / shrink);
    }

    /// <summary>
    /// Draws the points' counts in square pixels, on a log scale of colour, and gives the least and greatest count.
    /// </summary>
    private static (long Least, long Most) Paint(
        Svg svg, IEnumerable<((double X, double Y) At, long Count)> points, int columns, int rows,
        (double X, double Y, double Width) area)
    {
        long[] pixels = new long[columns * rows];
        foreach (var (at, count) in points)
        {
            if (at is { X: >= 0 and <= 1, Y: >= 0 and <= 1 })
            {
                pixels[Math.Min((int)(at.Y * rows), rows - 1) * columns + Math.Min((int)(at.X * columns), columns - 1)] += count;
            }
        }

        long most = pixels.Max(), least = pixels.Where(count => count > 0).DefaultIfEmpty().Min();
        var paths = Array.ConvertAll(Shades, _ => new StringBuilder());
        for (int pixel = 0; pixel < pixels.Length; pixel++)
        {
            if (pixels[pixel] > 0)
            {
                double share = most == least
                    ? 1
                    : PortableMath.Log((double)pixels[pixel] / least) / PortableMath.Log((double)most / least);
                paths[Math.Min((int)(share * Shades.Length), Shades.Length - 1)].Append(
                    $"M{pixel % columns} {pixel / columns}h1v1h-1z");
            }
        }

        // A few pixels alone on the sky are swollen, to be seen.
        bool sparse = 20 * pixels.Count(count => count > 0) < pixels.Length;
        string place = $"transform=\"translate({area.X} {area.Y}) scale({area.Width / columns:0.####})\"";
        foreach (var (path, shade) in paths.Zip(Shades))
        {
            string edge = sparse
                ? $"stroke=\"{shade}\" stroke-width=\".5\" stroke-linejoin=\"round\""
                : "shape-rendering=\"crispEdges\"";
            svg.Fill(path.ToString(), shade, $"{edge} {place}");
        }

        return (least, most);
    }

    private static void Key(Svg svg, double x, double y, (long Least, long Most) range, string pixel)
    {
        string high = $"{Prose.Brief(range.Most)} per {pixel}";
        if (range.Most > range.Least)
        {
            Charts.Ramp(svg, x, y, Plot.AreaWidth, Prose.Brief(range.Least), high, Shades);
        }
        else
        {
            svg.Text(x + Plot.AreaWidth / 2, y + 4, high, "middle");
        }
    }

    private Svg Field(string title, (Vector3D Direction, long Count)[] points)
    {
        int side = occupied > 30_000 ? 74 : 37;
        var plot = new Plot(
            title, Scale.Offset("East", halfArcsec, -halfArcsec), Scale.Offset("North", -halfArcsec, halfArcsec),
            Plot.AreaWidth, 1,
            Palette.Night);
        var places = points.Select(point => (At: plane.Project(point.Direction), point.Count))
            .Select(point => ((0.5 - point.At.East / halfArcsec / 2, 0.5 - point.At.North / halfArcsec / 2), point.Count));
        var range = Paint(plot.Svg, places, side, side, (Plot.Left, Plot.Top, Plot.AreaWidth));
        Key(plot.Svg, Plot.Left, plot.Svg.Height - 9, range, $"{Prose.Angle(2 * halfArcsec / side)} pixel");
        return plot.Svg;
    }

    private Svg WholeSky(string title, (Vector3D Direction, long Count)[] points)
    {
        const double SquareDegrees = 41253;
        int rows = occupied > 30_000 ? 54 : 36;
        var svg = new Svg(title, Plot.Width, SkyTop + SkyHeight + 44);
        svg.Fill(Meridian(0) + "L" + Meridian(360, -1)[1..], Palette.Night);
        var places = points.Select(point => (At: point.Direction.ToRaDec(), point.Count))
            .Select(point => (Hammer(point.At.Ra, point.At.Dec), point.Count));
        var range = Paint(svg, places, 2 * rows, rows, (SkyLeft, SkyTop, SkyWidth));
        for (int ra = 60; ra < 360; ra += 60)
        {
            svg.Stroke(Meridian(ra), Palette.Paper, 0.5, "opacity=\".25\"");
        }

        for (int dec = -60; dec <= 60; dec += 30)
        {
            svg.Stroke(
                Svg.Through(Enumerable.Range(0, 37).Select(step => At(10 * step, dec))), Palette.Paper, 0.5, "opacity=\".25\"");
            var (x, y) = At(360, dec);
            svg.Text(x - 6 - dec * dec / 250.0, y + 4 - dec / 8.0, Prose.Signed($"{dec:+0;-0;0}°"), "end");
        }

        svg.Text(
            SkyLeft + SkyWidth / 2, SkyTop + SkyHeight + 16, "Right ascension, 360° to 0°; lines every 60°",
            "middle", Palette.Ink);
        Key(svg, SkyLeft + 14, svg.Height - 9, range, $"{SquareDegrees / (Math.PI / 2 * rows * rows):0} deg²");
        return svg;

        static (double X, double Y) At(double ra, double dec) =>
            (SkyLeft + SkyWidth * Hammer(ra, dec).X, SkyTop + SkyHeight * Hammer(ra, dec).Y);

        static string Meridian(double ra, int way = 1) =>
            Svg.Through(Enumerable.Range(-30, 61).Select(step => At(ra, 3 * step * way)));
    }
}
