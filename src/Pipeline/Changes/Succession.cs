using Gaia.Xm.Core;
using Gaia.Xm.Streams;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>Finds the successors of retired sources: those that now have their detections. Add all the retired first.</summary>
internal sealed class Succession(Job job) : IDisposable
{
    /// <summary>
    /// Every retired source is paired with this, so that one without a successor is not forgotten. It sorts first.
    /// </summary>
    private const long Nobody = long.MinValue;

    private readonly Spill<Owner> owners = new(job.ScratchFolder);
    private readonly Spill<(long Retired, long Successor)> pairs = new(job.ScratchFolder);

    /// <param name="nextIsRetired">Is asked once for each source, in turn.</param>
    public void AddRetired(Solution solution, Func<bool> nextIsRetired) => Add(solution, nextIsRetired, isRetired: true);

    public void AddLiving(Solution solution) => Add(solution, () => true, isRetired: false);

    public void WriteTo(HistoryWriter history)
    {
        PairByTransit();
        using var rows = new PooledList<(long Retired, long Successor)>();
        using var successors = new PooledList<long>();
        for (int bucket = 0; bucket < Spill<Owner>.Buckets; bucket++)
        {
            pairs.Read(bucket, rows);
            rows.Span.Sort();
            for (int i = 0; i < rows.Count; i++)
            {
                if (rows[i].Successor != Nobody && rows[i] != rows[i - 1])
                {
                    successors.Add(rows[i].Successor);
                }

                if (i + 1 == rows.Count || rows[i + 1].Retired != rows[i].Retired)
                {
                    history.Add(ChangeKind.Retired, new() { Source = { SourceId = rows[i].Retired } }, successors.Span);
                    successors.Clear();
                }
            }
        }
    }

    public void Dispose() => Disposal.DisposeAll(owners, pairs);

    private void Add(Solution solution, Func<bool> nextIsWanted, bool isRetired)
    {
        var matches = solution.Matches.Span;
        foreach (ref var source in solution.Sources.Span)
        {
            if (nextIsWanted())
            {
                long id = source.Source.SourceId;
                foreach (ref var match in matches[..source.MatchedTransits])
                {
                    owners.Add(match.TransitId, new(match.TransitId, id, isRetired));
                }

                if (isRetired)
                {
                    pairs.Add(id, (id, Nobody));
                }
            }

            matches = matches[source.MatchedTransits..];
        }
    }

    private void PairByTransit()
    {
        using var rows = new PooledList<Owner>();
        using var retired = new KeyIndex();
        for (int bucket = 0; bucket < Spill<Owner>.Buckets; bucket++)
        {
            job.Cancellation.ThrowIfCancellationRequested();
            owners.Read(bucket, rows);
            retired.Reset(0);
            for (int i = 0; i < rows.Count; i++)
            {
                if (rows[i].IsRetired)
                {
                    retired.Entry(rows[i].Transit) = i;
                }
                else if (retired.Find(rows[i].Transit) is var was and not KeyIndex.Absent)
                {
                    pairs.Add(rows[was].Source, (rows[was].Source, rows[i].Source));
                }
            }
        }
    }

    private readonly record struct Owner(long Transit, long Source, bool IsRetired);
}
