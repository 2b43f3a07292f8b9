using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Reads the rows of some keys within the budget. They are loaded a <see cref="Stretch"/> at a time, since thin keys share
/// records. A key that does not fit even alone is left to a <see cref="FullCell"/>. One thread uses it.
/// </summary>
internal sealed class KeyReader<T>(ITransport transport, IEnumerable<Batch> all, Layout<T> layout, KeySet keys, Job job)
    : IDisposable
    where T : unmanaged
{
    private readonly List<Batch> records = all.Overlapping(keys);
    private readonly KeyedRows<T> rows = new();
    private readonly RowOrder byKey = new();
    private Queue<Stretch>? stretches;
    private Stretch loaded = new(KeySet.Empty, IsFull: false);
    private int place;

    /// <summary>Replaces a list's content with a key's rows, oldest first. Keys must be asked for in ascending order.</summary>
    /// <returns>False, with the list empty, for a key that has too many rows.</returns>
    public bool TryRead(int key, PooledList<T> into)
    {
        stretches ??= new(Stretch.Cut(transport, records, keys, job));
        while (stretches.TryPeek(out var next) && next.Keys.Ranges[0].First <= key)
        {
            (loaded, place) = (stretches.Dequeue(), 0);
            rows.Clear();
            if (!loaded.IsFull && loaded.Keys.Ranges[^1].Last >= key)
            {
                rows.Rows.Resize((int)Math.Min(records.Overlapping(loaded.Keys).RowCount(), job.RowBudget));
                rows.Rows.Clear();
                transport.Load(records, layout, loaded.Keys, rows);
            }

            byKey.Sort(rows.Keys.Span);
        }

        while (place < byKey.Count && byKey.KeyAt(place) < key)
        {
            place = byKey.EndOfRun(place);
        }

        place = byKey.TakeRun(rows.Rows.Span, place, key, into);
        return !(loaded.IsFull && loaded.Keys.Contains(key));
    }

    /// <summary>Shows a key's rows one record at a time, however many they are.</summary>
    public void Scan(int key, Action<PooledList<T>> visit) => transport.Scan(records, layout, KeySet.Of(key, key), found =>
    {
        job.Cancellation.ThrowIfCancellationRequested();
        visit(found.Rows);
    });

    /// <summary>As <see cref="TryRead"/>, for rows that cannot be worked in parts.</summary>
    public void Read(int key, PooledList<T> into)
    {
        if (!TryRead(key, into))
        {
            Scan(key, found => into.Add(found.Span));
        }
    }

    public void Dispose() => Disposal.DisposeAll(rows, byKey);
}
