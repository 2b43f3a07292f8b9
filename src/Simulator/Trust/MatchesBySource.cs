using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Simulator;

/// <summary>Brings each source's matches together with its row of <c>sources</c>, on disk.</summary>
internal sealed class MatchesBySource : IDisposable
{
    private readonly Spill<KnownMatch> matches = new(Path.GetTempPath());

    public void Add(in KnownMatch match) => matches.Add(match.Source, match);

    /// <param name="sourcesPath">Null where the result has no such table.</param>
    public TrustScore Judge(string? sourcesPath, TrustTally tally)
    {
        using var sources = new Spill<PublishedSource>(Path.GetTempPath());
        foreach (var source in sourcesPath is null ? [] : PublishedSource.Read(sourcesPath))
        {
            sources.Add(source.SourceId, source);
        }

        using var matchRows = new PooledList<KnownMatch>();
        using var sourceRows = new PooledList<PublishedSource>();
        for (int bucket = 0; bucket < Spill<byte>.Buckets; bucket++)
        {
            matches.Read(bucket, matchRows);
            sources.Read(bucket, sourceRows);
            JudgeBucket(matchRows.Span, sourceRows.Span, tally);
        }

        return tally.Score();
    }

    public void Dispose() => matches.Dispose();

    private static void JudgeBucket(Span<KnownMatch> rows, ReadOnlySpan<PublishedSource> sources, TrustTally tally)
    {
        var published = new Dictionary<long, PublishedSource?>(sources.Length);
        foreach (var source in sources)
        {
            published[source.SourceId] = source;
        }

        rows.Sort((a, b) => (a.Source, a.Star).CompareTo((b.Source, b.Star)));
        while (!rows.IsEmpty)
        {
            int count = 1;
            while (count < rows.Length && rows[count].Source == rows[0].Source)
            {
                count++;
            }

            tally.Add(rows[..count], published.GetValueOrDefault(rows[0].Source));
            rows = rows[count..];
        }
    }
}
