namespace Gaia.Xm.Clusterer;

/// <summary>
/// Gives each row at most one column, and each column at most one row, for the largest total gain. It follows shortest
/// augmenting paths over the offers alone, so a row that nobody contests costs only its own offers.
/// </summary>
/// <param name="mostOffers">A row keeps only so many offers, the best, which bounds the memory.</param>
internal sealed class Assignment(Work work, int mostOffers)
{
    private readonly List<int> reached = [];
    private Offer[] offers = [];
    private AssignmentRow[] rows = [];
    private AssignmentColumn[] columns = [];
    private int rowCount, offerCount;

    public void Clear() => (rowCount, offerCount) = (0, 0);

    /// <summary>Starts the next row; they are numbered from 0.</summary>
    public void AddRow()
    {
        Arrays.Reserve(ref rows, rowCount + 1);
        rows[rowCount++] = new() { Start = offerCount, End = offerCount, Taken = -1 };
    }

    /// <summary>Offers the latest row a column. Going without gains 0, so an offer of no more is dropped.</summary>
    /// <param name="mark">Comes back with the result.</param>
    public void Add(int column, double gain, int mark = 0)
    {
        if (!(gain > 0))
        {
            return;
        }

        Arrays.Reserve(ref columns, column + 1);
        Arrays.Reserve(ref offers, offerCount + 1);
        columns[column] = new() { Holder = -1 };
        ref var row = ref rows[rowCount - 1];
        if (row.End - row.Start < mostOffers)
        {
            offers[offerCount] = new(column, rowCount - 1, gain, mark);
            row.End = ++offerCount;
            return;
        }

        int worst = row.Start;
        for (int offer = row.Start; offer < row.End; offer++)
        {
            worst = offers[offer].Gain < offers[worst].Gain ? offer : worst;
        }

        work.Spend(mostOffers);
        offers[worst] = gain > offers[worst].Gain ? new(column, rowCount - 1, gain, mark) : offers[worst];
    }

    public void Solve()
    {
        for (int row = 0; row < rowCount; row++)
        {
            int start = rows[row].Start;
            if (rows[row].End == start + 1 && columns[offers[start].Column].Holder < 0)
            {
                (columns[offers[start].Column].Holder, rows[row].Taken) = (row, start);
            }
            else
            {
                Augment(row);
            }
        }
    }

    /// <summary>The column that the row got, or −1, and that offer's mark.</summary>
    public (int Column, int Mark) ResultOf(int row) =>
        rows[row].Taken is var taken and >= 0 ? (offers[taken].Column, offers[taken].Mark) : (-1, 0);

    /// <summary>Dijkstra's search from a new row, which ends at a free column or at a row that goes without.</summary>
    private void Augment(int newRow)
    {
        reached.Clear();
        Relax(newRow, 0);
        var (length, loser, free) = (0.0, newRow, -1);
        while (NearestUnsettled() is var nearest and >= 0 && columns[nearest].Distance < length)
        {
            ref var column = ref columns[nearest];
            column.IsSettled = true;
            if (column.Holder < 0)
            {
                (length, free) = (column.Distance, nearest);
                break;
            }

            double displaced = column.Distance + offers[rows[column.Holder].Taken].Gain - column.Price;
            (length, loser) = displaced < length ? (displaced, column.Holder) : (length, loser);
            Relax(column.Holder, displaced);
        }

        foreach (int index in reached)
        {
            ref var column = ref columns[index];
            column.Price += column.IsSettled ? Math.Max(length - column.Distance, 0) : 0;
            column.IsReached = column.IsSettled = false;
        }

        if (free < 0)
        {
            free = ResultOf(loser).Column;
            rows[loser].Taken = -1;
        }

        while (free >= 0)
        {
            ref var column = ref columns[free];
            column.Holder = offers[column.Via].Row;
            free = ResultOf(column.Holder).Column;
            rows[column.Holder].Taken = column.Via;
        }
    }

    private void Relax(int row, double distance)
    {
        for (int offer = rows[row].Start; offer < rows[row].End; offer++)
        {
            ref var column = ref columns[offers[offer].Column];
            double through = distance + column.Price - offers[offer].Gain;
            if (!column.IsReached)
            {
                reached.Add(offers[offer].Column);
                (column.IsReached, column.Distance, column.Via) = (true, through, offer);
            }
            else if (!column.IsSettled && through < column.Distance)
            {
                (column.Distance, column.Via) = (through, offer);
            }
        }
    }

    private int NearestUnsettled()
    {
        work.Spend(3 * reached.Count);
        int nearest = -1;
        foreach (int index in reached)
        {
            if (!columns[index].IsSettled && (nearest < 0 || columns[index].Distance < columns[nearest].Distance))
            {
                nearest = index;
            }
        }

        return nearest;
    }

    private readonly record struct Offer(int Column, int Row, double Gain, int Mark);

    private struct AssignmentRow
    {
        public int Start, End, Taken;
    }

    private struct AssignmentColumn
    {
        public double Price, Distance;
        public int Holder, Via;
        public bool IsReached, IsSettled;
    }
}
