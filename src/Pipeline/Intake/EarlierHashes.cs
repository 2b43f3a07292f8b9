using System.Runtime.InteropServices;
using Gaia.Xm.Core;
using Gaia.Xm.Ingest;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// In a segment of format 1, a row with no identifier was named by its time, position and band alone. Sent again, it takes that
/// name, and so does not count twice.
/// </summary>
internal sealed class EarlierHashes(Ledger ledger)
{
    /// <summary>A segment is read only once a row comes from its span of time.</summary>
    private readonly List<SegmentSealed> unread = [.. ledger.Segments.Standing.Seals(run => run.LastOfEarlierHashes > 0)];

    private readonly List<long> known = [];

    public void Restore(Span<Detection> rows)
    {
        if (unread.Count + known.Count == 0)
        {
            return;
        }

        var (first, last) = (int.MaxValue, 0);
        foreach (ref var row in rows)
        {
            int window = Stages.WindowOf(row.Time);
            (first, last) = MayBeRenamed(row) ? (Math.Min(first, window), Math.Max(last, window)) : (first, last);
        }

        if (unread.FindAll(segment => segment.Windows.Overlaps(first, last)) is { Count: > 0 } due)
        {
            due.ForEach(segment => AddCounted(ledger.Transport, segment, known));
            unread.RemoveAll(due.Contains);
            known.Sort();
        }

        foreach (ref var row in rows)
        {
            Rename(ref row, CollectionsMarshal.AsSpan(known));
        }
    }

    private static bool MayBeRenamed(in Detection row) => row.Has(DetectionTraits.HashedId) && !row.IsUnplaced;

    /// <summary>Of a segment's rows with one name, the one that counts, as <see cref="CurrentRows"/> chooses it.</summary>
    private static void AddCounted(ITransport transport, SegmentSealed segment, List<long> known)
    {
        using var rows = new PooledList<(long Id, uint Content, long Key)>();
        transport.Scan(segment.Records, RowLayouts.Detections, KeySet.All, stored =>
        {
            foreach (ref var row in stored.Rows.Span)
            {
                rows.Add((row.TransitId, CurrentRows.ContentOf(row), KeyOf(row.TransitId, row)));
            }
        });
        rows.Span.Sort();
        for (int i = 0; i < rows.Count; i++)
        {
            known.AddRange(i == 0 || rows[i].Id != rows[i - 1].Id ? [rows[i].Key] : []);
        }
    }

    /// <summary>With the magnitude, so that of two rows that had one name, the one that was dropped keeps its own.</summary>
    private static long KeyOf(long id, in Detection row) => (long)Hashing.Mix(id) + BitConverter.SingleToInt32Bits(row.Mag);

    /// <summary>A band or magnitude may not have been read then, if its column has another name.</summary>
    private static void Rename(ref Detection row, ReadOnlySpan<long> known)
    {
        if (!MayBeRenamed(row))
        {
            return;
        }

        foreach (long id in (ReadOnlySpan<long>)[RowHash.OfPrincipal(row), RowHash.OfPrincipal(row with { Band = default })])
        {
            if (known.BinarySearch(KeyOf(id, row)) >= 0 || known.BinarySearch(KeyOf(id, row with { Mag = float.NaN })) >= 0)
            {
                row.TransitId = id;
                return;
            }
        }
    }
}
