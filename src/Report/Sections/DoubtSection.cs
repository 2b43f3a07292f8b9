using System.Text.Json.Nodes;
using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>How much of the result is wrong, by its own probabilities; and whether the errors explain the scatter.</summary>
internal sealed class DoubtSection(XmSettings settings) : ISection
{
    private const int PerUnit = 100, LargestUnitWeightError = 100;

    private readonly Chances matches = new(), sources = new(), fastStars = new();
    private readonly Frequencies unitWeightErrors = new();
    private long blends, repeats;

    public string Key => "doubt";

    public string Title => "Doubt";

    public bool IsEmpty => matches.Total == 0;

    private double MedianUnitWeightError =>
        unitWeightErrors.Total > 0 ? (double)unitWeightErrors.Percentile(50) / PerUnit : double.NaN;

    public void Add(in SolvedGroup group)
    {
        var rows = group.Matches;
        for (int row = 0; row < rows.Length; row++)
        {
            matches.Add(rows[row].Probability);
            blends += rows[row].Blended ? 1 : 0;
            repeats += rows[row].LowPriority && Outcome.RepeatsIn(settings, group.MatchedDetections[row]) ? 1 : 0;
        }

        foreach (ref readonly var solved in group.Sources)
        {
            if (solved.Quality.Reliability is >= 0 and var reliability)
            {
                sources.Add(reliability);
                if (MotionSection.MotionOf(solved.Source) > settings.Report.HighMotionMas)
                {
                    fastStars.Add(reliability);
                }
            }

            if (solved.Quality.UnitWeightError is >= 0 and var error)
            {
                unitWeightErrors.Add((int)(PerUnit * Math.Min(error, LargestUnitWeightError)));
            }
        }
    }

    public JsonObject Summary() => new()
    {
        ["doubtful_matches"] = matches.Doubtful,
        ["expected_wrong_matches"] = matches.ExpectedSummary(),
        ["probability"] = matches.Bins.Summary(),
        ["doubtful_sources"] = sources.Doubtful,
        ["expected_false_sources"] = sources.ExpectedSummary(),
        ["reliability"] = sources.Bins.Summary(),
        ["doubtful_fast_stars"] = fastStars.Doubtful,
        ["expected_false_fast_stars"] = fastStars.ExpectedSummary(),
        ["blends"] = blends,
        ["repeats"] = repeats,
        ["median_unit_weight_error"] = Json.Number(MedianUnitWeightError, 2),
        ["unit_weight_error"] = UnitWeightBins().Summary(),
    };

    public void Write(Page page)
    {
        page.Paragraph(
            "A match’s probability is the chance that the detection is its source’s. A source’s reliability is the chance that "
            + "most of its detections are of one real object. Each expected number is a sum of 1 − p, so it is the result’s own "
            + "estimate; “gaia-xm score” checks such estimates against a simulation’s truth.");
        page.Row(() =>
        {
            page.Table(
                "What is likely to be wrong",
                ["", "All", "Under 0.9", "Expected wrong"],
                [Row("Matches", matches), Row("Sources", sources), Row("Fast stars", fastStars)]);
            page.Table("Blends and repeats, which enter no fit", ["", "Matches"],
            [
                ["Blends of two neighbours", $"{Prose.Count(blends)}\n{Prose.Percent(blends, matches.Total)}"],
                ["Repeats within an exposure", $"{Prose.Count(repeats)}\n{Prose.Percent(repeats, matches.Total)}"],
            ]);
        });
        page.Row(() =>
        {
            page.Figure("Probability of the matches", title => Spread(title, matches, "probability", "Matches"));
            page.Figure("Reliability of the sources", title => Spread(title, sources, "reliability", "Sources"));
            if (unitWeightErrors.Total > 0)
            {
                page.Figure(
                    "Scatter over errors",
                    title => Charts.Spread(title, UnitWeightBins(), "unit_weight_error", "Sources"),
                    $"The median is {MedianUnitWeightError:F2}, of {Prose.Count(unitWeightErrors.Total, "source")} with enough "
                    + "detections. It is near 1 where the errors explain the scatter.");
            }
        });

        static string[] Row(string name, Chances chances) =>
        [
            name,
            Prose.Count(chances.Total),
            $"{Prose.Count(chances.Doubtful)}\n{Prose.Percent(chances.Doubtful, chances.Total)}",
            $"{chances.ExpectedFailures:N1}\n{Prose.Percent((long)(1000 * chances.ExpectedFailures), 1000 * chances.Total)}",
        ];

        static Svg Spread(string title, Chances chances, string xLabel, string yLabel) =>
            Charts.Spread(title, chances.Bins, xLabel, yLabel, openEnded: false, log: chances.Bins.SpansDecades);
    }

    /// <summary>To about three times the median: the few sources far beyond would squeeze the rest into a bar or two.</summary>
    private Histogram UnitWeightBins()
    {
        int width = (int)Scale.RoundStep(Math.Max(10, unitWeightErrors.Percentile(50) / 15.0));
        return unitWeightErrors.Binned([.. Enumerable.Range(0, 31).Select(bin => bin * width)]) with { PerUnit = PerUnit };
    }
}
