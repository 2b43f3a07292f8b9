using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>The times of one file's detections: from its column, or else from Gaia's identifiers.</summary>
internal sealed class DetectionTimes
{
    private readonly Headers headers;
    private readonly int id;

    /// <summary>A Julian date beside <c>time</c>, which people also use for an exposure's length or the time of day.</summary>
    private TimeColumn? rival;

    /// <param name="id">The identifiers' number in the batches.</param>
    public DetectionTimes(ColumnFinder columns, int id, SurveyKind survey)
    {
        (headers, this.id) = (columns.Headers, id);
        Column = headers.Times.FirstOrDefault() is { } name ? new(columns, name)
            : survey == SurveyKind.Gaia && id >= 0 ? null
            : throw headers.Missing("time", "time, mjd or jd");
    }

    public TimeColumn? Column { get; }

    public void ChooseRival(ColumnFinder columns) =>
        rival = headers.Times.Take(2).ToList() is ["time", var other] ? new(columns, other) : null;

    public ReadOnlySpan<double> In(CellBatch cells, RowBatch<Detection> batch)
    {
        if (Column is null)
        {
            return Array.ConvertAll(cells.Longs(id).ToArray(), TimeOf);
        }

        var times = Column.In(cells);
        if (rival is not null)
        {
            Compare(times, rival.In(cells), cells, batch);
        }

        return times;
    }

    public bool IsUsable(double time) => Column?.IsUsable(time) ?? time is >= MissionTime.Earliest and <= MissionTime.Latest;

    /// <summary>Why a row's time is not usable.</summary>
    public string Fault(double time, CellBatch cells, int row)
    {
        if (Column is null)
        {
            return $"{cells.Place(row, id)}: with no time column, the time is read from the identifier, and this is not one of "
                + $"Gaia's. Name the time with {headers.Advice("time")}.";
        }

        string fault = double.IsNaN(time)
            ? cells.Complaint(row, Column.Number, "a number or a date with the year first (2024-02-01T12:00:00)")
            : $"{cells.Place(row, Column.Number)}: the time lies outside the years 1850 to 2100. {Column.Advice(time)}";
        return rival is null
            ? fault
            : $"{fault} To read the time from {rival.Header}, give {headers.Option(rival.Name, rival.Header)}.";
    }

    private static double TimeOf(long id) => GaiaTransit.Of(id) is { IsPlausible: true } transit ? transit.Time : double.NaN;

    private void Compare(ReadOnlySpan<double> times, ReadOnlySpan<double> others, CellBatch cells, RowBatch<Detection> batch)
    {
        var (compared, differing) = (0, new List<int>());
        for (int i = 0; i < times.Length; i++)
        {
            bool both = IsUsable(times[i]) && rival!.IsUsable(others[i]);
            compared += both ? 1 : 0;
            if (both && Math.Abs(times[i] - others[i]) > 1)
            {
                differing.Add(i);
            }
        }

        if (2 * differing.Count > compared)
        {
            throw new InputException(
                $"{Difference(differing[0])} Say which is the time of the detection: "
                + $"{headers.Option(rival!.Name, rival.Header)}, or {headers.Option("time", Column!.Header)}.");
        }

        differing.ForEach(row => batch.Warn(() => $"{Difference(row)} The first is used."));

        string Difference(int row) =>
            $"{cells.Place(row)}: the columns {Column!.Header} and {rival!.Header} give different times.";
    }
}
