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
    private readonly bool seeksFastStars = Pieces.ReachArcsec(settings) > 0;

    public void Solve(Grouping grouping, Range groups, Solution solution)
    {
        for (int index = groups.Start.Value; index < groups.End.Value; index++)
        {
            var group = grouping[index];
            doubles.Pair(group, partners.Resize(group.Count));
            var clustering = clusterer.Cluster(group, partners.Span);
            var resolution = Resolve(group, clustering, grouping.CandidatesOf(index), grouping.LinksOf(index), solution);
            if (seeksFastStars)
            {
                LeaveOver(group, grouping.LinksOf(index), clustering, resolution, solution.LeftOver);
            }
        }
    }

    /// <summary>Adds the pieces of a fast star, joined, as a group of its own.</summary>
    public void SolveAsOneStar(in DetectionGroup group, Solution solution) =>
        Resolve(group, clusterer.AsOneStar(group), [], [.. group.Detections.ToArray().Select(row => row.Links)], solution);

    public void Dispose()
    {
        partners.Dispose();
        nextRow.Dispose();
    }

    private Resolution Resolve(
        in DetectionGroup group, Clustering clustering, ReadOnlySpan<Source> candidates, ReadOnlySpan<byte> links, Solution solution)
    {
        var resolution = resolver.Resolve(group, clustering, candidates);
        int matched = AddDetections(group, links, clustering, resolution, solution);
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
        return resolution;
    }

    /// <summary>Lists the detections of the new sources that may be pieces of a fast star.</summary>
    private void LeaveOver(
        in DetectionGroup group, ReadOnlySpan<byte> links, Clustering clustering, Resolution resolution, PooledList<Detection> leftOver)
    {
        // A deleted catalogue source is explained by the detections of its group, so those must not all leave it.
        var sources = CollectionsMarshal.AsSpan(resolution.Sources);
        if (resolution.Lineage.Count > 0 && resolution.Sources.TrueForAll(solved => solved.Status == SourceStatus.New))
        {
            return;
        }

        var rowOf = nextRow.Resize(sources.Length);
        int first = leftOver.Count, end = first;
        for (int source = 0; source < sources.Length; source++)
        {
            bool may = Pieces.MayBeOne(sources[source], group.RadiusArcsec, settings.Survey.BaselineYears);
            (rowOf[source], end) = may ? (end, end + sources[source].MatchedTransits) : (-1, end);
        }

        leftOver.Resize(end);
        for (int i = 0; i < group.Count && end > first; i++)
        {
            if (clustering.Members[i].Cluster is >= 0 and var source && rowOf[source] >= 0)
            {
                leftOver[rowOf[source]++] = group.Detections[i] with { Links = links[i] };
            }
        }

        // A fast star has the identifier of its first piece, so that must be the one which its first detection asks for.
        int kept = first;
        for (int source = 0; source < sources.Length && end > first; source++)
        {
            var rows = rowOf[source] < 0 ? [] : leftOver.Span.Slice(rowOf[source] - sources[source].MatchedTransits, sources[source].MatchedTransits);
            if (!rows.IsEmpty && SourceIds.Compose(SourceIds.SlotOf(rows[0]), generation) == sources[source].Source.SourceId)
            {
                rows[0].OpensSource = true;
                rows.CopyTo(leftOver.Span[kept..]);
                kept += rows.Length;
            }
        }

        leftOver.Resize(kept);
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
