using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>The small tables that steer the classifier. Any fault refuses the file, with its place.</summary>
public static class SideFiles
{
    /// <summary>Gaia's: 19 December 2013.</summary>
    private const double LaunchDay = 1448;

    private const double Year2030 = 20 * MissionTime.DaysPerYear;

    private static readonly string[] Ends = ["start", "end"];

    /// <summary>The <c>transit_id</c> column, sorted and without repeats.</summary>
    public static long[] ReadKeepList(string path)
    {
        using var table = TableFile.Open(path);
        var ids = new List<long>();
        foreach (var cells in table.Read(table.Identifier("transit_id")))
        {
            if (cells.Longs(0).IndexOf(TableBatch.NullLong) is >= 0 and int row)
            {
                throw new InputException(cells.Complaint(row, 0));
            }

            ids.AddRange(cells.Longs(0));
        }

        return [.. ids.Distinct().Order()];
    }

    /// <summary>The <c>start</c> and <c>end</c> columns, in days since J2010.0, in a declared unit or as dates, sorted.</summary>
    public static (double Start, double End)[] ReadBadAttitude(string path)
    {
        using var table = TableFile.Open(path);
        Array.ForEach(Ends, name => table.Choose(name, CellKind.Real)); // Refuses a file that lacks one.
        var columns = new ColumnFinder(new(table, "generic", new Dictionary<string, string>()));
        var (starts, ends) = (new TimeColumn(columns, Ends[0]), new TimeColumn(columns, Ends[1]));
        var periods = new List<(double Start, double End)>();
        foreach (var cells in table.Read(columns.Choices))
        {
            ReadOnlySpan<double> from = starts.In(cells), to = ends.In(cells);
            for (int row = 0; row < cells.Rows; row++)
            {
                var (start, end) = (Checked(from[row], cells, row, starts), Checked(to[row], cells, row, ends));
                periods.Add(
                    start <= end
                        ? (start, end)
                        : throw new InputException($"{cells.Place(row)}: the period ends before it starts."));
            }
        }

        return starts.Doubt == TimeDoubt.NoUnit && LookLikeRevolutions(periods, table)
            ? throw new InputException(
                $"{path}: the periods look like Gaia's revolutions, and not like days since J2010.0. Say which in the header: "
                + "start [rev],end [rev] or start [d],end [d].")
            : [.. periods.Order()];
    }

    /// <summary>
    /// Whether the numbers fit Gaia's revolutions, and as days would lie long after its end, or before its launch in ESA's list.
    /// </summary>
    private static bool LookLikeRevolutions(List<(double Start, double End)> periods, TableFile table)
    {
        bool likeEsas = periods.Count >= 10 || table.Has("duration") || table.Has("length");
        return periods.TrueForAll(period => period is (Start: >= 1000, End: <= 17_000))
            && periods.Exists(period => period.End > Year2030 || (period.Start < LaunchDay && likeEsas));
    }

    private static double Checked(double time, CellBatch cells, int row, TimeColumn column) =>
        column.IsUsable(time) ? time
        : double.IsNaN(time) ? throw new InputException(cells.Complaint(row, column.Number, "a time"))
        : throw new InputException(
            $"{cells.Place(row, column.Number)}: the time lies outside the years 1850 to 2100. Give days since J2010.0, an ISO "
            + $"date, or a heading such as {column.Name} [mjd].");
}
