using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Makes the newer layers of a log into one, without the rows that they both give and take back. What the log adds up to stays
/// the same.
/// </summary>
internal sealed class MergeStage(ITransport transport, CycleState state, Merge merge, ShareOutput output, Job job)
{
    /// <summary>With no older layer, there is nothing left for a row to take back.</summary>
    private readonly bool isOldest = state[merge.Topic, merge.Level].Layers[0].FirstRound >= merge.FromRound;

    public Batch[] Inputs { get; } = state[merge.Topic, merge.Level].Between(merge.FromRound, state.Round);

    /// <returns>About how many rows it has read.</returns>
    public long Work(KeySet keys)
    {
        switch (merge.Topic)
        {
            case Topic.Solutions: MergeSolutions(keys); break;
            case Topic.Sources: MergeRows(keys, RowLayouts.Sources, CurrentRows.KeepDistinct); break;
            case Topic.LinkCounts: MergeRows(keys, RowLayouts.LinkCounts, Sum); break;
            default:
                MergeRows(keys, RowLayouts.Detections, rows => CurrentRows.KeepLast(rows, keepWithdrawals: !isOldest));
                break;
        }

        return Inputs.Overlapping(keys).RowCount();
    }

    private static void Sum(PooledList<LinkCount> rows)
    {
        var sums = rows.Span.ToArray().AggregateBy(row => row.SourceId, 0, (sum, row) => sum + row.Links).ToList();
        rows.Clear();
        sums.ForEach(sum => rows.Add(sum.Value == 0 ? [] : [new LinkCount { SourceId = sum.Key, Links = sum.Value }]));
    }

    private void MergeSolutions(KeySet places)
    {
        using Solution takenBack = new(), lot = new();
        using var current = StoredGroups.Current(transport, Inputs, places, isOldest ? null : takenBack);
        output.Write(merge.Level, takenBack, takesBack: true);
        lot.Offsets.Add(current.Offsets.Span);
        foreach (var group in current)
        {
            lot.Add(group);
            if (lot.Matches.Count + lot.Rejected.Count >= job.LotRows)
            {
                output.Write(merge.Level, lot, takesBack: false);
                lot.Dispose();
            }
        }

        output.Write(merge.Level, lot, takesBack: false);
    }

    private void MergeRows<T>(KeySet keys, Layout<T> layout, Action<PooledList<T>> settle)
        where T : unmanaged
    {
        using KeyedRows<T> stored = new(), merged = new();
        using var byKey = new RowOrder();
        using var rows = new PooledList<T>();
        foreach (var stretch in Stretch.Cut(transport, Inputs, keys, job))
        {
            job.Cancellation.ThrowIfCancellationRequested();
            if (stretch.IsFull)
            {
                // Its rows fill their records, so little would be gained by holding them all.
                transport.Scan(Inputs, layout, stretch.Keys, found =>
                {
                    merged.Add(found.Keys.Count > 0 ? found.Keys[0] : 0, found.Rows.Span);
                    Write(merged.Count >= job.LotRows);
                });
            }

            stored.Clear();
            transport.Load(stretch.IsFull ? [] : Inputs, layout, stretch.Keys, stored);
            byKey.Sort(stored.Keys.Span);
            for (int place = 0; place < byKey.Count;)
            {
                int key = byKey.KeyAt(place);
                place = byKey.TakeRun(stored.Rows.Span, place, key, rows);
                settle(rows);
                merged.Add(key, rows.Span);
            }

            Write(now: true);
        }

        void Write(bool now)
        {
            if (now)
            {
                output.Write(merge.Topic, merge.Level, layout, merged, takesBack: false, makesDue: false);
            }
        }
    }
}
