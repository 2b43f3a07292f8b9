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
    public long Count => counts.Sum(rows => (long)rows);

    /// <summary>The quarters of the cell, or for the whole sky its twelve faces, that hold anything.</summary>
    public IEnumerable<CellPart> Parts() => Spots > 1 << (2 * Depth)
        ? Enumerable.Range(0, 12).Select(face => new CellPart(face << (2 * Depth), Depth)).Where(part => Sum(part) > 0)
        : QuartersOf(new(0, Depth));

    public IEnumerable<CellPart> QuartersOf(CellPart part) => Enumerable.Range(0, 4)
        .Select(quarter => new CellPart(part.First + quarter * part.Spots / 4, part.Depth - 1)).Where(each => Sum(each) > 0);

    /// <summary>Is the part within the budget, or one spot?</summary>
    public bool Fits(CellPart part) => part.Depth == 0 || Sum(part) <= budget;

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

    private long Sum(CellPart part) => new ArraySegment<int>(counts, part.First, part.Spots).Sum(rows => (long)rows);
}

/// <summary>A HEALPix cell within a <see cref="FullCell"/>: its first spot, and how many orders coarser than a spot it is.</summary>
internal readonly record struct CellPart(int First, int Depth)
{
    public int Spots => 1 << (2 * Depth);

    public int Last => First + Spots - 1;
}
