namespace Gaia.Xm.Report;

/// <summary>The magnitudes of a picture's subject over time.</summary>
internal static class LightCurvePanel
{
    private const int MostKeys = 6;
    private const double LeastRangeMag = 1;

    /// <summary>Null where there is no magnitude to show.</summary>
    public static Svg? Draw(Scene scene, string title)
    {
        Outcome[] points =
            [.. scene.LightCurve.Concat(scene.Subject.Transit is { CanBeDrawn: true } transit ? [transit] : [])
                .Where(HasMagnitude)];
        if (points.Length == 0)
        {
            return null;
        }

        var (start, end) = Padded(points.Select(seen => seen.Detection.Time), leastRange: 0.1);
        var (bright, faint) = Padded(points.Select(seen => (double)seen.Detection.Mag), LeastRangeMag);
        var plot = new Plot(
            title, Scale.Time(start, end), Scale.Linear("Magnitude", faint, bright), Plot.AreaWidth, legendLines: 3);

        // Colour tells the sources apart where there are several, as on the sky; else the bands.
        bool bySource = scene.Subject.Sources.Length > 1;
        string[] series = bySource
            ? [.. scene.Sources.Take(scene.Subject.Sources.Length).Select(source => NameOf(source.Index))]
            : [.. points.Select(SeriesOf).Distinct().Order(StringComparer.Ordinal)];
        foreach (var seen in points)
        {
            plot.Svg.Mark(
                At(seen), seen, Palette.Kind(Math.Max(0, Array.IndexOf(series, SeriesOf(seen)))), points.Length > 300 ? 1.7 : 3);
        }

        if (scene.Subject.Transit is { CanBeDrawn: true } asked && HasMagnitude(asked))
        {
            plot.Svg.Ring(At(asked).X, At(asked).Y);
        }

        foreach (var (index, name) in series.Index().Where(entry => entry.Item != "").Take(MostKeys))
        {
            plot.Key(name, (x, y) => plot.Svg.Circle(x, y, 3, Palette.Kind(index)));
        }

        return plot.Svg;

        string NameOf(int source) => Marks.Ending(scene.Sources.FirstOrDefault(known => known.Index == source).Source.SourceId);

        string SeriesOf(Outcome seen) =>
            bySource ? NameOf(seen.Source) : seen.Detection.Band == default ? "" : $"band {seen.Detection.Band}";

        (double X, double Y) At(Outcome seen) => (plot.X(seen.Detection.Time), plot.Y(seen.Detection.Mag));
    }

    private static bool HasMagnitude(Outcome outcome) => Math.Abs(outcome.Detection.Mag) < 1000;

    private static (double Low, double High) Padded(IEnumerable<double> values, double leastRange)
    {
        double[] all = [.. values];
        double middle = (all.Min() + all.Max()) / 2, half = Math.Max(leastRange, 1.1 * (all.Max() - all.Min())) / 2;
        return (middle - half, middle + half);
    }
}
