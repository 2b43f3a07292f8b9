using Gaia.Xm.Core;
using Gaia.Xm.Streams;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Checks that every detection and catalogue source is in a result once, and that no two sources share an identifier.
/// </summary>
internal sealed class ResultAudit(Job job) : IDisposable
{
    private readonly Spill<long> sourceIds = new(job.ScratchFolder);
    private long detections, catalogueSources;
    private ulong idSum;

    /// <summary>The part of the check that any thread can do.</summary>
    public static ulong IdSumOf(Solution solution)
    {
        ulong sum = 0;
        foreach (ref var match in solution.Matches.Span)
        {
            sum += Hashing.Mix(match.TransitId);
        }

        foreach (ref var rejection in solution.Rejected.Span)
        {
            sum += Hashing.Mix(rejection.TransitId);
        }

        return sum;
    }

    public void Add(Solution solution, ulong solutionIdSum)
    {
        detections += solution.Matches.Count + solution.Rejected.Count;
        idSum += solutionIdSum;
        catalogueSources += solution.Candidates.Count;
        foreach (ref var source in solution.Candidates.Span)
        {
            sourceIds.Add(source.SourceId, source.SourceId);
        }

        foreach (ref var solved in solution.Sources.Span)
        {
            if (solved.Status != SourceStatus.Persisting)
            {
                sourceIds.Add(solved.Source.SourceId, solved.Source.SourceId);
            }
        }
    }

    public void CheckTotals(ITransport transport, Cycle cycle)
    {
        var (ingested, ingestedSum) = Ingested(transport, cycle);
        if (detections != ingested || idSum != ingestedSum)
        {
            throw Failure($"{ingested} detections were ingested, "
                + $"and the result has {(detections == ingested ? "as many, but not the same" : detections)}");
        }

        if (catalogueSources != cycle.Opened.CatalogueSources)
        {
            throw Failure(
                $"the catalogue has {cycle.Opened.CatalogueSources} sources, and the result accounts for {catalogueSources}");
        }
    }

    public void CheckSources()
    {
        var repeats = Enumerable.Range(0, Spill<long>.Buckets).Chunk(128).MapInOrder(job.Threads, FirstRepeat);
        if (repeats.FirstOrDefault(id => id is not null) is { } repeated)
        {
            throw Failure($"two sources have source_id {repeated}");
        }
    }

    public void Dispose() => sourceIds.Dispose();

    private static EngineException Failure(string cause) =>
        new($"No result was written, because it fails its own check: {cause}.");

    /// <summary>
    /// Seals and retractions count what they change in the whole workspace, so a cycle that has only some of it is counted
    /// afresh.
    /// </summary>
    private (long Count, ulong IdSum) Ingested(ITransport transport, Cycle cycle)
    {
        var segments = cycle.SolvedSegments;
        if (cycle.Opened.From > 1 || (cycle.Opened.Through < int.MaxValue && segments.Retractions > 0))
        {
            var records = segments.Seals().SelectMany(seal => seal.Records);
            return IdentityAudit.Count(transport, records, cycle.Solved.IsOfFormat1, job);
        }

        (long Count, ulong IdSum) total = default;
        (segments with { Retractions = 0 }).Runs
            .ForEach(run => total = (total.Count + run.NewDetections, total.IdSum + (ulong)run.NewIdSum));
        return segments.All.Retractions.Take(segments.Retractions)
            .Aggregate(total, (sum, each) => (sum.Count - each.LostDetections, sum.IdSum - (ulong)each.LostIdSum));
    }

    private long? FirstRepeat(int[] buckets)
    {
        using var ids = new PooledList<long>();
        using var index = new KeyIndex();
        foreach (int bucket in buckets)
        {
            sourceIds.Read(bucket, ids);
            index.Reset(ids.Count);
            foreach (long id in ids.Span)
            {
                if (index.Entry(id)++ != KeyIndex.Absent)
                {
                    return id;
                }
            }
        }

        return null;
    }
}
