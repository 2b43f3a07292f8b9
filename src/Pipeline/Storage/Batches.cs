using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>Choosing and reading the records that hold some keys.</summary>
internal static class Batches
{
    public static List<Batch> Overlapping(this IEnumerable<Batch> batches, KeySet keys) =>
        [.. batches.Where(batch => keys.Overlaps(batch.FirstKey, batch.LastKey))];

    public static long RowCount(this IEnumerable<Batch> batches) => batches.Sum(batch => (long)batch.Rows);

    /// <summary>
    /// Cuts a set of keys into jobs of about so many rows, by what the records say of themselves. Keys are never cut.
    /// </summary>
    public static List<KeySet> CutIntoJobs(this IEnumerable<Batch> batches, KeySet keys, long rowsPerJob)
    {
        var jobs = new List<KeySet>();
        var (start, previous, rows) = (0, 0, 0L);
        foreach (var batch in batches.Overlapping(keys).OrderBy(batch => batch.FirstKey))
        {
            if (rows >= rowsPerJob && batch.FirstKey > previous)
            {
                jobs.Add(keys.Within(start, batch.FirstKey - 1));
                (start, rows) = (batch.FirstKey, 0);
            }

            (previous, rows) = (batch.FirstKey, rows + batch.Rows);
        }

        jobs.Add(keys.Within(start, int.MaxValue));
        jobs.RemoveAll(job => job.IsEmpty);
        return jobs;
    }

    /// <summary>Adds the rows of the wanted keys, record by record.</summary>
    public static void Load<T>(
        this ITransport transport, IEnumerable<Batch> batches, Layout<T> layout, KeySet keys, KeyedRows<T> into)
        where T : unmanaged
    {
        using var bytes = new PooledList<byte>();
        foreach (var batch in batches)
        {
            if (keys.Overlaps(batch.FirstKey, batch.LastKey))
            {
                transport.Read(batch.Address, bytes);
                KeyedRecord.Read(new AvroReader(bytes, batch), layout, keys, into);
            }
        }
    }

    /// <summary>Shows the rows of the wanted keys one record at a time, holding no more than that.</summary>
    public static void Scan<T>(
        this ITransport transport, IEnumerable<Batch> batches, Layout<T> layout, KeySet keys, Action<KeyedRows<T>> visit)
        where T : unmanaged
    {
        using var rows = new KeyedRows<T>();
        foreach (var batch in batches.Overlapping(keys))
        {
            rows.Clear();
            transport.Load([batch], layout, keys, rows);
            visit(rows);
        }
    }
}
