using Gaia.Xm.Classifier;
using Gaia.Xm.Grouper;

namespace Gaia.Xm.Clusterer.Tests;

/// <summary>The result of pairing and clustering some detections, by <c>transit_id</c>.</summary>
internal sealed class Clustered(XmSettings settings)
{
    private readonly DoubleDetections doubles = new(settings);
    private readonly GroupClusterer clusterer = new(settings);

    public Dictionary<long, Membership> Members { get; } = [];

    public List<Source> Fits { get; } = [];

    public int[] Sizes =>
        [.. Members.Values.Where(m => m.Cluster >= 0).CountBy(m => m.Cluster).Select(count => count.Value).OrderDescending()];

    public static Clustered AsOneGroup(IEnumerable<Detection> detections, XmSettings settings)
    {
        var result = new Clustered(settings);
        result.Add(DetectionGroup.Of(detections));
        return result;
    }

    public static Clustered GroupByGroup(IEnumerable<Detection> detections, XmSettings settings)
    {
        var result = new Clustered(settings);
        using var finder = new GroupFinder(settings);
        using var groups = finder.Find([.. detections]);
        for (int group = 0; group < groups.Count; group++)
        {
            result.Add(groups[group]);
        }

        foreach (var detection in groups.Rejected)
        {
            result.Members.Add(detection.TransitId, Membership.Rejected(detection.Verdict));
        }

        return result;
    }

    /// <summary>Asserts that one source holds these detections and no other, and gives it.</summary>
    public Source WholeStar(params IEnumerable<long> transitIds)
    {
        int cluster = Members[transitIds.First()].Cluster;
        Assert.Equal(
            transitIds.Order(), Members.Where(member => member.Value.Cluster == cluster).Select(member => member.Key).Order());
        return Fits[cluster];
    }

    public void Add(in DetectionGroup group)
    {
        int[] partners = new int[group.Count];
        doubles.Pair(group, partners);
        var clustering = clusterer.Cluster(group, partners);
        for (int i = 0; i < group.Count; i++)
        {
            var member = clustering.Members[i];
            Members.Add(
                group.Detections[i].TransitId,
                member.Cluster < 0 ? member : member with { Cluster = Fits.Count + member.Cluster });
        }

        Fits.AddRange(clustering.Fits);
    }
}
