using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Report;

/// <summary>
/// Traces each source of an earlier result to the present ones, by shared transits and by position. Neither result is held
/// in memory: rows meet in spills, keyed by transit, then by present source, then by earlier source.
/// </summary>
internal sealed class Comparison : IDisposable
{
    private const int Buckets = Spill<TracedSource>.Buckets;

    private readonly Spill<(long TransitId, long SourceId)> earlierMatches, presentMatches;
    private readonly Spill<(long PresentId, long EarlierId)> sharedTransits;
    private readonly Spill<long> earlierTransits;
    private readonly Spill<TracedSource> earlierSources, presentSources;
    private readonly Spill<Neighbour> neighbours;
    private readonly NearbySources nearby;
    private bool joined;

    private Comparison(string scratch, double radiusArcsec)
    {
        (earlierMatches, presentMatches) = (new(scratch), new(scratch));
        (sharedTransits, earlierTransits) = (new(scratch), new(scratch));
        (earlierSources, presentSources) = (new(scratch), new(scratch));
        (neighbours, nearby) = (new(scratch), new(scratch, radiusArcsec));
    }

    /// <summary>Reads the earlier result at once, so that a fault in it is found before any work is done.</summary>
    public static Comparison With(string previousFolder, string scratchFolder, double radiusArcsec)
    {
        var earlier = new EarlierResult(previousFolder);
        var comparison = new Comparison(scratchFolder, radiusArcsec);
        try
        {
            earlier.ReadSources(source =>
            {
                comparison.earlierSources.Add(source.SourceId, source);
                comparison.nearby.AddEarlier(source);
            });
            earlier.ReadMatches((transitId, sourceId) =>
            {
                comparison.earlierMatches.Add(transitId, (transitId, sourceId));
                comparison.earlierTransits.Add(sourceId, sourceId);
            });
            return comparison;
        }
        catch
        {
            comparison.Dispose();
            throw;
        }
    }

    public void Add(in SolvedGroup group)
    {
        var matches = group.Matches;
        foreach (ref readonly var solved in group.Sources)
        {
            var source = TracedSource.Of(solved.Source) with { Transits = solved.MatchedTransits };
            presentSources.Add(source.SourceId, source);
            nearby.AddPresent(source);
            foreach (ref readonly var match in matches[..source.Transits])
            {
                presentMatches.Add(match.TransitId, (match.TransitId, source.SourceId));
            }

            matches = matches[source.Transits..];
        }
    }

    /// <summary>Every earlier source, in an order that its identifier fixes. Nothing may be added after this.</summary>
    public IEnumerable<Trace> Traces()
    {
        if (!joined)
        {
            JoinTransits();
            CountSharedTransits();
            nearby.Pair(neighbour => neighbours.Add(neighbour.EarlierId, neighbour));
            joined = true;
        }

        return Enumerable.Range(0, Buckets).SelectMany(TracesIn);
    }

    public void Dispose() => Disposal.DisposeAll(
        earlierMatches, presentMatches, sharedTransits, earlierTransits, earlierSources, presentSources, neighbours, nearby);

    private void JoinTransits()
    {
        using PooledList<(long TransitId, long SourceId)> rows = new();
        var earlierSourceOf = new Dictionary<long, long>();
        for (int bucket = 0; bucket < Buckets; bucket++)
        {
            earlierSourceOf.Clear();
            earlierMatches.Read(bucket, rows);
            foreach (var (transitId, sourceId) in rows.Span)
            {
                earlierSourceOf[transitId] = sourceId;
            }

            presentMatches.Read(bucket, rows);
            foreach (var (transitId, presentId) in rows.Span)
            {
                if (earlierSourceOf.TryGetValue(transitId, out long earlierId))
                {
                    sharedTransits.Add(presentId, (presentId, earlierId));
                }
            }
        }
    }

    private void CountSharedTransits()
    {
        for (int bucket = 0; bucket < Buckets; bucket++)
        {
            var present = presentSources.Rows(bucket).ToLookup(source => source.SourceId);
            foreach (var ((presentId, earlierId), count) in sharedTransits.Rows(bucket).CountBy(pair => pair))
            {
                neighbours.Add(earlierId, new(earlierId, present[presentId].First(), count));
            }
        }
    }

    private IEnumerable<Trace> TracesIn(int bucket)
    {
        var transits = earlierTransits.Rows(bucket).CountBy(id => id).ToDictionary();

        // A pair found both ways comes twice; the row with the transits is the one to keep.
        var found = neighbours.Rows(bucket).OrderBy(row => row.Present.SourceId).ThenByDescending(row => row.SharedTransits)
            .DistinctBy(row => (row.EarlierId, row.Present.SourceId)).ToLookup(row => row.EarlierId);
        var present = presentSources.Rows(bucket).Select(source => source.SourceId).ToHashSet();
        return earlierSources.Rows(bucket).OrderBy(source => source.SourceId).Select(source => new Trace(
            source with { Transits = transits.GetValueOrDefault(source.SourceId) }, [.. found[source.SourceId]],
            present.Contains(source.SourceId)));
    }
}
