using System.Runtime.InteropServices;
using Gaia.Xm.Clusterer;
using Gaia.Xm.Core;
using Gaia.Xm.Resolver;

namespace Gaia.Xm.Pipeline;

/// <summary>Gives the clusters of each group of a lot their sources, and makes the lot's solution. One thread uses it.</summary>
internal sealed class LotResolver(XmSettings settings, int generation, int level) : IDisposable
{
    private readonly Clustering clustering = new();
    private readonly PooledList<int> nextRow = new();
    private readonly bool seeksFastStars = level < Stages.Levels && Pieces.ReachArcsec(settings) > 0;
    private GroupResolver resolver = new(settings, generation);

    public void Resolve(Lot lot)
    {
        foreach (ref var entry in lot.Groups.Span)
        {
            try
            {
                if (entry.RadiusArcsec > 0)
                {
                    Resolve(lot, entry);
                    continue;
                }
            }
            catch (EngineException refusal) when (refusal.Limit != Limit.None)
            {
                lot.GiveUp(ref entry, refusal.Limit);
                resolver = new(settings, generation);
            }

            Reject(lot.DetectionsOf(entry), entry.Place, lot.Solution);
        }
    }

    public void Dispose() => nextRow.Dispose();

    private void Reject(ReadOnlySpan<Detection> rows, int place, Solution solution)
    {
        using var ids = new PooledList<long>(rows.Length);
        var rejected = solution.Rejected.Extend(rows.Length);
        for (int row = 0; row < rows.Length; row++)
        {
            ids.Add(rows[row].TransitId);
            rejected[row] = new() { TransitId = rows[row].TransitId, Reason = rows[row].Verdict };
        }

        ids.Span.Sort(rejected);
        solution.Groups.Add(new GroupHeader { Place = place, Rejected = rows.Length, Deferrals = (byte)level });
    }

    private void Resolve(Lot lot, in Lot.Entry entry)
    {
        var (solution, first) = (lot.Solution, 0);
        var group = lot[entry];
        var candidates = lot.CandidatesOf(entry);
        lot.Recall(entry, clustering);
        var resolution = resolver.Resolve(group, clustering, candidates);
        int matched = AddDetections(group, lot.LinksOf(entry), resolution, solution);
        while (group.Detections[first].IsSuspect)
        {
            first++;
        }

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
            Deferrals = (byte)(level % Stages.Levels),
            Cropped = group.RadiusArcsec < settings.Match.RadiusArcsec,
            Place = entry.Place,
            FirstTime = group.Detections[first].Time,
            FirstTransitId = group.Detections[first].TransitId,
        });
        if (seeksFastStars)
        {
            LeaveOver(group, lot.LinksOf(entry), resolution, solution.LeftOver);
        }
    }

    /// <summary>Lists the detections of the new sources that may be pieces of a fast star.</summary>
    private void LeaveOver(
        in DetectionGroup group, ReadOnlySpan<byte> links, Resolution resolution, PooledList<Detection> leftOver)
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
            var rows = rowOf[source] < 0
                ? []
                : leftOver.Span.Slice(rowOf[source] - sources[source].MatchedTransits, sources[source].MatchedTransits);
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
    private int AddDetections(in DetectionGroup group, ReadOnlySpan<byte> links, Resolution resolution, Solution solution)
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
                (row.Candidates, row.Mag, row.Band) = (links[i], group.Detections[i].Mag, group.Detections[i].Band);
            }
            else
            {
                solution.Rejected.Add(new Rejection { TransitId = group.Detections[i].TransitId, Reason = members[i].Reason });
            }
        }

        return matched;
    }
}
