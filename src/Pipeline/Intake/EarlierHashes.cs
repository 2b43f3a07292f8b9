using Gaia.Xm.Core;
using Gaia.Xm.Ingest;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// In a segment of format 1, a row with no identifier was named by its time, position and band alone. Sent again, it takes that name, and
/// so does not count twice.
/// </summary>
internal static class EarlierHashes
{
    public static IEnumerable<PooledList<Detection>> Restore(Ledger ledger, IEnumerable<PooledList<Detection>> batches)
    {
        using var known = new PooledList<long>();
        var records = ledger.Segments
            .Where(segment => segment.Present.HasFlag(OptionalColumns.HashedId) && !segment.Present.HasFlag(OptionalColumns.HashOfAllCells))
            .SelectMany(segment => segment.Records);
        ledger.Transport.Scan(records, RowLayouts.Detections, KeySet.All, stored =>
        {
            foreach (ref var row in stored.Rows.Span)
            {
                known.Add(KeyOf(row.TransitId, row));
            }
        });
        known.Span.Sort();
        foreach (var batch in batches)
        {
            for (int i = 0; known.Count > 0 && i < batch.Count; i++)
            {
                Rename(ref batch[i], known.Span);
            }

            yield return batch;
        }
    }

    /// <summary>With the magnitude, so that of two rows that had one name, the one that was dropped keeps its own.</summary>
    private static long KeyOf(long id, in Detection row) => (long)Hashing.Mix(id) + BitConverter.SingleToInt32Bits(row.Mag);

    /// <summary>A band or magnitude may not have been read then, if its column has another name.</summary>
    private static void Rename(ref Detection row, ReadOnlySpan<long> known)
    {
        if (!row.Has(DetectionTraits.HashedId) || row.IsUnplaced)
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
