using System.Text.Json.Nodes;
using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>Torra et al. (2021), Sect. 7.3: sources of high proper motion.</summary>
internal sealed class MotionSection(ReportSettings settings) : ISection
{
    private const int MostListed = 20;

    private readonly MagnitudeTable origins = new([13, 18], ResultWords.Statuses);
    private readonly Frequencies transits = new();
    private readonly List<SolvedSource> negative = [];
    private bool anySource;

    public string Key => "high_proper_motion";

    public string Title => "High proper motion";

    public bool IsEmpty => !anySource;

    public long NegativeParallaxes { get; private set; }

    /// <summary>Mas a year; NaN where there is none.</summary>
    public static double MotionOf(in Source source) => Math.Sqrt(source.PmRa * source.PmRa + source.PmDec * source.PmDec);

    public void Add(in SolvedGroup group)
    {
        foreach (ref readonly var solved in group.Sources)
        {
            anySource = true;
            if (MotionOf(solved.Source) > settings.HighMotionMas)
            {
                origins.Add(solved.Source.Mag, (int)solved.Status);
                transits.Add(solved.MatchedTransits);
                bool isNegative = solved.Source.Parallax < -settings.NegativeParallaxErrors * solved.Source.ParallaxError;
                NegativeParallaxes += isNegative ? 1 : 0;
                if (isNegative && negative.Count < MostListed)
                {
                    negative.Add(solved);
                }
            }
        }
    }

    public JsonObject Summary() => new()
    {
        ["sources"] = origins.Total,
        ["origin_by_magnitude"] = origins.Summary(),
        ["transits_per_source"] = transits.EvenBins(reachAtLeast: 10).Summary(),
        ["negative_parallax"] = NegativeParallaxes,
        ["negative_parallax_sources"] = Json.Array(negative.Select(solved => new JsonObject
        {
            ["source_id"] = $"{solved.Source.SourceId}",
            ["motion"] = Json.Number(MotionOf(solved.Source), 1),
            ["parallax"] = Json.Number(solved.Source.Parallax, 1),
            ["parallax_error"] = Json.Number(solved.Source.ParallaxError, 1),
            ["matched_transits"] = solved.MatchedTransits,
        })),
    };

    public void Write(Page page)
    {
        if (origins.Total == 0)
        {
            page.Paragraph($"No source moves more than {settings.HighMotionMas} mas a year.");
            return;
        }

        page.Paragraph(
            $"Moving more than {settings.HighMotionMas} mas a year: {Prose.Count(origins.Total, "source")}. With a parallax more "
            + $"than {settings.NegativeParallaxErrors} errors below zero, the mark of a false chain of detections: "
            + $"{Prose.Count(NegativeParallaxes)}{page.Edr3("0")}.");
        page.Row(() =>
        {
            origins.Write(page, "By origin and magnitude", EvolutionSection.Origins, [90.6, 1.1, 8.3, double.NaN]);
            page.Figure(
                "Their transits",
                title => Charts.Spread(title, transits.EvenBins(reachAtLeast: 10), "Matched transits", "Sources"),
                $"The median is {Prose.Count(transits.Percentile(50))}. Those with very few may be chance alignments.");
            if (negative.Count > 0)
            {
                string caption = NegativeParallaxes > MostListed
                    ? $"The first {MostListed} with a negative parallax"
                    : "With a negative parallax";
                page.Table(caption, ["Source", "Motion (mas/yr)", "Parallax (mas)", "Transits"], negative.Select(solved => new[]
                {
                    $"{solved.Source.SourceId}",
                    $"{MotionOf(solved.Source):F0}",
                    Prose.Signed($"{solved.Source.Parallax:F0} ± {solved.Source.ParallaxError:F0}"),
                    Prose.Count(solved.MatchedTransits),
                }));
            }
        });
    }
}
