using System.Text.Json.Nodes;
using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>Torra et al. (2021), Sect. 3: rejections by category, and over time.</summary>
internal sealed class RejectionSection : ISection
{
    /// <summary>The paper's table of categories over its 77 808 million detections, by <see cref="RejectReason"/>.</summary>
    private static readonly string[] Edr3 = ["", "10.5%", "0.2%", "<0.1%", "<0.1%", "<0.1%", "5.2%", "0.2%", "", "", "", ""];

    private static readonly string[] Names =
    [
        "", "Bright source", "Very bright source", "Phantom", "Cosmic ray", "Planet", "Odd window profile", "Attitude",
        "Lone detection", "Invalid row", "Non-detection", "Unsolved group",
    ];

    private readonly long[] byReason = new long[ResultWords.Reasons.Length];
    private readonly Timeline timeline = new();

    public string Key => "rejections";

    public string Title => "Rejections";

    public bool IsEmpty => Detections == 0;

    public long Kept { get; private set; }

    public long Rejected => byReason.Sum();

    public long Invalid => byReason[(int)RejectReason.Invalid];

    public long NonDetections => byReason[(int)RejectReason.NonDetection];

    public long Detections => Kept + Rejected;

    public void Add(in SolvedGroup group)
    {
        Kept += group.Header.Matches;
        timeline.AddKept(group.MatchedDetections);
        timeline.AddRejected(group.RejectedDetections);
        foreach (var rejection in group.Rejected)
        {
            byReason[(int)rejection.Reason]++;
        }
    }

    public JsonObject Summary() => new()
    {
        ["detections"] = Detections,
        ["kept"] = Kept,
        ["rejected"] = Rejected,
        ["by_reason"] = Json.Object(ResultWords.Reasons.Zip(byReason).Skip(1)),
        ["over_time"] = timeline.IsEmpty ? null : new JsonObject
        {
            ["start"] = timeline.Start,
            ["bin_days"] = timeline.BinDays,
            ["kept"] = Json.Array(timeline.Counts.Select(bin => (JsonNode)bin.Kept)),
            ["rejected"] = Json.Array(timeline.Counts.Select(bin => (JsonNode)bin.Rejected)),
        },
    };

    public void Write(Page page)
    {
        page.Paragraph(Rejected == 0
            ? "No detection was rejected."
            : $"Rejected as spurious or unusable: {Prose.Count(Rejected)} of {Prose.Count(Detections, "detection")}."
                + (NonDetections > 0 ? $" Of those, {Prose.Count(NonDetections)} are upper limits, with no position." : ""));
        page.Row(() =>
        {
            if (Rejected > 0)
            {
                var rows = Names.Zip(byReason, Edr3).Where(row => row.Second > 0 || (page.IsGaia && row.Third != ""));
                page.Shares("By category", ["Reason", "Detections"], Detections, rows.Append(("All", Rejected, "16.1%")));
            }

            if (!timeline.IsEmpty)
            {
                page.Figure("Detections over time", CountsOverTime);
            }

            if (timeline.Counts.Any(bin => bin.Rejected > 0))
            {
                page.Figure("Share rejected over time", ShareOverTime);
            }
        });
    }

    private Scale TimeScale() => Scale.Time(timeline.Start, TimeOf(timeline.Counts.Length));

    private double TimeOf(int bin) => timeline.Start + bin * timeline.BinDays;

    private Svg CountsOverTime(string title)
    {
        var bins = timeline.Counts;
        string width = timeline.BinDays >= 1
            ? Prose.Count((long)timeline.BinDays, "day")
            : $"{timeline.BinDays * 1440:0.#} minutes";
        var plot = new Plot(
            title, TimeScale(), Scale.Counts($"Detections in {width}", bins.Max(bin => bin.Kept + bin.Rejected)), legendLines: 1);
        foreach (var (bin, (kept, rejected)) in bins.Index())
        {
            plot.Bar(TimeOf(bin), TimeOf(bin + 1), 0, kept, Palette.Blue, $"{Prose.Count(kept)} kept");
            plot.Bar(TimeOf(bin), TimeOf(bin + 1), kept, kept + rejected, Palette.Orange, $"{Prose.Count(rejected)} rejected");
        }

        plot.Key("kept", Palette.Blue);
        plot.Key("rejected", Palette.Orange);
        return plot.Svg;
    }

    private Svg ShareOverTime(string title)
    {
        double[] percents = [.. timeline.Counts.Select(bin => 100.0 * bin.Rejected / Math.Max(1, bin.Kept + bin.Rejected))];
        var plot = new Plot(title, TimeScale(), Scale.Linear("Rejected (%)", 0, Math.Max(1, percents.Max() * 1.05)));
        foreach (var (bin, percent) in percents.Index())
        {
            plot.Bar(TimeOf(bin), TimeOf(bin + 1), 0, percent, Palette.Orange, $"{percent:0.##}%");
        }

        return plot.Svg;
    }
}
