using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>Makes detections of one file's rows: their identifier, time and position, and whether they are valid.</summary>
internal sealed class DetectionReader : IRowReader<Detection>
{
    private readonly int id, time, ra, dec;
    private readonly string? timeName;
    private readonly DetectionTraits idTraits;
    private readonly SurveyKind survey;
    private readonly OptionalValues optional;
    private readonly ColumnFinder columns;

    public DetectionReader(ColumnFinder columns, string profile)
    {
        (this.columns, survey) = (columns, SurveyKinds.Named(profile));
        id = columns.Choose("transit_id", CellKind.Integer);
        (ra, dec) = columns.Position();
        timeName = columns.TimeName;
        time = timeName is not null ? columns.Time(timeName)
            : profile == "gaia" && id >= 0 ? -1
            : throw columns.Missing("time", "time, mjd or jd");

        // Copies of an alert differ in their rounding. Like rows with one hash, they count once rather than conflict.
        idTraits = profile == "ztf" && columns.IsHeaded("transit_id", SurveyColumns.AlertId)
            ? DetectionTraits.HashedId
            : DetectionTraits.None;
        optional = new OptionalValues(columns);
    }

    public IReadOnlyList<ColumnChoice> Choices => columns.Choices;

    public RowBatch<Detection> Convert(CellBatch cells)
    {
        var batch = new RowBatch<Detection>(cells.Rows);
        var rows = batch.Rows.Resize(cells.Rows);
        rows.Clear(); // Rows are compared as bytes, their padding too.
        batch.Present = optional.Fill(cells, rows, batch);
        ReadOnlySpan<long> ids = id < 0 ? [] : cells.Longs(id);
        ReadOnlySpan<double> times = cells.Optional(time), ras = cells.Doubles(ra), decs = cells.Doubles(dec);
        bool anyBroken = cells.BrokenRows.Count > 0, anyNamed = false;
        for (int i = 0; i < rows.Length; i++)
        {
            ref var row = ref rows[i];
            row.TransitId = id < 0 ? TableBatch.NullLong : ids[i];
            row.Time = time >= 0 ? times[i] : TimeOf(GaiaTransit.Of(row.TransitId));
            (row.Ra, row.Dec) = (ras[i], decs[i]);
            bool named = row.TransitId != TableBatch.NullLong;
            anyNamed |= named;
            row.Traits |= idTraits;
            row.Survey = survey;
            if (!IsUsable(row.Time) || !Plausible.Ra(row.Ra) || !Plausible.Dec(row.Dec)
                || (anyBroken && cells.BrokenRows.ContainsKey(i))
                || (!named && id >= 0 && cells.Columns[id].Unreadable.ContainsKey(i)))
            {
                Invalidate(ref row, cells, i, batch);
                continue;
            }

            row.Ra = Angles.WrapRa(row.Ra);
            if (!named)
            {
                Name(ref row, RowHash.OfValid(row), batch);
                if (id >= 0 && idTraits == DetectionTraits.None)
                {
                    WarnOfEmptyId(cells, i, batch);
                }
            }
        }

        batch.Present |= anyNamed ? OptionalColumns.TransitId : OptionalColumns.None;
        return batch;
    }

    private static double TimeOf(GaiaTransit transit) => transit.IsPlausible ? transit.Time : double.NaN;

    private static bool IsUsable(double time) => time is >= MissionTime.Earliest and <= MissionTime.Latest;

    private static void Name(ref Detection row, long hash, RowBatch<Detection> batch)
    {
        row.TransitId = hash;
        row.Traits |= DetectionTraits.HashedId;
        batch.Present |= OptionalColumns.HashedId;
    }

    private void WarnOfEmptyId(CellBatch cells, int i, RowBatch<Detection> batch) =>
        batch.Warn(() => $"{cells.Complaint(i, id)} The row gets a hash as its identifier.");

    private void Invalidate(ref Detection row, CellBatch cells, int i, RowBatch<Detection> batch)
    {
        if (id >= 0 && cells.IsDamagedInteger(i, id) && !cells.BrokenRows.ContainsKey(i))
        {
            throw new InputException(cells.Complaint(i, id));
        }

        var asRead = row;
        batch.InvalidRows++;
        batch.FirstInvalid ??= Explain(asRead, cells, i);
        batch.Warn(() => $"{Explain(asRead, cells, i)} The row is rejected as invalid.");
        if (row.TransitId == TableBatch.NullLong)
        {
            Name(ref row, RowHash.OfCells(cells, i), batch);
        }

        bool placed = Plausible.Ra(row.Ra) && Plausible.Dec(row.Dec) && !cells.BrokenRows.ContainsKey(i);
        (row.Ra, row.Dec) = placed ? (Angles.WrapRa(row.Ra), row.Dec) : (double.NaN, double.NaN);
        row.Time = IsUsable(row.Time) ? row.Time : double.NaN;
        row.Verdict = RejectReason.Invalid;
    }

    private string Explain(in Detection row, CellBatch cells, int i) =>
        cells.BrokenRows.TryGetValue(i, out string? reason) ? $"{cells.Place(i)}: {reason}."
        : id >= 0 && cells.Columns[id].Unreadable.ContainsKey(i) ? cells.Complaint(i, id)
        : PositionFault.Of(cells, i, ra, dec) is { } fault ? fault
        : time < 0
            ? $"{cells.Place(i, id)}: with no time column, the time is read from the identifier, and this is not one of Gaia's. "
            + $"Name the time with {columns.Advice("time")}."
        : double.IsNaN(row.Time) ? cells.Complaint(i, time, "a number or a date with the year first (2024-02-01T12:00:00)")
        : $"{cells.Place(i, time)}: the time lies outside the years 1850 to 2100. {TimeAdvice(row.Time)}";

    private string TimeAdvice(double days)
    {
        var choice = Choices[time];
        double written = days - choice.Offset;
        string header = columns.HeaderOf(timeName!);
        return IsUsable(written - MissionTime.JulianDateAtZero) ? $"It looks like a Julian date: give --column jd={header}."
            : IsUsable(written - MissionTime.MjdAtZero) ? $"It looks like a modified Julian date: give --column mjd={header}, "
                + "unless it is a spreadsheet's serial date, which must be saved as 2024-02-01T12:00:00."
            : "The column time counts days since J2010.0; mjd and jd are Julian dates.";
    }
}
