using System.Runtime.CompilerServices;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>Cuts rows into records that fit a message, appends them, and remembers where they went. One thread uses it.</summary>
internal sealed class BatchWriter(ITransport transport, int level = 0, bool takesBack = false)
{
    /// <summary>A key with this many rows has records of its own; thinner keys share one until it is this full.</summary>
    private const int SharedRows = 1024;

    private readonly List<(Task<RecordAddress> Address, Batch Content)> written = [];

    /// <summary>Writes rows by key, those of one key in the order given.</summary>
    /// <returns>The keys that have rows.</returns>
    public List<KeyRange> Write<T>(Topic topic, Layout<T> layout, KeyedRows<T> rows)
        where T : unmanaged
    {
        int mostRows = (Topics.MaxValueBytes - 16 * SharedRows) / layout.Stride, start = 0, end = 0;
        var keys = new List<KeyRange>();
        using var order = new RowOrder();
        using var runs = new PooledList<KeyRun>();
        using var gathered = new PooledList<T>();
        order.Sort(rows.Keys.Span);
        while (end < order.Count)
        {
            int key = order.KeyAt(end), runEnd = order.EndOfRun(end);
            keys.Add(new(key, key));
            if (runEnd - end >= SharedRows)
            {
                Flush();
            }

            while (end < runEnd)
            {
                int count = Math.Min(runEnd - end, mostRows);
                runs.Add(new KeyRun { Key = key, Rows = count });
                if ((end += count) - start >= SharedRows || (end == runEnd && start > 0 && order.KeyAt(start - 1) == key))
                {
                    Flush();
                }
            }
        }

        Flush();
        return keys;

        void Flush()
        {
            if (end > start)
            {
                order.Gather(rows.Rows.Span, start, gathered.Resize(end - start));
                Append(topic, layout, runs.Span, gathered.Span);
                runs.Clear();
                start = end;
            }
        }
    }

    public void Write(int firstKey, int lastKey, Solution solution)
    {
        using var bytes = new PooledList<byte>();
        for (int chunk = 0, chunks = SolutionRecord.ChunkCount(solution); chunk < chunks; chunk++)
        {
            bytes.Clear();
            SolutionRecord.Write(new AvroWriter(bytes), solution, chunk, chunks);
            int rows = chunk == chunks - 1 ? solution.Matches.Count + solution.Rejected.Count : 0;
            written.Add((transport.Append(Topic.Solutions, firstKey, bytes.Span), new(default, lastKey, rows)));
        }
    }

    /// <summary>Waits until the transport has placed every record, and gives them in the order written.</summary>
    public Batch[] Finish()
    {
        var batches = new Batch[written.Count];
        for (int i = 0; i < batches.Length; i++)
        {
            batches[i] = written[i].Content with
            {
                Address = written[i].Address.GetAwaiter().GetResult(),
                Level = level,
                TakesBack = takesBack,
            };
        }

        return batches;
    }

    private void Append<T>(Topic topic, Layout<T> layout, ReadOnlySpan<KeyRun> runs, Span<T> rows)
        where T : unmanaged
    {
        // The first column of every keyed layout is its 64-bit identifier.
        long least = long.MaxValue, greatest = long.MinValue;
        int idOffset = layout.Columns[0].Offset;
        foreach (ref var row in rows)
        {
            long id = Unsafe.As<T, long>(ref Unsafe.AddByteOffset(ref row, idOffset));
            (least, greatest) = (Math.Min(least, id), Math.Max(greatest, id));
        }

        using var bytes = new PooledList<byte>(rows.Length * layout.Stride);
        KeyedRecord.Write(new AvroWriter(bytes), layout, runs, rows);
        written.Add((transport.Append(topic, runs[0].Key, bytes.Span), new(default, runs[^1].Key, rows.Length, least, greatest)));
    }
}
