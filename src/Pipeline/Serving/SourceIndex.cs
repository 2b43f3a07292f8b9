using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;
using Edit = Gaia.Xm.Pipeline.PlaceTree.Edit;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The fold of one cycle's changes, in a keyed store: its sources by place and by identifier. Most identifiers begin with their
/// source's cell, so only the others, and the retired, have an entry of their own. One thread uses it.
/// </summary>
internal sealed class SourceIndex(KeyedStore store, Cycle cycle) : IDisposable
{
    private const long Places = 0x10L << 56, Entries = 0x11L << 56, Stamps = 0x12L << 56;

    /// <summary>An entry is a cell; or this, and then the successors.</summary>
    private const long Retired = -1;

    private const int Nowhere = -1;

    private readonly PooledList<byte> value = new();

    public PlaceTree ByPlace { get; } = new(store, Places + cycle.Opened.Number);

    /// <summary>Brings every cycle's index up to its stored changes, and says whether there were any.</summary>
    public static bool CatchUp(KeyedStore store, Ledger ledger, Job job)
    {
        bool changed = false;
        foreach (var cycle in ledger.Cycles.Where(cycle => cycle.History.Last > 0).ToList())
        {
            using var index = new SourceIndex(store, cycle);
            try
            {
                changed |= index.CatchUp(ledger.Transport, job);
            }
            catch (RecordGoneException) when (!ledger.Refresh().Cycles.Contains(cycle))
            {
                // The cycle was dropped meanwhile.
            }
        }

        return changed;
    }

    /// <summary>Folds the changes that the store lacks. A store that has folded another history is first emptied.</summary>
    public bool CatchUp(ITransport transport, Job job)
    {
        var key = new StoreKey(Stamps + cycle.Opened.Number, 0);
        var stamp = store.Read(key, value) ? MemoryMarshal.Read<Stamp>(value.Span) : StampAt(transport, 0);
        if (stamp != StampAt(transport, stamp.Sequence))
        {
            store.Clear();
            stamp = StampAt(transport, 0);
        }

        // The changes of format 1 are all there from the start, and not stored.
        long last = cycle.Solved.IsOfFormat1 ? long.MaxValue : cycle.History.Last;
        if (stamp.Sequence == last)
        {
            return false;
        }

        foreach (var batch in History.Read(transport, cycle, stamp.Sequence))
        {
            job.Cancellation.ThrowIfCancellationRequested();
            Fold(batch);
            store.Write(key, MemoryMarshal.AsBytes([stamp with { Sequence = batch.Last, Fingerprint = batch.Fingerprint }]));
        }

        store.Write(key, MemoryMarshal.AsBytes([StampAt(transport, last)]));
        return true;
    }

    /// <summary>Adds the source; or, if it is retired, the living sources to which its successors lead, ascending.</summary>
    /// <returns>False if the cycle never had it.</returns>
    public bool Find(long id, PooledList<SolvedSource> into)
    {
        var (seen, waiting, known) = (new HashSet<long> { id }, new Queue<long>([id]), false);
        while (waiting.TryDequeue(out long next))
        {
            long[] entry = EntryOf(next);
            if ((At(HintOf(next)) ?? At(CellIn(entry))) is { } living)
            {
                into.Add(living);
            }
            else
            {
                entry.Skip(1).Where(seen.Add).ToList().ForEach(waiting.Enqueue);
            }

            known |= into.Count > 0 || entry is [Retired, ..];

            SolvedSource? At(int cell) => cell == Nowhere ? null : ByPlace.Find(next, cell);
        }

        into.Span.Sort((a, b) => a.Source.SourceId.CompareTo(b.Source.SourceId));
        return known;
    }

    public void Dispose() => Disposal.DisposeAll(value, ByPlace);

    private static int HintOf(long id) =>
        id >= 0 && id >> 35 < Healpix.CellCount(PlaceTree.FinestOrder) ? (int)(id >> 35) : Nowhere;

    private static int CellIn(long[] entry) => entry is [not Retired and var cell] ? (int)cell : Nowhere;

    private Stamp StampAt(ITransport transport, long sequence) => new(
        sequence, cycle.Solved.IsOfFormat1 ? -1 : cycle.History.FingerprintAt(transport, sequence) ?? -2,
        Unsafe.SizeOf<SolvedSource>());

    /// <summary>It is out of date, and never asked, while a living source lies where its identifier says.</summary>
    private long[] EntryOf(long id) =>
        store.Read(new(Entries + cycle.Opened.Number, id), value) ? [.. MemoryMarshal.Cast<byte, long>(value.Span)] : [];

    private void Enter(long id, params ReadOnlySpan<long> entry) =>
        store.Write(new(Entries + cycle.Opened.Number, id), MemoryMarshal.AsBytes(entry));

    /// <summary>No source comes twice in a batch.</summary>
    private void Fold(ChangeBatch batch)
    {
        var rows = batch.Sources.Span;
        using PooledList<Edit> puts = new(), removals = new();
        for (int row = 0, successors = 0; row < rows.Length; row++)
        {
            var (change, id) = (batch.Changes[row], rows[row].Source.SourceId);
            int cell = change.Kind == ChangeKind.Retired ? Nowhere : PlaceTree.CellOf(rows[row].Source);
            var (hinted, entered) = (HintOf(id), change.Kind == ChangeKind.Created ? Nowhere : CellIn(EntryOf(id)));
            foreach (int old in change.Kind == ChangeKind.Created ? [] : (ReadOnlySpan<int>)[hinted, entered])
            {
                removals.Add(old == Nowhere || old == cell ? [] : [new Edit(row, old)]);
            }

            if (change.Kind == ChangeKind.Retired)
            {
                Enter(id, [Retired, .. batch.Successors.Span[successors..(successors += change.Successors)]]);
                continue;
            }

            puts.Add(new Edit(row, cell));
            if (cell != hinted && cell != entered)
            {
                Enter(id, cell);
            }
        }

        ByPlace.Remove(removals.Span, rows);
        ByPlace.Put(puts.Span, rows);
    }

    /// <summary>How far which history has been folded, into rows of what size.</summary>
    private readonly record struct Stamp(long Sequence, int Fingerprint, int RowBytes);
}
