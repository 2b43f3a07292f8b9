using Gaia.Xm.Core;
using Gaia.Xm.Streams;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The detections of a cell that is too full for the budget, dealt once into a temporary file by their spots, so that it can be
/// worked part by part at a cost in proportion to its rows. A spot is a HEALPix cell six orders finer. Any thread may read it.
/// </summary>
internal sealed class FullCell : IDisposable
{
    public const int Depth = 6;

    private readonly Spill<Detection> spill;
    private readonly int[] counts;
    private readonly int spotsPerBucket, budget;
    private bool hasWithdrawals;

    public FullCell(ITransport transport, IEnumerable<Batch> records, int level, int cell, Job job)
    {
        (spill, budget) = (new(job.ScratchFolder), job.RowBudget);
        (SpotOrder, FirstPlace) = (Math.Max(Stages.OrderOf(level), 0) + Depth, Stages.FirstPlaceOf(level, cell));
        counts = new int[(Stages.OrderOf(level) < 0 ? 12 : 1) << (2 * Depth)];
        spotsPerBucket = counts.Length / Spill<Detection>.Buckets;
        transport.Scan(records, RowLayouts.Detections, KeySet.Of(cell, cell), found =>
        {
            job.Cancellation.ThrowIfCancellationRequested();
            foreach (ref var row in found.Rows.Span)
            {
                int spot = SpotOf(row);
                counts[spot] += row.Has(DetectionTraits.Withdrawn) ? -1 : 1;
                spill.AddTo(spot / spotsPerBucket, row);
                hasWithdrawals |= row.Has(DetectionTraits.Withdrawn);
            }
        });
    }

    public int SpotOrder { get; }

    /// <summary>A spot's place is this plus its number.</summary>
    public int FirstPlace { get; }

    public int Spots => counts.Length;

    /// <summary>Of the current detections.</summary>
    public long Count => Sum(0, Spots);

    /// <summary>
    /// The cell quartered until each part fits, or is one spot: the first spot of each part, and how many orders coarser it is.
    /// </summary>
    public IEnumerable<(int Spot, int Depth)> Parts() =>
        Enumerable.Range(0, Spots >> (2 * Depth)).SelectMany(top => Parts(top << (2 * Depth), Depth));

    /// <summary>Replaces a list's content with the current detections of some spots.</summary>
    public void Read(int first, int count, PooledList<Detection> into)
    {
        using var rows = new PooledList<Detection>();
        into.Clear();
        for (int bucket = first / spotsPerBucket; bucket <= (first + count - 1) / spotsPerBucket; bucket++)
        {
            spill.Read(bucket, rows);
            if (hasWithdrawals)
            {
                CurrentRows.KeepLast(rows);
            }

            if (bucket * spotsPerBucket < first || (bucket + 1) * spotsPerBucket > first + count)
            {
                rows.RemoveFrom(0, (in row) => (uint)(SpotOf(row) - first) >= count);
            }

            into.Add(rows.Span);
        }
    }

    public void Dispose() => spill.Dispose();

    private int SpotOf(in Detection row) => Stages.CellOf(row, SpotOrder) - FirstPlace;

    private long Sum(int first, int count) => new ArraySegment<int>(counts, first, count).Sum(rows => (long)rows);

    private IEnumerable<(int, int)> Parts(int first, int depth) => Sum(first, 1 << (2 * depth)) switch
    {
        0 => [],
        var rows when rows <= budget || depth == 0 => [(first, depth)],
        _ => Enumerable.Range(0, 4).SelectMany(quarter => Parts(first + (quarter << (2 * depth - 2)), depth - 1)),
    };
}
