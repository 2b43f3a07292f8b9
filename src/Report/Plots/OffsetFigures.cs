using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>How far the exposures were moved, which way and when; and the badly shifted ones by name.</summary>
internal static class OffsetFigures
{
    public static void Write(Page page, Offsets offsets)
    {
        page.Element("h3", "Exposures’ offsets");
        page.Paragraph(
            $"Moved with their exposures for matching: {Prose.Count(offsets.MovedDetections, "detection")}, by a median of "
            + $"{Prose.Mas(offsets.MedianMas)}. The exported positions are as they were given. A point is one exposure in one "
            + $"cell of the sky{(offsets.IsThinned ? "; a sample is drawn" : "")}.");
        ExposureOffset[] points = [.. offsets.Sample, .. offsets.Worst];
        var (lengths, unit) = offsets.LengthsMas.AsAngles();
        page.Row(() =>
        {
            page.Figure("Where they lay", title => Directions(title, points));
            page.Figure("Offsets over time", title => OverTime(title, points));
            page.Figure("Sizes of the offsets", title => Charts.Spread(title, lengths, $"Offset ({unit})", "Detections moved"));
            if (offsets.Worst.Length > 0)
            {
                page.Table(
                    offsets.Worst.Length < Offsets.MostNamed ? "Badly shifted exposures" : "The worst shifted exposures",
                    ["MJD", "Band", "East", "North"],
                    offsets.Worst.Select(offset => new[]
                    {
                        $"{offset.Time + MissionTime.MjdAtZero:F5}", $"{offset.Band}", Prose.Mas(offset.EastMas),
                        Prose.Mas(offset.NorthMas),
                    }));
            }
        });
    }

    private static Svg Directions(string title, ExposureOffset[] points)
    {
        double half = 1.1e-3 * Math.Max(0.01, points.Max(point => Math.Max(Math.Abs(point.EastMas), Math.Abs(point.NorthMas))));
        var plot = new Plot(title, Scale.Offset("East", half, -half), Scale.Offset("North", -half, half), Plot.AreaWidth, 1);
        plot.Svg.Stroke(Svg.Segment(plot.X(0), Plot.Top, plot.X(0), plot.Bottom), Palette.Grid);
        return Draw(plot, points, point => (point.EastMas / 1000.0, point.NorthMas / 1000.0));
    }

    private static Svg OverTime(string title, ExposureOffset[] points)
    {
        double start = points.Min(point => point.Time), end = points.Max(point => point.Time);
        double margin = Math.Max(0.05, 0.04 * (end - start)), longest = Math.Max(0.01, points.Max(point => point.LengthMas));
        var plot = new Plot(
            title, Scale.Time(start - margin, end + margin), Scale.Offset("Offset", 0, 1.1e-3 * longest), legendLines: 1);
        return Draw(plot, points, point => (point.Time, point.LengthMas / 1000));
    }

    private static Svg Draw(Plot plot, ExposureOffset[] points, Func<ExposureOffset, (double X, double Y)> place)
    {
        foreach (var point in points)
        {
            Mark(plot.X(place(point).X), plot.Y(place(point).Y), point.IsBad, points.Length > 300 ? 1.5 : 2.5);
        }

        foreach (bool bad in points.Select(point => point.IsBad).Distinct())
        {
            plot.Key(bad ? "badly shifted" : "moved", (x, y) => Mark(x, y, bad, 2.5));
        }

        return plot.Svg;

        void Mark(double x, double y, bool bad, double radius)
        {
            if (bad)
            {
                plot.Svg.Rejected(x, y);
            }
            else
            {
                plot.Svg.Circle(x, y, radius, Palette.Blue);
            }
        }
    }
}
