using System.Text.Json.Nodes;
using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>Where the kept and the rejected detections lie, and the new sources.</summary>
internal sealed class SkySection : ISection
{
    private readonly SkyCounts kept = new(), rejected = new(), created = new();

    public string Key => "sky";

    public string Title => "On the sky";

    public bool IsEmpty => kept.Total + rejected.Total == 0;

    public void Add(in SolvedGroup group)
    {
        foreach (ref readonly var solved in group.Sources)
        {
            kept.Add(solved.Source.Ra, solved.Source.Dec, solved.MatchedTransits);
            if (solved.Status != SourceStatus.Persisting)
            {
                created.Add(solved.Source.Ra, solved.Source.Dec);
            }
        }

        foreach (ref readonly var detection in group.RejectedDetections)
        {
            rejected.Add(detection.Ra, detection.Dec);
        }
    }

    public JsonObject Summary() =>
        new() { ["kept"] = kept.Summary(), ["rejected"] = rejected.Summary(), ["new_sources"] = created.Summary() };

    public void Write(Page page) => SkyView.Write(
        page,
        "A kept detection counts where its source is. Colour is on a log scale.",
        ("Kept detections", kept), ("Rejected detections", rejected), ("New sources", created));
}
