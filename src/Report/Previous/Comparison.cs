using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Report;

/// <summary>
/// Traces each source of an earlier result to the present ones, by shared transits and by position. Neither result is held
/// in memory: rows meet in spills, keyed by transit, then by present source, then by earlier source.
/// </summary>
internal sealed class Comparison : IDisposable
{
    private const int Buckets = Spill<Star>.Buckets;

    private readonly Spill<(long TransitId, long SourceId)> earlierMatches, presentMatches;
    private readonly Spill<(long PresentId, long EarlierId)> sharedTransits;
    private readonly Spill<long> earlierTransits;
    private readonly Spill<Star> earlierSources, presentSources;
    private readonly Spill<Neighbour> neighbours;
    private readonly NearbySources nearby;
    private bool joined;

    private Comparison(string scratch, double radiusArcsec)
    {
        (earlierMatches, presentMatches, sharedTransits, earlierTransits) = (new(scratch), new(scratch), new(scratch), new(scratch));
        (earlierSources, presentSources, neighbours, nearby) = (new(scratch), new(scratch), new(scratch), new(scratch, radiusArcsec));
    }

    /// <summary>Reads the earlier result at once, so that a fault in it is found before any work is done.</summary>
    public static Comparison With(string previousFolder, string scratchFolder, double radiusArcsec)
    {
        var earlier = new EarlierResult(previousFolder);
        var comparison = new Comparison(scratchFolder, radiusArcsec);
        try
        {
            earlier.ReadSources(star =>
            {
                comparison.earlierSources.Add(star.SourceId, star);
                comparison.nearby.AddEarlier(star);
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
            var star = Star.Of(solved.Source) with { Transits = solved.MatchedTransits };
            presentSources.Add(star.SourceId, star);
            nearby.AddPresent(star);
            foreach (ref readonly var match in matches[..star.Transits])
            {
                presentMatches.Add(match.TransitId, (match.TransitId, star.SourceId));
            }

            matches = matches[star.Transits..];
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

    public void Dispose()
    {
        IDisposable[] parts =
            [earlierMatches, presentMatches, sharedTransits, earlierTransits, earlierSources, presentSources, neighbours, nearby];
        Array.ForEach(parts, part => part.Dispose());
    }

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
            var present = presentSources.Rows(bucket).ToLookup(star => star.SourceId);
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
        var present = presentSources.Rows(bucket).Select(star => star.SourceId).ToHashSet();
        return earlierSources.Rows(bucket).OrderBy(star => star.SourceId).Select(star => new Trace(
            star with { Transits = transits.GetValueOrDefault(star.SourceId) }, [.. found[star.SourceId]],
            present.Contains(star.SourceId)));
    }
}
