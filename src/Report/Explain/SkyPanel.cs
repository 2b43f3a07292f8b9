using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>One view of a group on the sky, before or after the cross-match, as in the figures of Torra et al. (2021).</summary>
internal sealed class SkyPanel
{
    private const int MostLabels = 8, MostLinksEach = 5, LegendLines = 3;
    private const string Wash = "#f5f7fa";

    private readonly Scene scene;
    private readonly Plot plot;
    private readonly Svg svg;
    private readonly double dot;
    private readonly List<(double X, double Y)> labels = [];

    private SkyPanel(Scene scene, string title)
    {
        this.scene = scene;
        double half = scene.HalfArcsec;
        plot = new(
            title, Scale.Offset("East", half, -half), Scale.Offset("North", -half, half), Plot.AreaWidth, LegendLines, Wash);
        svg = plot.Svg;
        dot = scene.Outcomes.Length > 300 ? 1.7 : 3;
    }

    public static Svg Before(Scene scene, string title) => new SkyPanel(scene, title).DrawBefore();

    public static Svg After(Scene scene, string title) => new SkyPanel(scene, title).DrawAfter();

    /// <summary>The light end of the ramp is left out, as it would fade into the paper.</summary>
    private static string TimeColour(double share) => Palette.Ramp(0.88 * share);

    private Svg DrawBefore()
    {
        // In a wide view a star's detections are one dot, which its catalogue source must not cover.
        bool unlinked = false, isWide = scene.Candidates.Length > MostLabels;
        plot.Clipped(() =>
        {
            bool[] linked = DrawLinks();
            DrawCatalogue(isWide ? scene.Candidates : []);
            foreach (var (outcome, hasLink) in scene.Outcomes.Zip(linked))
            {
                var (x, y) = At(outcome.Detection.Direction);
                string colour = TimeColour((outcome.Detection.Time - scene.Start) / Math.Max(1e-9, scene.End - scene.Start));
                bool hollow = !hasLink && scene.Candidates.Length > 0;
                svg.Circle(x, y, hollow ? dot - 0.3 : dot, hollow ? "none" : colour, hollow ? colour : null);
                unlinked |= hollow;
            }

            DrawCatalogue(isWide ? [] : scene.Candidates);
            RingTransit();
        });
        if (scene.Outcomes.Length > 0)
        {
            plot.Key(When(scene.Start), When(scene.End), [.. Enumerable.Range(0, 24).Select(step => TimeColour(step / 23.0))]);
            plot.Key("detection", (x, y) => svg.Circle(x, y, 3, TimeColour(0.5)));
        }

        KeyIf(scene.Candidates.Length > 0, "catalogue source", (x, y) => svg.Catalogue(x, y + 1, 6));
        KeyIf(
            scene.Candidates.Length > 0 && scene.Outcomes.Length > 0,
            "link",
            (x, y) => svg.Stroke(Svg.Segment(x - 7, y, x + 7, y), Palette.Muted, 1, Svg.Dashed));
        KeyIf(
            unlinked,
            $"no source within {Prose.Angle(scene.Settings.Resolver.LinkRadiusArcsec)}",
            (x, y) => svg.Circle(x, y, 2.7, "none", TimeColour(0.5)));
        return svg;

        string When(double time) =>
            scene.End - scene.Start > 100 ? $"{MissionTime.ToJulianYear(time):F1}" : $"MJD {time + MissionTime.MjdAtZero:F1}";
    }

    private Svg DrawAfter()
    {
        var clusters = scene.Outcomes.ToLookup(outcome => outcome.Source);
        var colours = scene.Sources.Index().ToDictionary(entry => entry.Item.Index, entry => Palette.Kind(entry.Index));
        var shown = scene.Sources.Where(source => clusters.Contains(source.Index)).ToList();
        plot.Clipped(() =>
        {
            shown.ForEach(source =>
                svg.Patch(clusters[source.Index].Select(seen => At(seen.Detection.Direction)), colours[source.Index], 2.6 * dot));
            foreach (var outcome in scene.Outcomes.OrderBy(seen => seen.IsRejected || seen.Match.LowPriority))
            {
                svg.Mark(
                    At(outcome.Detection.Direction), outcome, colours.GetValueOrDefault(outcome.Source, Palette.Axis), dot);
            }

            foreach (var (index, source) in shown)
            {
                var cluster = clusters[index];
                DrawTrack(source, cluster.First().Detection.Time, cluster.Last().Detection.Time, Palette.Ink, 1.3);
                if (shown.Count <= MostLabels || scene.Subject.Sources.Contains(index) || index == scene.Subject.Rival?.Source)
                {
                    var top = clusters[index].Select(seen => At(seen.Detection.Direction)).MinBy(at => at.Y);
                    Label(top.X, top.Y - 11, source.SourceId);
                }
            }

            if (scene.Subject.Rival is { } rival)
            {
                svg.Rival(At(rival.Of.Detection.Direction), At(rival.Place));
            }

            RingTransit();
        });
        KeyIf(shown.Count > 0, "cluster", (x, y) =>
        {
            svg.Patch([(x, y)], Palette.Blue, 7);
            svg.Circle(x, y, 3, Palette.Blue);
        });
        KeyIf(shown.Count > 0, "source’s track", (x, y) => svg.Stroke(Svg.Segment(x - 6, y, x + 6, y), Palette.Ink, 1.3));
        KeyIf(scene.Outcomes.Any(seen => seen.IsRejected), "rejected", (x, y) => svg.Rejected(x, y));
        KeyIf(scene.Outcomes.Any(seen => seen.Match.LowPriority), "low priority", (x, y) => svg.LowPriority(x, y));
        KeyIf(scene.Outcomes.Any(seen => seen.Match.Blended), "blend", (x, y) => svg.Blend(x, y, Palette.Blue));
        KeyIf(scene.Subject.Rival is not null, "rival", (x, y) => svg.Rival((x - 7, y), (x + 4, y)));
        KeyIf(scene.Subject.Transit is not null, "this transit", svg.Ring);
        return svg;
    }

