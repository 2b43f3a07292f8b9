namespace Gaia.Xm.Report;

/// <summary>The symbols of a group's picture. Each kind has its own shape, so none depends on colour.</summary>
internal static class Marks
{
    public static void Catalogue(this Svg svg, double x, double y, double size = 7) => svg.Fill(
        Svg.Through([(x, y - size), (x + 0.9 * size, y + 0.6 * size), (x - 0.9 * size, y + 0.6 * size)]) + "z",
        Palette.Paper,
        $"fill-opacity=\".55\" stroke=\"{Palette.Ink}\" stroke-width=\"{size * size / 35:0.#}\" stroke-linejoin=\"round\"");

    public static void Rejected(this Svg svg, double x, double y, double size = 3) => svg.Stroke(
        Svg.Segment(x - size, y - size, x + size, y + size) + Svg.Segment(x - size, y + size, x + size, y - size),
        Palette.Vermilion,
        0.55 * size);

    public static void LowPriority(this Svg svg, double x, double y, double size = 4.5) => svg.Fill(
        Svg.Through([(x, y - size), (x + size, y), (x, y + size), (x - size, y)]) + "z",
        Palette.Yellow,
        $"stroke=\"{Palette.Ink}\"");

    public static void Blend(this Svg svg, double x, double y, string colour, double size = 3) => svg.Fill(
        Svg.Through([(x - size, y - size), (x + size, y - size), (x + size, y + size), (x - size, y + size)]) + "z", colour,
        $"stroke=\"{Palette.Ink}\"");

    /// <summary>From a detection to where its rival was.</summary>
    public static void Rival(this Svg svg, (double X, double Y) from, (double X, double Y) to)
    {
        svg.Stroke(Svg.Through([from, to]), Palette.Vermilion, 1.5, Svg.Dashed);
        svg.Circle(to.X, to.Y, 3.5, Palette.Paper, Palette.Vermilion);
    }

    /// <summary>Rings the transit that was asked about.</summary>
    public static void Ring(this Svg svg, double x, double y) => svg.Circle(x, y, 8, "none", Palette.Ink);

    public static void Mark(this Svg svg, (double X, double Y) at, in Outcome outcome, string colour, double radius)
    {
        if (outcome.IsRejected)
        {
            svg.Rejected(at.X, at.Y, radius);
        }
        else if (outcome.Match.LowPriority)
        {
            svg.LowPriority(at.X, at.Y, 1.5 * radius);
        }
        else if (outcome.Match.Blended)
        {
            svg.Blend(at.X, at.Y, colour, radius);
        }
        else
        {
            svg.Circle(at.X, at.Y, radius, colour);
        }
    }

    public static string Ending(long id) => $"{id}" is { Length: > 6 } digits ? $"…{digits[^5..]}" : $"{id}";

    /// <summary>The end of an identifier, with a halo so that it reads over anything.</summary>
    public static void Label(this Svg svg, double x, double y, long id) => svg.Text(
        x, y, Ending(id), "middle", Palette.Ink,
        $"font-size=\"10.5\" stroke=\"{Palette.Paper}\" stroke-width=\"3\" stroke-linejoin=\"round\" paint-order=\"stroke\"");

    /// <summary>A soft patch that covers some points: their convex hull, by Andrew's monotone chain, with a margin.</summary>
    public static void Patch(this Svg svg, IEnumerable<(double X, double Y)> points, string colour, double margin)
    {
        (double X, double Y)[] sorted = [.. points.Order()];
        svg.Fill(
            Svg.Through([.. Chain(sorted), .. Chain(sorted.Reverse())]) + "z",
            colour,
            $"stroke=\"{colour}\" stroke-width=\"{2 * margin:0.#}\" stroke-linejoin=\"round\" "
            + "stroke-linecap=\"round\" opacity=\".17\"");

        static List<(double X, double Y)> Chain(IEnumerable<(double X, double Y)> inOrder)
        {
            var chain = new List<(double X, double Y)>();
            foreach (var next in inOrder)
            {
                while (chain is [.., var a, var b] && (b.X - a.X) * (next.Y - a.Y) <= (b.Y - a.Y) * (next.X - a.X))
                {
                    chain.RemoveAt(chain.Count - 1);
                }

                chain.Add(next);
            }

            return chain;
        }
    }
}
