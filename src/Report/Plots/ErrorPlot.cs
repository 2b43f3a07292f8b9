using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>The measured errors of one kind of row against what the rows say, with the law that was learnt.</summary>
internal static class ErrorPlot
{
    public static Svg Draw(string title, ErrorBin[] kind)
    {
        ErrorBin[] bins = [.. kind.OrderBy(bin => bin.Value)];
        var (from, first, last) = (bins[0].From, bins[0].Value, bins[^1].Value);
        bool stated = from == ErrorBasis.Stated;
        float[] errors = [.. bins.SelectMany(bin => new[] { bin.MeasuredMas, bin.LawMas, stated ? bin.StatedMas : bin.LawMas })];
        var x = from == ErrorBasis.Mag
            ? Scale.Linear("Magnitude", first - 0.5, last + 0.5)
            : Scale.Log(stated ? "Stated error (mas)" : "Magnitude’s error", first, last);
        var plot = new Plot(title, x, Scale.Log("Measured error (mas)", errors.Min(), errors.Max()), legendLines: 1);
        plot.Key("measured", (atX, atY) => plot.Svg.Circle(atX, atY, 3, Palette.Blue));
        Line("learnt law", bin => bin.LawMas, Palette.Vermilion, "");
        if (stated)
        {
            Line("as stated", bin => bin.StatedMas, Palette.Muted, Svg.Dashed);
        }

        foreach (var bin in bins)
        {
            plot.Svg.Circle(plot.X(bin.Value), plot.Y(bin.MeasuredMas), 3, Palette.Blue);
        }

        return plot.Svg;

        void Line(string name, Func<ErrorBin, double> error, string colour, string style)
        {
            // Where every row says the same, the line has no length of its own.
            (double X, double Y)[] points = [.. bins.Select(bin => (plot.X(bin.Value), plot.Y(error(bin))))];
            var path = first < last ? points : [(points[0].X - 20, points[0].Y), (points[0].X + 20, points[0].Y)];
            plot.Svg.Stroke(Svg.Through(path), colour, 1.5, style);
            plot.Key(name, (atX, atY) => plot.Svg.Stroke(Svg.Segment(atX - 7, atY, atX + 7, atY), colour, 1.5, style));
        }
    }
}
