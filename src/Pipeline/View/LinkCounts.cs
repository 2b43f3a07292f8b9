using System.Runtime.InteropServices;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The links of each source that straddles cells, summed over the whole sky in a worker's store. A group is complete when each of
/// its sources has as many links loaded as this (Torra et al. 2021, Sect. 4). Any thread may read it.
/// </summary>
internal sealed class LinkCounts
{
    private readonly KeyedStore store;
    private readonly long table;
    private readonly int round;
    private readonly bool isEmpty;

    /// <summary>Entries of another tag are left from before the sums were last started afresh.</summary>
    private readonly long tag;

    /// <summary>Brings the sums up to the open round, from the topic.</summary>
    public LinkCounts(ITransport transport, Cycle cycle, KeyedStore store)
    {
        var state = cycle.Round!.State;
        var layers = state[Topic.LinkCounts, 0].Layers;
        (this.store, table, round, isEmpty) =
            (store, ViewTables.Of(cycle, ViewTables.LinkCounts), state.Round, layers.Count == 0);
        if (isEmpty)
        {
            return;
        }

        var stampKey = new StoreKey(ViewTables.Of(cycle, ViewTables.LinkCountsStamp), 0);
        var (origin, summed, known) = Read<Stamp>(stampKey);
        bool holds = origin == state.Origin && summed <= round
            && !layers.Any(each => each.FirstRound <= summed && summed < each.LastRound);
        (tag, summed) = holds ? (known, summed) : (Random.Shared.NextInt64(1, long.MaxValue), 0);
        store.Delete(stampKey);
        foreach (var layer in layers.Where(layer => layer.FirstRound > summed))
        {
            transport.Scan(layer.Records, RowLayouts.LinkCounts, KeySet.All, found =>
            {
                foreach (var count in found.Rows.Span)
                {
                    var (_, links, newest, ofNewest) = EntryOf(count.SourceId);
                    ofNewest = count.Links + (newest == layer.LastRound ? ofNewest : 0);
                    Write(new(table, count.SourceId), new Entry(tag, links + count.Links, layer.LastRound, ofNewest));
                }
            });
        }

        Write(stampKey, new Stamp(state.Origin, round, tag));
    }

    /// <summary>With the open round's links; 0 for a source that straddles no cells.</summary>
    public long After(long sourceId) => EntryOf(sourceId).Links;

    public long Before(long sourceId) =>
        EntryOf(sourceId) is var entry ? entry.Links - (entry.Round == round ? entry.OfRound : 0) : 0;

    private Entry EntryOf(long sourceId) =>
        !isEmpty && Read<Entry>(new(table, sourceId)) is var entry && entry.Tag == tag ? entry : default;

    private T Read<T>(StoreKey key)
        where T : unmanaged
    {
        using var bytes = new PooledList<byte>();
        return store.Read(key, bytes) ? MemoryMarshal.Read<T>(bytes.Span) : default;
    }

    private void Write<T>(StoreKey key, T value)
        where T : unmanaged => store.Write(key, MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));

    private readonly record struct Stamp(long Origin, long Round, long Tag);

    /// <param name="OfRound">What the last round that changed the count added to it.</param>
    private readonly record struct Entry(long Tag, long Links, int Round, int OfRound);
}
