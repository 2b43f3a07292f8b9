namespace Gaia.Xm.Report;

/// <summary>How often matches are right, against how often they claim to be.</summary>
internal static class CalibrationPlot
{
    public static Svg Draw(string title, IReadOnlyList<JudgedBin> bins)
    {
        var plot = new Plot(
            title, Scale.Linear("Probability claimed", -0.03, 1.03), Scale.Linear("Share that is right", -0.03, 1.03),
            Plot.AreaWidth, legendLines: 1);
        var svg = plot.Svg;
        svg.Stroke(Svg.Segment(plot.X(0), plot.Y(0), plot.X(1), plot.Y(1)), Palette.Muted, 1, Svg.Dashed);
        foreach (var bin in bins)
        {
            var (x, (low, high)) = (plot.X(bin.Claimed), Wilson(bin.Right, bin.Matches));
            svg.Stroke(Svg.Segment(x, plot.Y(low), x, plot.Y(high)), Palette.Sky, 2);
            svg.Circle(x, plot.Y(bin.Right), 3.5, Palette.Blue);
        }

        plot.Key("matches, with 68% range", (x, y) => svg.Circle(x, y, 3.5, Palette.Blue));
        plot.Key("as claimed", (x, y) => svg.Stroke(Svg.Segment(x - 7, y, x + 7, y), Palette.Muted, 1, Svg.Dashed));
        return svg;
    }

    /// <summary>Wilson's interval of one standard error, which keeps a width where all or none are right.</summary>
    private static (double Low, double High) Wilson(double share, long count)
    {
        double middle = (count * share + 0.5) / (count + 1), half = Math.Sqrt(count * share * (1 - share) + 0.25) / (count + 1);
        return (middle - half, middle + half);
    }
}
