using Gaia.Xm.Core;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The first of a region's detections in the order of HEALPix, and on one spot by time. They are a compact patch at any scale,
/// with all the repeats of its stars.
/// </summary>
/// <param name="room">It keeps at least so many stored rows, withdrawn ones included.</param>
internal sealed class Corner(int room) : IDisposable
{
    private readonly PooledList<Detection> rows = new();
    private readonly PooledList<long> places = new(), sorted = new();
    private long bound = long.MaxValue;
    private int trimAt = 2 * room;
    private bool hasWithdrawals;

    public bool HasDropped => bound != long.MaxValue;

    public bool MayTake(int cell) => cell <= bound >> (2 * (Healpix.MaxOrder - Stages.CellOrder));

    /// <summary>Rows come oldest round first.</summary>
    public void Add(in Detection row)
    {
        if (PlaceOf(row) is var place && place <= bound)
        {
            rows.Add(row);
            places.Add(place);
            hasWithdrawals |= row.Has(DetectionTraits.Withdrawn);
        }

        if (rows.Count >= trimAt)
        {
            Keep(bound = PlaceAt(room), onLast: int.MaxValue);
            trimAt = 2 * rows.Count;
        }
    }

    /// <summary>So many of the current detections, if there are.</summary>
    public Detection[] First(int count)
    {
        if (hasWithdrawals)
        {
            KeepCurrent();
        }

        using var versions = new CurrentRows();
        using var current = new PooledList<Detection>();
        versions.Resolve(rows.Span, [], current);
        rows.Clear();
        places.Clear();
        foreach (ref var row in current.Span)
        {
            rows.Add(row);
            places.Add(PlaceOf(row));
        }

        if (rows.Count > count && PlaceAt(count) is var last)
        {
            Keep(last, onLast: count - sorted.Span.IndexOf(last));
        }

        return rows.Span.ToArray();
    }

    public void Dispose() => Disposal.DisposeAll(rows, places, sorted);

    private static long PlaceOf(in Detection row) => Healpix.CellOf(row.Ra, row.Dec, Healpix.MaxOrder);

    /// <summary>Cell by cell: where a correction moves a detection to another, its withdrawal may be stored after it.</summary>
    private void KeepCurrent()
    {
        var cells = rows.Span.ToArray().GroupBy(row => Stages.CellOf(row));
        using var own = new PooledList<Detection>();
        rows.Clear();
        foreach (var cell in cells)
        {
            own.Clear();
            own.Add([.. cell]);
            CurrentRows.KeepLast(own);
            rows.Add(own.Span);
        }
    }

    private long PlaceAt(int count)
    {
        places.Span.CopyTo(sorted.Resize(places.Count));
        sorted.Span.Sort();
        return sorted[count - 1];
    }

    /// <summary>Keeps, in their order, the rows before a place and the first few that are on it.</summary>
    private void Keep(long last, int onLast)
    {
        int kept = 0;
        for (int row = 0; row < rows.Count; row++)
        {
            if (places[row] < last || (places[row] == last && onLast-- > 0))
            {
                (rows[kept], places[kept]) = (rows[row], places[row]);
                kept++;
            }
        }

        rows.Resize(kept);
        places.Resize(kept);
    }
}
