using Gaia.Xm.Core;
using Gaia.Xm.Streams;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Checks, in bounded memory, that a <c>transit_id</c> means one detection within a segment and across segments, and finds what
/// the segment changes.
/// </summary>
internal sealed class IdentityAudit(Job job) : IDisposable
{
    private const int Buckets = Spill<Identity>.Buckets, BucketsPerTask = 64;

    private readonly Spill<Identity> fresh = new(job.ScratchFolder);
    private Spill<Standing> stored = new(job.ScratchFolder);

    /// <summary>
    /// Kept until the bucket gets another row, so that a large segment can keep up with a stream of small ones.
    /// </summary>
    private readonly Census?[] counted = new Census[Buckets];

    /// <summary>Until it has, every row is new, and <see cref="Census.Changed"/> may be left empty.</summary>
    public bool HasStored { get; private set; }

    /// <summary>The distinct detections of some stored records, and the sum of their identifiers' hashes.</summary>
    /// <param name="asInFormat1">There a segment had a row to withdraw each one that had no usable time and had got one.</param>
    public static (long Count, ulong IdSum) Count(ITransport transport, IEnumerable<Batch> records, bool asInFormat1, Job job)
    {
        using var spill = new Spill<(long Id, bool IsTimed, bool IsWithdrawn)>(job.ScratchFolder);
        transport.Scan(records, RowLayouts.Detections, KeySet.All, found =>
        {
            foreach (ref var row in found.Rows.Span)
            {
                spill.Add(
                    row.TransitId, (row.TransitId, !double.IsNaN(row.Time), asInFormat1 && row.Has(DetectionTraits.Withdrawn)));
            }
        });

        using var rows = new PooledList<(long Id, bool IsTimed, bool IsWithdrawn)>();
        var (count, sum, counts) = (0L, 0UL, new HashSet<long>());
        for (int bucket = 0; bucket < Buckets; bucket++, counts.Clear())
        {
            spill.Read(bucket, rows);
            var withdrawn = rows.Span.ToArray().Where(row => row.IsWithdrawn).Select(row => row.Id).ToHashSet();
            foreach (var (id, isTimed, _) in rows.Span)
            {
                (count, sum) = (isTimed || !withdrawn.Contains(id)) && counts.Add(id)
                    ? (count + 1, sum + Hashing.Mix(id))
                    : (count, sum);
            }
        }

        return (count, sum);
    }

    public void Add(ReadOnlySpan<Identity> rows)
    {
        foreach (ref readonly var row in rows)
        {
            fresh.Add(row.Id, row);
        }
    }

    /// <summary>Adds what earlier segments have, after all of the new one.</summary>
    public void AddStored(Standing standing)
    {
        if (!HasStored)
        {
            Array.Clear(counted);
        }

        (HasStored, counted[Spill.BucketOf(standing.Row.Id)]) = (true, null);
        stored.Add(standing.Row.Id, standing);
    }

    /// <summary>For a new start, when a retraction has taken some of that away.</summary>
    public void ForgetStored()
    {
        stored.Dispose();
        (stored, HasStored) = (new(job.ScratchFolder), false);
        Array.Clear(counted);
    }

    public Census Take() =>
        Enumerable.Range(0, Buckets).Chunk(BucketsPerTask).MapInOrder(job.Threads, Take).Aggregate((sum, part) => sum.Add(part));

    public void Dispose() => Disposal.DisposeAll(fresh, stored);

    private Census Take(int[] buckets)
    {
        var sum = new Census();
        using var index = new KeyIndex();
        using var rows = new PooledList<Identity>();
        using PooledList<Standing> earlier = new(), standings = new();
        foreach (int bucket in buckets)
        {
            if (counted[bucket] is not { } census)
            {
                census = counted[bucket] = new();
                fresh.Read(bucket, rows);
                stored.Read(bucket, earlier);
                Collapse(rows, index, census);
                standings.Reset(earlier.Count > 0 ? rows.Count : 0, new(default, int.MinValue));
                foreach (ref var standing in earlier.Span)
                {
                    if (index.Find(standing.Row.Id) is var at and not KeyIndex.Absent)
                    {
                        standings[at] = standings[at].Rank == int.MinValue ? standing : standings[at].With(standing);
                    }
                }

                for (int i = 0; i < rows.Count; i++)
                {
                    Count(rows[i], standings.Count > 0 && standings[i].Rank != int.MinValue ? standings[i] : null, census);
                }
            }

            sum.Add(census);
        }

        return sum;
    }

    /// <summary>Leaves one row for each identifier.</summary>
    private static void Collapse(PooledList<Identity> rows, KeyIndex index, Census census)
    {
        index.Reset(2 * rows.Count);
        int distinct = 0;
        foreach (var row in rows.Span)
        {
            ref int at = ref index.Entry(row.Id);
            if (at == KeyIndex.Absent)
            {
                rows[at = distinct++] = row;
                continue;
            }

            census.Clash = row.ClashesWith(rows[at]) ? Census.Least(census.Clash, row.Id) : census.Clash;
            rows[at] = Standing.Of(row, 1).Outranks(Standing.Of(rows[at], 1)) ? row : rows[at];
        }

        rows.Resize(distinct);
    }

    private void Count(in Identity row, in Standing? standing, Census census)
    {
        census.Detections++;
        census.Digest += row.Digest;
        if (HasStored && standing?.IsChangedBy(row) != false)
        {
            census.Changed.Add(row.Window);
        }

        if (standing is not { } old)
        {
            (census.NewDetections, census.NewIdSum) = (census.NewDetections + 1, census.NewIdSum + Hashing.Mix(row.Id));
            return;
        }

        census.LastRival = Math.Max(census.LastRival, old.Rival);
        if (row.Time != 0 && old.Row.Time == 0)
        {
            // The row with no usable time gives way to the other.
            census.Changed.Add(Stages.NoWindow);
        }
        else if (row.Time != 0 && row.Time != old.Row.Time)
        {
            census.Retimed = Census.Least(census.Retimed, row.Id);
        }
    }
}
