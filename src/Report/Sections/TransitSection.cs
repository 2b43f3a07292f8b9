using System.Text.Json.Nodes;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Report;

/// <summary>Torra et al. (2021), Sect. 7.2: the share of its earlier transits that each source keeps.</summary>
/// <param name="withSurvival">Whether to give the paper's Table 3.</param>
internal sealed class TransitSection(string previousFolder, string scratchFolder, ReportSettings settings, bool withSurvival)
    : ISection, IDisposable
{
    private readonly Comparison comparison = Comparison.With(previousFolder, scratchFolder, settings.NeighbourhoodArcsec);
    private Retention? retention;

    public string Key => "transit_evolution";

    public string Title => "Transit evolution";

    public bool IsEmpty => false;

    private Retention Retention => retention ??= new(comparison.Traces());

    public void Add(in SolvedGroup group) => comparison.Add(group);

    public void WriteNeighbourhood(string folder, TableFormat format) =>
        NeighbourhoodTable.Write(comparison.Traces(), folder, format);

    public JsonObject Summary()
    {
        var summary = TransitSummary();
        if (withSurvival)
        {
            summary["persisting_by_magnitude"] = Retention.Survival.Summary();
        }

        return summary;
    }

    public void Write(Page page)
    {
        long same = Retention.Percents.Total, gone = Retention.EarlierSources - same;
        string others = gone == 0
            ? ""
            : $"Of the other {Prose.Count(gone)}, {Prose.Count(Retention.SupersededWhole)} passed all their transits to "
                + "one present source. ";
        page.Paragraph(
            $"Of the earlier result’s {Prose.Count(Retention.EarlierSources, "source")} with transits, "
            + $"{Prose.Percent(same, Retention.EarlierSources)} keep their identifier. "
            + $"{others}The neighbourhood table traces every one to the present sources.");
        page.Row(() =>
        {
            if (withSurvival)
            {
                Retention.Survival.Write(page);
            }

            if (same == 0)
            {
                return;
            }

            page.Shares("Sources that keep their identifier", ["Earlier transits kept", "Sources"], same,
            [
                ("All", Retention.Percents.Count(100), "84%"),
                ("All, and gain more", Retention.Gaining, "68%"),
                ("Under half", Retention.Percents.Count(0, 50), "1.55%"),
                ("None", Retention.KeepingNone, "0.95%"),
            ]);
            if (Retention.ByMagnitude.Count > 0)
            {
                page.Figure("Transits kept, by magnitude", title => ByMagnitude(title, page.Magnitude));
            }
        });
        SkyView.Write(
            page, "", ("Sources that keep over 90%", Retention.Faithful), ("Sources that keep under half", Retention.Changed));
    }

    public void Dispose() => comparison.Dispose();

    private JsonObject TransitSummary() => new()
    {
        ["earlier_sources"] = Retention.EarlierSources,
        ["superseded_whole"] = Retention.SupersededWhole,
        ["same_identifier"] = Retention.Percents.Total,
        ["keep_all"] = Retention.Percents.Count(100),
        ["keep_all_and_gain"] = Retention.Gaining,
        ["keep_under_half"] = Retention.Percents.Count(0, 50),
        ["keep_none"] = Retention.KeepingNone,
        ["percent_kept_by_magnitude"] = Json.Array(Retention.ByMagnitude.Select(bin => new JsonObject
        {
            ["magnitude_from"] = bin.Key,
            ["sources"] = bin.Value.Total,
            ["percentile_10"] = bin.Value.Percentile(10),
            ["median"] = bin.Value.Percentile(50),
            ["percentile_90"] = bin.Value.Percentile(90),
        })),
        ["sky_over_90_percent"] = Retention.Faithful.Summary(),
        ["sky_under_half"] = Retention.Changed.Summary(),
    };

    private Svg ByMagnitude(string title, string magnitude)
    {
        var bins = Retention.ByMagnitude;
        var x = Scale.Linear($"Earlier magnitude ({magnitude})", bins.Keys.First(), bins.Keys.Last() + 1, leastStep: 1);
        var plot = new Plot(title, x, Scale.Linear("Transits kept (%)", 0, 105), legendLines: 1);
        foreach (var (from, percents) in bins)
        {
            int low = percents.Percentile(10), high = percents.Percentile(90);
            plot.Bar(
                from, from + 1, low - 0.5, high + 0.5, Palette.Sky,
                $"{low}% to {high}%, of {Prose.Count(percents.Total, "source")}");
            plot.Svg.Circle(plot.X(from + 0.5), plot.Y(percents.Percentile(50)), 3, Palette.Ink);
        }

        plot.Key("median", (atX, atY) => plot.Svg.Circle(atX, atY, 3, Palette.Ink));
        plot.Key("10th to 90th percentile", Palette.Sky);
        return plot.Svg;
    }
}
