using System.Text.Json.Nodes;
using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>The most interesting groups. Each is copied as it passes, if it beats the best so far.</summary>
internal sealed class GallerySection(XmSettings settings) : ISection
{
    private const int FewestTransits = 8;
    private const double CloseUpArcsec = 0.4, LeastScatterMag = 0.5, LeastReliability = 0.9;

    private readonly Exhibit mover = new("fastest_mover", "The fastest mover", CloseUpArcsec);
    private readonly Exhibit merge = new("merge", "A merge", CloseUpArcsec), split = new("split", "A split", CloseUpArcsec);
    private readonly Exhibit variable = new("variable", "A variable", CloseUpArcsec) { Score = LeastScatterMag };
    private readonly Exhibit crowd = new("most_crowded", "The most crowded group", double.PositiveInfinity) { Score = 1 };

    private readonly Exhibit sparse = new("sparse_mover", "A fast star seen only a few times", CloseUpArcsec)
    {
        Score = settings.Report.HighMotionMas,
    };

    public string Key => "gallery";

    public string Title => "Gallery";

    public bool IsEmpty => !Found.Any();

    private IEnumerable<Exhibit> Found =>
        new[] { mover, merge, split, variable, crowd, sparse }.Where(exhibit => exhibit.Explanation is not null);

    public void Add(in SolvedGroup group)
    {
        var detections = group.MatchedDetections;
        var matches = group.Matches;
        (double Score, long SourceId) fastest = default, merged = default, parted = default, varied = default, richest = default;
        (double Score, long SourceId) glimpsed = default;
        foreach (ref readonly var solved in group.Sources)
        {
            var (id, transits) = (solved.Source.SourceId, solved.MatchedTransits);
            double motion = solved.Source.HasMotion ? MotionSection.MotionOf(solved.Source) : 0;
            Keep(ref fastest, transits >= FewestTransits ? motion : 0, id);
            Keep(ref glimpsed, transits < FewestTransits && solved.Quality.Reliability >= LeastReliability ? motion : 0, id);
            Keep(ref varied, Scatter(detections[..transits], matches), id);
            Keep(ref richest, transits, id);

            // The fragments of a fast star make the best picture of a merge.
            Keep(ref merged, solved.Status == SourceStatus.Merged ? transits + motion : 0, id);
            Keep(ref parted, solved.Status == SourceStatus.Split ? transits : 0, id);
            detections = detections[transits..];
            matches = matches[transits..];
        }

        Offer(mover, fastest, group);
        Offer(sparse, glimpsed, group);
        Offer(merge, merged, group);
        Offer(variable, varied, group);
        Offer(crowd, (group.Header.Sources, richest.SourceId), group);
        if (parted.Score > split.Score)
        {
            long parent = group.Lineage.ToArray().First(row => row.NewSourceId == parted.SourceId).OldSourceId;
            Offer(split, (parted.Score, parent), group);
        }

        static void Keep(ref (double Score, long SourceId) best, double score, long id) =>
            best = score > best.Score ? (score, id) : best;
    }

    public JsonObject Summary() =>
        new(Found.Select(exhibit => KeyValuePair.Create(exhibit.Key, (JsonNode?)$"{exhibit.SourceId}")));

    public void UseNames(Naming naming) => Found.ToList().ForEach(exhibit => exhibit.Explanation!.UseNames(naming));

    public void Write(Page page)
    {
        page.Paragraph("Labels give the last digits of an identifier. “gaia-xm explain” draws any other group.");
        foreach (var exhibit in Found)
        {
            page.Element("h3", exhibit.Title);
            page.Paragraph(exhibit.Explanation!.Words);
            page.Row(() => exhibit.Explanation.Panels().ForEach(panel => page.Figure(panel.Caption, _ => panel.Drawing)));
        }
    }

    /// <summary>
    /// The standard deviation of the magnitudes in the first detection's band, less any that may be a neighbour's; 0 if
    /// few.
    /// </summary>
    private static double Scatter(ReadOnlySpan<Detection> detections, ReadOnlySpan<Match> matches)
    {
        double count = 0, sum = 0, squares = 0;
        for (int i = 0; i < detections.Length; i++)
        {
            double mag = detections[i].Mag;
            if (detections[i].Band == detections[0].Band && !double.IsNaN(mag)
                && matches[i] is { LowPriority: false, Ambiguous: 0 })
            {
                (count, sum, squares) = (count + 1, sum + mag, squares + mag * mag);
            }
        }

        return count < FewestTransits ? 0 : Math.Sqrt(Math.Max(0, squares - sum * sum / count) / (count - 1));
    }

    private void Offer(Exhibit exhibit, (double Score, long SourceId) entry, in SolvedGroup group)
    {
        if (entry.Score > exhibit.Score)
        {
            (exhibit.Score, exhibit.SourceId) = entry;
            exhibit.Explanation =
                Explanation.OfSource(group, entry.SourceId, settings, exhibit.MarginArcsec * ErrorScale.Of(settings));
        }
    }

    private sealed record Exhibit(string Key, string Title, double MarginArcsec)
    {
        public double Score { get; set; }

        public long SourceId { get; set; }

        public Explanation? Explanation { get; set; }
    }
}
