using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>A record of a sealed segment, in which identifiers are looked for.</summary>
/// <param name="Windows">Those of its rows that matter.</param>
internal readonly record struct StoredRecord(SegmentSealed Segment, Batch Batch, KeySet Windows)
{
    private const int RecordsPerTask = 32;

    /// <summary>The first column alone.</summary>
    private static readonly Layout<long> Ids = new("", "", [RowLayouts.Detections.Columns[0] with { Offset = 0 }]);

    /// <summary>Outside its seal's windows a segment only repeats what is there, so those rows are left out.</summary>
    /// <param name="unsure">The windows in which what it repeats may be missing.</param>
    public static IEnumerable<StoredRecord> Changing(IEnumerable<SegmentSealed> segments, KeySet unsure) =>
        from segment in segments
        let windows = segment.Windows.Union(unsure)
        from batch in segment.Records
        where windows.Overlaps(batch.FirstKey, batch.LastKey)
        select new StoredRecord(segment, batch, windows);

    /// <summary>Reads only the records that can hold a wanted identifier, and of most of them only the identifiers.</summary>
    public static IEnumerable<(Identity Row, int Segment)> Find(
        ITransport transport, IEnumerable<StoredRecord> records, WantedIds wanted, Job job)
    {
        var tasks = records.Where(record => wanted.MayBeIn(record.Batch)).Chunk(RecordsPerTask).ToList();
        return tasks.MapInOrder(tasks.Count > 1 ? job.Threads : 1, task =>
        {
            job.Cancellation.ThrowIfCancellationRequested();
            var found = new List<(Identity, int)>();
            Array.ForEach(task, record => record.Read(transport, wanted, found));
            return found;
        }).SelectMany(found => found);
    }

    /// <param name="wanted">Null for all.</param>
    public void Read(ITransport transport, WantedIds? wanted, List<(Identity Row, int Segment)> into)
    {
        using var bytes = new PooledList<byte>();
        using var rows = new KeyedRows<Detection>();
        transport.Read(Batch.Address, bytes);
        var windows = wanted is null ? Windows : WindowsOf(wanted, bytes);
        if (!windows.IsEmpty)
        {
            KeyedRecord.Read(new AvroReader(bytes, Batch), RowLayouts.Detections, windows, rows);
        }

        foreach (ref var row in rows.Rows.Span)
        {
            if (wanted?.MayHave(row.TransitId) != false && !row.Has(DetectionTraits.Withdrawn))
            {
                // The rows of format 1 do not say.
                row.Survey = row.Survey == default ? SurveyKinds.Named(Segment.Profile) : row.Survey;
                into.Add((Identity.Of(row), Segment.Number));
            }
        }
    }

    private KeySet WindowsOf(WantedIds wanted, PooledList<byte> bytes)
    {
        using var ids = new KeyedRows<long>();
        KeyedRecord.Read(new AvroReader(bytes, Batch), Ids, Windows, ids);
        var windows = new List<KeyRange>();
        var stored = ids.Rows.Span;
        for (int i = 0; i < stored.Length; i++)
        {
            if (wanted.MayHave(stored[i]) && (windows.Count == 0 || windows[^1].Last != ids.Keys[i]))
            {
                windows.Add(new(ids.Keys[i], ids.Keys[i]));
            }
        }

        return KeySet.Of(windows);
    }
}
