using Gaia.Xm.Core;
using Gaia.Xm.Streams;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>A row, as far as its identity goes.</summary>
/// <param name="Time">A hash of the time; 0 if there is no usable one.</param>
/// <param name="Content">A hash of the values. Its lowest two bits say what kind of row it is.</param>
internal readonly record struct Identity(long Id, uint Time, uint Content)
{
    public const uint Stored = 0, Given = 1, Hashed = 2, Withdrawal = 3;

    public uint Kind => Content & 3;

    public static Identity Of(in Detection row, bool stored) => new(
        row.TransitId,
        double.IsNaN(row.Time) ? 0 : (uint)Hashing.Mix(BitConverter.DoubleToUInt64Bits(row.Time + 0.0)) | 1,
        stored ? (row.Has(DetectionTraits.Withdrawn) ? Withdrawal : Stored)
            : (CurrentRows.ContentOf(row) & ~3u) | (row.Has(DetectionTraits.HashedId) ? Hashed : Given));
}

/// <summary>What a segment's identifiers add up to.</summary>
internal sealed class Census
{
    public long Detections, NewDetections;
    public ulong Digest, NewIdSum;

    /// <summary>Identifiers with both a usable time and, in another segment, none. The row without one is withdrawn.</summary>
    public List<long> Mended { get; } = [];

    /// <summary>The least identifier of two different rows in the segment.</summary>
    public long? Clash { get; set; }

    /// <summary>The least identifier that an earlier segment has at another time.</summary>
    public long? Retimed { get; set; }

    public static long? Least(long? a, long? b) => a is null || b < a ? b : a;

    public Census Add(Census other)
    {
        (Detections, NewDetections) = (Detections + other.Detections, NewDetections + other.NewDetections);
        (Digest, NewIdSum) = (Digest + other.Digest, NewIdSum + other.NewIdSum);
        (Clash, Retimed) = (Least(Clash, other.Clash), Least(Retimed, other.Retimed));
        Mended.AddRange(other.Mended);
        return this;
    }
}

/// <summary>Checks, in bounded memory, that a <c>transit_id</c> means one detection within a segment and across segments.</summary>
internal sealed class IdentityAudit(Job job) : IDisposable
{
    private const int BucketsPerTask = 64;

    private readonly Spill<Identity> spill = new(job.ScratchFolder);

    public void Add(ReadOnlySpan<Identity> rows)
    {
        foreach (var row in rows)
        {
            spill.Add(row.Id, row);
        }
    }

    /// <summary>Adds the rows of earlier segments, after all of the new one.</summary>
    public void AddStored(ITransport transport, IEnumerable<Batch> batches) =>
        transport.Scan(batches, RowLayouts.Detections, KeySet.All, stored =>
        {
            foreach (ref var row in stored.Rows.Span)
            {
                spill.Add(row.TransitId, Identity.Of(row, stored: true));
            }
        });

    /// <summary>Of the new segment.</summary>
    public Census Take() => Sum((rows, census) =>
    {
        foreach (ref var seen in rows)
        {
            if (seen.Fresh.Kind == Identity.Stored)
            {
                continue;
            }

            ulong hash = Hashing.Mix(seen.Fresh.Id);
            census.Detections++;
            census.Digest += Hashing.Mix(hash + (((ulong)seen.Fresh.Time << 32) | seen.Fresh.Content));
            if (!seen.StoredTimeless && seen.StoredTime == 0)
            {
                (census.NewDetections, census.NewIdSum) = (census.NewDetections + 1, census.NewIdSum + hash);
            }
            else if ((seen.Fresh.Time == 0) != (seen.StoredTime == 0))
            {
                census.Mended.Add(seen.Fresh.Id);
            }
            else if (seen.Fresh.Time != seen.StoredTime)
            {
                census.Retimed = Census.Least(census.Retimed, seen.Fresh.Id);
            }
        }
    });

    /// <summary>The distinct detections among the stored rows.</summary>
    public Census TakeStored() => Sum((rows, census) =>
    {
        foreach (ref var seen in rows)
        {
            if (seen.StoredTime != 0 || !seen.Withdrawn)
            {
                (census.NewDetections, census.NewIdSum) = (census.NewDetections + 1, census.NewIdSum + Hashing.Mix(seen.Fresh.Id));
            }
        }
    });

    public void Dispose() => spill.Dispose();

    private Census Sum(Action<Span<Seen>, Census> count) =>
        Enumerable.Range(0, Spill<Identity>.Buckets / BucketsPerTask).MapInOrder(job.Threads, task =>
        {
            var census = new Census();
            using var index = new KeyIndex();
            using var rows = new PooledList<Identity>();
            using var distinct = new PooledList<Seen>();
            for (int bucket = task * BucketsPerTask; bucket < (task + 1) * BucketsPerTask; bucket++)
            {
                spill.Read(bucket, rows);
                Collapse(rows.Span, index, distinct, census);
                count(distinct.Span, census);
            }

            return census;
        }).Aggregate((sum, part) => sum.Add(part));

    private static void Collapse(ReadOnlySpan<Identity> rows, KeyIndex index, PooledList<Seen> distinct, Census census)
    {
        index.Reset(2 * rows.Length);
        distinct.Clear();
        foreach (var row in rows)
        {
            ref int at = ref index.Entry(row.Id);
            if (at == KeyIndex.Absent)
            {
                at = distinct.Count;
                distinct.Add(new Seen { Fresh = row });
            }

            ref var seen = ref distinct[at];
            if (row.Kind is Identity.Stored or Identity.Withdrawal)
            {
                seen.Fresh = seen.Fresh.Kind == Identity.Withdrawal ? seen.Fresh with { Content = Identity.Stored } : seen.Fresh;
                seen.StoredTime = row.Time == 0 ? seen.StoredTime : row.Time;
                seen.StoredTimeless |= row.Time == 0;
                seen.Withdrawn |= row.Kind == Identity.Withdrawal;
            }
            else if (row.Content != seen.Fresh.Content || row.Time != seen.Fresh.Time)
            {
                // Rows without an identifier that agree in time, position and band are one detection, whatever else they say.
                bool one = row.Kind == Identity.Hashed && seen.Fresh.Kind == Identity.Hashed && row.Time == seen.Fresh.Time;
                census.Clash = one ? census.Clash : Census.Least(census.Clash, row.Id);
                seen.Fresh = row.Content < seen.Fresh.Content ? row : seen.Fresh;
            }
        }
    }

    private struct Seen
    {
        public Identity Fresh;
        public uint StoredTime;
        public bool StoredTimeless, Withdrawn;
    }
}
