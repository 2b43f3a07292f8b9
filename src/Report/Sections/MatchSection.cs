using System.Text.Json.Nodes;
using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>Torra et al. (2021), Sects. 7.1 and 7.2: transits per source, match distance, ambiguity, and close pairs.</summary>
internal sealed class MatchSection(ResolverSettings settings) : ISection
{
    private const int NearMas = 200, PairBins = 30;

    private readonly Tally transits = new(), distancesMas = new(), rivals = new(256);
    private readonly ClosePairs pairs = new(settings.AmbiguityRadiusArcsec);
    private long lowPriority;

    public string Key => "matches";

    public string Title => "Matches";

    public bool IsEmpty => transits.Total == 0;

    public long Near => distancesMas.Count(0, NearMas);

    public long Unambiguous => rivals.Count(0, 1);

    public long SingleTransit => transits.Count(1, 2);

    public void Add(in SolvedGroup group)
    {
        foreach (ref readonly var solved in group.Sources)
        {
            transits.Add(solved.MatchedTransits);
        }

        foreach (ref readonly var match in group.Matches)
        {
            distancesMas.Add(match.DistanceCentiMas / 100);
            rivals.Add(match.Ambiguous);
            lowPriority += match.LowPriority ? 1 : 0;
        }

        pairs.Add(group.Sources);
    }

    public JsonObject Summary() => new()
    {
        ["low_priority"] = lowPriority,
        ["median_transits"] = transits.Percentile(50),
        ["transits_per_source"] = TransitBins().Summary(),
        ["under_200_mas"] = Near,
        ["distance_mas"] = DistanceBins().Summary(),
        ["ambiguous"] = rivals.Binned([0, 1, 2]).Summary(),
        ["close_pairs"] = pairs.SeparationsMas.Total,
        ["close_pair_separation_mas"] = SeparationBins().Summary(),
    };

    public void Write(Page page)
    {
        long matches = rivals.Total;
        string radius = Prose.Angle(settings.AmbiguityRadiusArcsec);
        string doubles = lowPriority == 0
            ? ""
            : $", with {Prose.Count(lowPriority)} of low priority, the fainter halves of double detections";
        page.Paragraph(
            $"Matched to a source: {Prose.Count(matches, "detection")}{doubles}. "
            + $"A match is ambiguous when another source is within {radius} of its detection.");
        page.Row(() =>
        {
            page.Figure(
                "Transits per source",
                title => Charts.Spread(title, TransitBins(), "Matched transits", "Sources"),
                $"The median is {Prose.Count(transits.Percentile(50))}; "
                + $"{Prose.Percent(SingleTransit, transits.Total)} have only one.");
            page.Figure(
                "Match distance",
                title => Charts.Spread(title, DistanceBins(), "From the propagated source (mas)", "Matches"),
                $"Half are under {distancesMas.Percentile(50) + 1} mas, and 90% under {distancesMas.Percentile(90) + 1} "
                + $"mas{page.Edr3("200")}.");
            if (pairs.SeparationsMas.Total > 0)
            {
                page.Figure(
                    "Close pairs",
                    title => Charts.Spread(title, SeparationBins(), "Separation (mas)", "Pairs of sources", openEnded: false),
                    $"{Prose.Count(pairs.SeparationsMas.Total, "pair")} under {radius}. A pile-up near zero would "
                    + "mean stars cut in two.");
            }

            page.Shares(
                "Ambiguity",
                ["Other sources near", "Matches"],
                matches,
                [("None", Unambiguous, "86.3%"), ("One", rivals.Count(1, 2), "11.9%"), ("More", rivals.Count(2), "1.8%")]);
        });
        if (pairs.SeparationsMas.Total == 0)
        {
            page.Element("p", $"There are no close pairs: no two sources are within {radius} of each other.", "class=\"note\"");
        }
    }

    private Histogram TransitBins() => transits.EvenBins(reachAtLeast: 10);

    private Histogram DistanceBins() => distancesMas.EvenBins(reachAtLeast: 10);

    private Histogram SeparationBins()
    {
        int width = (int)Math.Max(1, Math.Ceiling(settings.AmbiguityRadiusArcsec * 1000 / PairBins));
        return pairs.SeparationsMas.Binned([.. Enumerable.Range(0, PairBins).Select(bin => bin * width)]);
    }
}
