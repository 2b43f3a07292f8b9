using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>Consecutive keys whose rows fit the budget, or one key whose rows do not.</summary>
internal readonly record struct Stretch(KeySet Keys, bool IsFull)
{
    public static IEnumerable<Stretch> Cut(ITransport transport, IReadOnlyList<Batch> records, KeySet keys, Job job)
    {
        foreach (var piece in records.CutIntoJobs(keys, job.RowBudget / 2))
        {
            // Records reach beyond the keys, so their sum is only an upper bound. A large one is checked.
            var near = records.Overlapping(piece);
            if (near.RowCount() <= job.RowBudget)
            {
                yield return new(piece, IsFull: false);
                continue;
            }

            foreach (var (first, last, rows) in Bundle(CountByKey(transport, near, piece), job.RowBudget))
            {
                yield return new(piece.Within(first, last), rows > job.RowBudget);
            }
        }
    }

    /// <summary>Runs of consecutive keys that together fit a budget. A key that does not fit stands alone.</summary>
    public static IEnumerable<(int First, int Last, long Rows)> Bundle(IEnumerable<KeyValuePair<int, long>> counts, int budget)
    {
        (int First, int Last, long Rows) bundle = default;
        foreach (var (key, rows) in counts.Where(count => count.Value > 0))
        {
            if (bundle.Rows > 0 && bundle.Rows + rows > budget)
            {
                yield return bundle;
                bundle = default;
            }

            bundle = (bundle.Rows > 0 ? bundle.First : key, key, bundle.Rows + rows);
        }

        if (bundle.Rows > 0)
        {
            yield return bundle;
        }
    }

    private static SortedDictionary<int, long> CountByKey(ITransport transport, List<Batch> records, KeySet wanted)
    {
        var counts = new SortedDictionary<int, long>();
        using var bytes = new PooledList<byte>();
        using var runs = new PooledList<KeyRun>();
        foreach (var batch in records)
        {
            runs.Clear();
            if (batch.FirstKey == batch.LastKey)
            {
                runs.Add(new KeyRun { Key = batch.FirstKey, Rows = batch.Rows });
            }
            else
            {
                transport.Read(batch.Address, bytes);
                KeyedRecord.ReadKeys(new AvroReader(bytes, batch), runs);
            }

            foreach (var run in runs.Span)
            {
                if (wanted.Contains(run.Key))
                {
                    counts[run.Key] = counts.GetValueOrDefault(run.Key) + run.Rows;
                }
            }
        }

        return counts;
    }
}
