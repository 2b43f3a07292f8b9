using System.Text.Json.Nodes;
using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>Torra et al. (2021), Sect. 4: isolated groups and match candidates.</summary>
internal sealed class GroupSection(MatchSettings settings) : ISection
{
    private readonly Frequencies detections = new(), sources = new(), candidates = new(256);
    private long deferred;

    public string Key => "groups";

    public string Title => "Groups";

    public bool IsEmpty => detections.Total == 0;

    public long Cropped { get; private set; }

    public void Add(in SolvedGroup group)
    {
        var header = group.Header;
        if (header.IsGroup)
        {
            detections.Add(header.Matches + header.Rejected);
            sources.Add(header.Candidates);
            deferred += header.Deferrals > 0 ? 1 : 0;
            Cropped += header.Cropped ? 1 : 0;
            foreach (ref readonly var match in group.Matches)
            {
                candidates.Add(match.Candidates);
            }
        }
    }

    public JsonObject Summary() => new()
    {
        ["groups"] = detections.Total,
        ["deferred"] = deferred,
        ["cropped"] = Cropped,
        ["largest"] = detections.Largest,
        ["detections_per_group"] = Sizes(detections, from: 1).Summary(),
        ["candidates_per_group"] = Sizes(sources, from: 0).Summary(),
        ["candidates_per_detection"] = CandidatesPerDetection().Summary(),
    };

    public void Write(Page page)
    {
        page.Paragraph(
            $"Links of up to {Prose.Angle(settings.RadiusArcsec)} made {Prose.Count(detections.Total, "isolated group")}, "
            + $"the largest of {Prose.Count(detections.Largest, "detection")}. "
            + $"Deferred to a coarser cell, for reaching across an edge: {Prose.Count(deferred)}. "
            + $"Cropped to a smaller radius, for their size: {Prose.Count(Cropped)}.");
        page.Row(() =>
        {
            page.Figure(
                "Group sizes", title => Charts.Columns(title, Sizes(detections, from: 1), "Detections in the group", "Groups"));
            if (sources.Largest > 0)
            {
                page.Figure(
                    "Catalogue sources in a group",
                    title => Charts.Columns(title, Sizes(sources, from: 0), "Catalogue sources in the group", "Groups"),
                    $"{Prose.Percent(sources.Count(1, 2), sources.Total)} have just one{page.Edr3("73%")}.");
                page.Figure(
                    "Candidates per detection",
                    title => Charts.Columns(title, CandidatesPerDetection(), "Catalogue sources in reach", "Kept detections"),
                    $"{Prose.Percent(candidates.Count(1, 2), candidates.Total)} have just one{page.Edr3("33%")}.");
            }
        });
    }

    /// <summary>Bins that start at 1, 2, 5, 10, 20 and so on.</summary>
    private static Histogram Sizes(Frequencies frequencies, int from)
    {
        List<int> starts = [from];
        int largest = Math.Max(20, frequencies.Largest);
        for (double start = from + 1; start <= largest; start = Scale.RoundStep(start * 1.5))
        {
            starts.Add((int)start);
        }

        return frequencies.Binned([.. starts]);
    }

    private Histogram CandidatesPerDetection() => candidates.Binned([.. Enumerable.Range(0, 11)]);
}
