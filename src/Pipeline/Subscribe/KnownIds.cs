using System.Runtime.InteropServices;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// What the workspace has for the identifiers of a stream's batches. An alert repeats a month of history, which lies in thousands
/// of small segments; so a record that had to be read is kept, by identifier, in a FASTER store, and is not read again.
/// </summary>
internal sealed class KnownIds(Ledger ledger, Job job) : IDisposable
{
    private readonly PooledList<byte> buffer = new();

    /// <summary>The kept records of the segments that are not kept whole.</summary>
    private readonly HashSet<RecordAddress> keptRecords = [];
    private KeySet keptSegments = KeySet.Empty;
    private KeyedStore? store;
    private int retractions;

    /// <param name="areHashes">No identifier was given, so they can recur only in their own windows.</param>
    public Dictionary<long, Standing> Find(IReadOnlyList<Identity> rows, bool areHashes)
    {
        var wanted = new WantedIds(job);
        var (ids, found) = (rows.Select(row => row.Id).ToHashSet(), new Dictionary<long, Standing>());
        wanted.Windows = areHashes ? KeySet.Of(rows.Select(row => new KeyRange(row.Window, row.Window))) : KeySet.All;
        foreach (long id in ids)
        {
            wanted.Add(id);
        }

        var segments = ledger.Segments.Standing;
        if (segments.Retractions != retractions)
        {
            Forget();
            retractions = segments.Retractions;
        }

        try
        {
            var rest = KeepSome(segments, wanted, Math.Max(job.RowBudget / 8, 2 * rows.Count));
            foreach (long id in store is null ? [] : ids)
            {
                Add(Kept(id));
            }

            foreach (var (row, segment) in StoredRecord.Find(ledger.Transport, rest, wanted, job)
                .Where(hit => ids.Contains(hit.Row.Id)))
            {
                Add(Standing.Of(row, segment));
            }

            return found;
        }
        catch (StoreDamagedException)
        {
            Forget();
            return Find(rows, areHashes);
        }

        void Add(Standing? standing)
        {
            if (standing is { } one)
            {
                found[one.Row.Id] = found.TryGetValue(one.Row.Id, out var other) ? one.With(other) : one;
            }
        }
    }

    public void Dispose()
    {
        store?.Dispose();
        buffer.Dispose();
    }

    private void Forget()
    {
        store?.Dispose();
        (store, keptSegments) = (null, KeySet.Empty);
        keptRecords.Clear();
    }

    /// <summary>Keeping costs more than looking, so each batch pays for only so many rows, of the smallest records.</summary>
    /// <returns>The records that are left, and may hold a wanted identifier.</returns>
    private List<StoredRecord> KeepSome(SegmentRange segments, WantedIds wanted, int rows)
    {
        var seals = segments
            .Seals(run => wanted.MayBeIn(run) && keptSegments.Within(run.First, run.Last).Count <= run.Last - run.First).ToList();
        var records = StoredRecord.Changing(seals, segments.RetractedWindows).ToList();
        var (left, read, found) = (new List<StoredRecord>(), new List<RecordAddress>(), new List<(Identity Row, int Segment)>());
        foreach (var record in records.Where(record => !IsKept(record) && wanted.MayBeIn(record.Batch))
            .OrderBy(record => record.Batch.Rows))
        {
            if (found.Count >= rows)
            {
                left.Add(record);
                continue;
            }

            record.Read(ledger.Transport, null, found);
            read.Add(record.Batch.Address);
        }

        foreach (var (row, segment) in found)
        {
            store ??= KeyedStore.Temporary(job.ScratchFolder);
            var standing = Kept(row.Id)?.With(Standing.Of(row, segment)) ?? Standing.Of(row, segment);
            store.Write(new(0, row.Id), MemoryMarshal.AsBytes(new ReadOnlySpan<Standing>(in standing)));
        }

        keptRecords.UnionWith(read);
        var whole = KeySet.Of(
            seals.Select(seal => seal.Number)
                .Except(records.Where(record => !IsKept(record)).Select(record => record.Segment.Number)));
        keptRecords.ExceptWith(records.Where(record => whole.Contains(record.Segment.Number))
            .Select(record => record.Batch.Address));
        keptSegments = keptSegments.Union(whole);
        return left;

        bool IsKept(StoredRecord record) => keptRecords.Contains(record.Batch.Address);
    }

    private Standing? Kept(long id) => store!.Read(new(0, id), buffer) ? MemoryMarshal.Read<Standing>(buffer.Span) : null;
}
