using System.Runtime.InteropServices;
using Gaia.Xm.Classifier;
using Gaia.Xm.Clusterer;
using Gaia.Xm.Core;
using Gaia.Xm.Grouper;
using Gaia.Xm.Resolver;

namespace Gaia.Xm.Pipeline;

/// <summary>Takes closed groups through pairing, clustering and source assignment. One thread uses it.</summary>
internal sealed class GroupSolver(XmSettings settings, int generation, int level) : IDisposable
{
    private readonly DoubleDetections doubles = new(settings);
    private readonly GroupClusterer clusterer = new(settings);
    private readonly GroupResolver resolver = new(settings, generation);
    private readonly PooledList<int> partners = new(), nextRow = new();

    public void Solve(Grouping grouping, Range groups, Solution solution)
    {
        for (int index = groups.Start.Value; index < groups.End.Value; index++)
        {
            var group = grouping[index];
            var candidates = grouping.CandidatesOf(index);
            doubles.Pair(group, partners.Resize(group.Count));
            var clustering = clusterer.Cluster(group, partners.Span);
            var resolution = resolver.Resolve(group, clustering, candidates);
            int matched = AddDetections(group, grouping.LinksOf(index), clustering, resolution, solution);
            solution.Candidates.Add(candidates);
            solution.Sources.Add(CollectionsMarshal.AsSpan(resolution.Sources));
            solution.Lineage.Add(CollectionsMarshal.AsSpan(resolution.Lineage));
            solution.Groups.Add(new GroupHeader
            {
                Candidates = candidates.Length,
                Sources = resolution.Sources.Count,
                Matches = matched,
                Rejected = group.Count - matched,
                Lineage = resolution.Lineage.Count,
                RadiusArcsec = (float)group.RadiusArcsec,
                Deferrals = (byte)level,
                Cropped = group.RadiusArcsec < settings.Match.RadiusArcsec,
            });
        }
    }

    public void Dispose()
    {
        partners.Dispose();
        nextRow.Dispose();
    }

    /// <summary>Adds the matches source by source, and the rejections; gives the number of matches.</summary>
    private int AddDetections(
        in DetectionGroup group, ReadOnlySpan<byte> links, Clustering clustering, Resolution resolution, Solution solution)
    {
        var sources = CollectionsMarshal.AsSpan(resolution.Sources);
        var rowOf = nextRow.Resize(sources.Length);
        int matched = 0;
        for (int source = 0; source < sources.Length; source++)
        {
            (rowOf[source], matched) = (matched, matched + sources[source].MatchedTransits);
        }

        var rows = solution.Matches.Extend(matched);
        var members = CollectionsMarshal.AsSpan(clustering.Members);
        var matches = CollectionsMarshal.AsSpan(resolution.Matches);
        for (int i = 0; i < members.Length; i++)
        {
            if (members[i].Cluster >= 0)
            {
                ref var row = ref rows[rowOf[members[i].Cluster]++];
                row = matches[i];
                row.Candidates = links[i];
            }
            else
            {
                solution.Rejected.Add(new Rejection { TransitId = group.Detections[i].TransitId, Reason = members[i].Reason });
            }
        }

        return matched;
    }
}