    /// <summary>
    /// Joins each detection to the catalogue sources within the resolver's radius at its time, and says which had any.
    /// </summary>
    private bool[] DrawLinks()
    {
        var tracks = Array.ConvertAll(scene.Candidates, source => new Track(source));
        var path = new StringBuilder();
        bool[] linked = new bool[scene.Outcomes.Length];
        foreach (var (row, outcome) in scene.Outcomes.Index())
        {
            var seen = outcome.Detection.Direction;
            foreach (var source in tracks.Select(track => track.At(outcome.Detection.Time, scene.Settings.Survey.Observer))
                .Where(source => source.ArcsecTo(seen) < scene.Settings.Resolver.LinkRadiusArcsec).Take(MostLinksEach))
            {
                path.Append(Svg.Through([At(seen), At(source)]));
                linked[row] = true;
            }
        }

        svg.Stroke(path.ToString(), Palette.Axis, 0.5, Svg.Dashed);
        return linked;
    }

    private void DrawCatalogue(Source[] sources)
    {
        foreach (var source in sources)
        {
            var (x, y) = At(scene.PlaceOf(source));
            DrawTrack(source, scene.Start, scene.End, Palette.Muted, 1);
            svg.Catalogue(x, y, scene.Candidates.Length > 60 ? 5 : 7);
            if (y < plot.Bottom && x >= Plot.Left && x <= Plot.Left + Plot.AreaWidth
                && (scene.Candidates.Length <= MostLabels || source.SourceId == scene.Subject.Candidate?.SourceId))
            {
                Label(x, y + 18, source.SourceId);
            }
        }
    }

    /// <summary>With its parallax loops, in as many steps as show. A track too short to see is a dot.</summary>
    private void DrawTrack(Source source, double start, double end, string colour, double thickness)
    {
        var track = new Track(source);
        double pixelsPerMas = Plot.AreaWidth / (2000 * scene.HalfArcsec);
        int steps = Math.Abs(source.Parallax) * pixelsPerMas > 0.5 && scene.Sources.Length <= 40
            ? (int)Math.Clamp((end - start) / 12, 1, 300)
            : 1;
        var points = Enumerable.Range(0, steps + 1)
            .Select(step => At(track.At(start + (end - start) * step / steps, scene.Settings.Survey.Observer))).ToList();
        bool isDot = points.All(point => Math.Abs(point.X - points[0].X) + Math.Abs(point.Y - points[0].Y) < 3);
        svg.Stroke(Svg.Through(points), colour, isDot ? 2.4 * thickness : thickness);
    }

    /// <summary>Kept inside the plot, and left out where it would cover an earlier one.</summary>
    private void Label(double x, double y, long id)
    {
        const double Width = 46, Height = 12;
        x = Math.Clamp(x, Plot.Left + Width / 2, Plot.Left + Plot.AreaWidth - Width / 2);
        if (labels.All(other => Math.Abs(other.X - x) > Width || Math.Abs(other.Y - y) > Height))
        {
            labels.Add((x, y));
            svg.Label(x, y, id);
        }
    }

    private void RingTransit()
    {
        if (scene.Subject.Transit is { } transit)
        {
            svg.Ring(At(transit.Detection.Direction).X, At(transit.Detection.Direction).Y);
        }
    }

    private void KeyIf(bool shown, string text, Action<double, double> symbol)
    {
        if (shown)
        {
            plot.Key(text, symbol);
        }
    }

    private (double X, double Y) At(Vector3D direction) =>
        (plot.X(scene.Project(direction).East), plot.Y(scene.Project(direction).North));
}
