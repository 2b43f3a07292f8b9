using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>The small tables that steer the classifier. Any fault refuses the file, with its place.</summary>
internal static class SideFiles
{
    /// <summary>The <c>transit_id</c> column, sorted and without repeats.</summary>
    public static long[] ReadKeepList(string path)
    {
        using var table = TableFile.Open(path);
        var ids = new List<long>();
        foreach (var cells in table.Read(table.Choose("transit_id", CellKind.Integer)))
        {
            if (cells.Longs(0).IndexOf(TableBatch.NullLong) is >= 0 and int row)
            {
                throw new InputException(cells.Complaint(row, 0));
            }

            ids.AddRange(cells.Longs(0));
        }

        return [.. ids.Distinct().Order()];
    }

    /// <summary>The <c>start</c> and <c>end</c> columns, in days since J2010.0 or as dates, sorted.</summary>
    public static (double Start, double End)[] ReadBadAttitude(string path)
    {
        using var table = TableFile.Open(path);
        var columns = new ColumnFinder(table, "generic", new Dictionary<string, string>());
        foreach (string name in (string[])["start", "end"])
        {
            table.Choose(name, CellKind.Real);
            columns.Time(name);
        }

        var periods = new List<(double Start, double End)>();
        foreach (var cells in table.Read(columns.Choices))
        {
            for (int row = 0; row < cells.Rows; row++)
            {
                var (start, end) = (TimeAt(cells, row, 0), TimeAt(cells, row, 1));
                periods.Add(
                    start <= end ? (start, end) : throw new InputException($"{cells.Place(row)}: the period ends before it starts."));
            }
        }

        return [.. periods.Order()];
    }

    private static double TimeAt(CellBatch cells, int row, int column) => cells.Doubles(column)[row] switch
    {
        >= MissionTime.Earliest and <= MissionTime.Latest and var time => time,
        double.NaN => throw new InputException(cells.Complaint(row, column, "a time")),
        _ => throw new InputException(
            $"{cells.Place(row, column)}: the time lies outside the years 1850 to 2100. Give days since J2010.0, or an ISO date."),
    };
}
