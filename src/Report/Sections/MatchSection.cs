using System.Text.Json.Nodes;
using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>Torra et al. (2021), Sects. 7.1 and 7.2: transits per source, match distance, ambiguity, and close pairs.</summary>
internal sealed class MatchSection(XmSettings settings, Findings? findings) : ISection
{
    private const int PaperNearMas = 200, PairBins = 30;

    /// <summary>Where matches are nearer than this, whole mas are too coarse to plot.</summary>
    private const int FineMas = 50;

    private readonly Frequencies transits = new(), distancesMas = new(), fineCentiMas = new(), rivals = new(256);
    private readonly ClosePairs pairs = new(settings.Resolver.AmbiguityRadiusArcsec);
    private long lowPriority;

    public string Key => "matches";

    public string Title => "Matches";

    public bool IsEmpty => transits.Total == 0;

    /// <summary>The paper's 200 mas for Gaia, and for another survey as much in proportion to its errors.</summary>
    public double NearMas { get; } = findings is null or { Profiles: ["gaia", ..] }
        ? PaperNearMas
        : Rounding.TwoDigits(PaperNearMas * ErrorScale.Of(settings));

    public long Near => IsFine ? fineCentiMas.Count(0, (int)Math.Round(100 * NearMas)) : distancesMas.Count(0, (int)NearMas);

    public long Under200Mas => distancesMas.Count(0, PaperNearMas);

    public long Unambiguous => rivals.Count(0, 1);

    public long SingleTransit => transits.Count(1, 2);

    private bool IsFine => NearMas < FineMas;

    public void Add(in SolvedGroup group)
    {
        foreach (ref readonly var solved in group.Sources)
        {
            transits.Add(solved.MatchedTransits);
        }

        foreach (ref readonly var match in group.Matches)
        {
            distancesMas.Add(match.DistanceCentiMas / 100);
            if (IsFine)
            {
                fineCentiMas.Add(match.DistanceCentiMas);
            }

            rivals.Add(match.Ambiguous);
            lowPriority += match.LowPriority ? 1 : 0;
        }

        pairs.Add(group.Sources);
    }

    public JsonObject Summary()
    {
        var summary = new JsonObject
        {
            ["low_priority"] = lowPriority,
            ["median_transits"] = transits.Percentile(50),
            ["transits_per_source"] = TransitBins().Summary(),
            ["under_200_mas"] = Under200Mas,
            ["distance_mas"] = DistanceBins().Summary(),
            ["ambiguous"] = rivals.Binned([0, 1, 2]).Summary(),
            ["close_pairs"] = pairs.SeparationsMas.Total,
            ["close_pair_separation_mas"] = SeparationBins().Summary(),
        };
        if (findings is not null)
        {
            (summary["near_mas"], summary["near"]) = (NearMas, Near);
            summary["fine_distance_mas"] = IsFine ? FineBins().Summary() : null;
        }

        return summary;
    }

    public void Write(Page page)
    {
        long matches = rivals.Total;
        string radius = Prose.Angle(settings.Resolver.AmbiguityRadiusArcsec);
        string doubles = lowPriority == 0
            ? ""
            : $", with {Prose.Count(lowPriority)} of low priority, "
                + (settings.Doubles.Enabled ? "the fainter halves of double detections" : "repeats within an exposure");
        var (distances, distanceUnit) = (IsFine ? FineBins() : DistanceBins()).AsAngles();
        var (separations, separationUnit) = SeparationBinsInReach().AsAngles();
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
                title => Charts.Spread(title, distances, $"From the propagated source ({distanceUnit})", "Matches"),
                $"Half are under {Under(50)}, and 90% under {Under(90)}{page.Edr3("200")}.");
            if (pairs.SeparationsMas.Total > 0)
            {
                page.Figure(
                    "Close pairs",
                    title => Charts.Spread(
                        title, separations, $"Separation ({separationUnit})", "Pairs of sources", openEnded: false),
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
            page.Note($"There are no close pairs: no two sources are within {radius} of each other.");
        }
    }

    private Histogram TransitBins() => transits.EvenBins(reachAtLeast: 10);

    private Histogram DistanceBins() => distancesMas.EvenBins(reachAtLeast: 10);

    private Histogram FineBins() => fineCentiMas.EvenBins(reachAtLeast: 10) with { PerUnit = 100 };

    private string Under(int percent) =>
        Prose.Mas(IsFine ? (fineCentiMas.Percentile(percent) + 1) / 100.0 : distancesMas.Percentile(percent) + 1);

    /// <summary>Bins of whole mas may reach well beyond a small radius, where no pair is counted.</summary>
    private Histogram SeparationBinsInReach()
    {
        int[] starts = SeparationBins().Starts;
        int inReach = starts.Count(start => start < 1000 * settings.Resolver.AmbiguityRadiusArcsec);
        return pairs.SeparationsMas.Binned(starts[..Math.Max(2, inReach)]);
    }

    private Histogram SeparationBins()
    {
        int width = (int)Math.Max(1, Math.Ceiling(settings.Resolver.AmbiguityRadiusArcsec * 1000 / PairBins));
        return pairs.SeparationsMas.Binned([.. Enumerable.Range(0, PairBins).Select(bin => bin * width)]);
    }
}
