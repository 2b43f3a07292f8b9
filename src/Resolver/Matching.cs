using Gaia.Xm.Core;

namespace Gaia.Xm.Resolver;

/// <summary>
/// Gives each row a column of its own, or leaves it alone, for the least total cost: the Hungarian method on a sparse graph,
/// by shortest augmenting paths. A search stops at the first free column, so a large graph is mostly solved locally.
/// </summary>
internal sealed class Matching(StepBudget budget)
{
    public const int Alone = -1;

    private const int Free = -1, StepsPerOffer = 4;

    private readonly PooledList<(int Column, Int128 Cost)> offers = new();
    private readonly PooledList<MatchingRow> rows = new();
    private readonly PooledList<MatchingColumn> columns = new();
    private readonly PooledList<int> reached = new();
    private readonly PriorityQueue<int, Turn> frontier = new();
    private int sharedColumns;

    public void Start(int columnCount, int rowCount)
    {
        // To be alone is to take one more column, which no other row is offered.
        sharedColumns = columnCount;
        columns.Reset(columnCount + rowCount, new() { Row = Free, SearchedBy = Free });
        offers.Clear();
        rows.Clear();
    }

    /// <summary>Offers a column to the row that is added next.</summary>
    public void Offer(int column, Int128 cost) => offers.Add((column, cost));

    /// <summary>Adds a row, and moves the earlier ones as needed to keep the total least.</summary>
    public void AddRow(Int128 costAlone)
    {
        Offer(sharedColumns + rows.Count, costAlone);
        int firstOffer = rows.Count == 0 ? 0 : rows.Span[^1].EndOffer;
        rows.Add(new MatchingRow { FirstOffer = firstOffer, EndOffer = offers.Count, Column = Free });
        int end = SearchFrom(rows.Count - 1);
        var all = columns.Span;
        foreach (int column in reached.Span)
        {
            all[column].Price += all[end].Distance - all[column].Distance;
        }

        for (int column = end; column != Free;)
        {
            all[column].Row = all[column].ReachedFrom;
            ref var row = ref rows[all[column].Row];
            row.Cost = offers[all[column].ReachedBy].Cost;
            (row.Column, column) = (column, row.Column);
        }
    }

    public int ColumnOf(int row) => rows[row].Column < sharedColumns ? rows[row].Column : Alone;

    /// <summary>
    /// Dijkstra's search for the cheapest chain of moves that ends in a free column. Prices keep each move's cost positive.
    /// </summary>
    private int SearchFrom(int start)
    {
        var all = columns.Span;
        frontier.Clear();
        reached.Clear();
        Relax(start, 0, start);
        while (frontier.TryDequeue(out int index, out var turn))
        {
            ref var column = ref all[index];
            if (column.Row == Free)
            {
                return index;
            }

            if (turn.Distance == column.Distance)
            {
                reached.Add(index);
                Relax(column.Row, column.Distance - column.Price - rows[column.Row].Cost, start);
            }
        }

        throw new System.Diagnostics.UnreachableException("A new row can always be alone.");
    }

    private void Relax(int row, Int128 distance, int search)
    {
        var (first, end) = (rows[row].FirstOffer, rows[row].EndOffer);
        budget.Spend(StepsPerOffer * (end - first));
        for (int offer = first; offer < end; offer++)
        {
            var (index, cost) = offers[offer];
            ref var column = ref columns[index];
            var total = distance + cost + column.Price;
            if (column.SearchedBy != search || total < column.Distance)
            {
                (column.SearchedBy, column.Distance, column.ReachedFrom, column.ReachedBy) = (search, total, row, offer);
                frontier.Enqueue(index, new(total, column.Row != Free, index));
            }
        }
    }

    private struct MatchingRow
    {
        public int FirstOffer, EndOffer, Column;
        public Int128 Cost;
    }

    private struct MatchingColumn
    {
        public int Row, SearchedBy, ReachedFrom, ReachedBy;
        public Int128 Price, Distance;
    }

    /// <summary>A total order, so that ties never depend on the heap. A free column comes first, as it ends the search.</summary>
    private readonly record struct Turn(Int128 Distance, bool IsTaken, int Column) : IComparable<Turn>
    {
        public int CompareTo(Turn other) =>
            Distance != other.Distance ? Distance.CompareTo(other.Distance)
            : IsTaken != other.IsTaken ? IsTaken.CompareTo(other.IsTaken)
            : Column - other.Column;
    }
}
