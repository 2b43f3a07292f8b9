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
    private readonly List<StoredRecord> unread = [];
    private readonly PooledList<byte> buffer = new();
    private KeyedStore? store;
    private int listed;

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

        unread.AddRange(StoredRecord.Changing(ledger.Segments.Skip(listed)));
        listed = ledger.Segments.Count;
        try
        {
            var rest = KeepSome(unread.FindAll(record => wanted.MayBeIn(record.Batch)), Math.Max(job.RowBudget / 8, 2 * rows.Count));
            foreach (long id in store is null ? [] : ids)
            {
                Add(Kept(id));
            }

            foreach (var (row, segment) in StoredRecord.Find(ledger.Transport, rest, wanted, job).Where(hit => ids.Contains(hit.Row.Id)))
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
        (store, listed) = (null, 0);
        unread.Clear();
    }

    /// <summary>Keeping costs more than looking, so each batch pays for only so many rows, of the smallest records.</summary>
    /// <returns>The records that are left.</returns>
    private List<StoredRecord> KeepSome(List<StoredRecord> records, int rows)
    {
        var (kept, found) = (new HashSet<Batch>(ReferenceEqualityComparer.Instance), new List<(Identity Row, int Segment)>());
        foreach (var record in records.OrderBy(record => record.Batch.Rows).TakeWhile(_ => found.Count < rows))
        {
            record.Read(ledger.Transport, null, found);
            kept.Add(record.Batch);
        }

        foreach (var (row, segment) in found)
        {
            store ??= KeyedStore.Temporary(job.ScratchFolder);
            var standing = Kept(row.Id)?.With(Standing.Of(row, segment)) ?? Standing.Of(row, segment);
            store.Write(new(0, row.Id), MemoryMarshal.AsBytes(new ReadOnlySpan<Standing>(in standing)));
        }

        if (kept.Count > 0)
        {
            unread.RemoveAll(record => kept.Contains(record.Batch));
        }

        return records.FindAll(record => !kept.Contains(record.Batch));
    }

    private Standing? Kept(long id) => store!.Read(new(0, id), buffer) ? MemoryMarshal.Read<Standing>(buffer.Span) : null;
}
