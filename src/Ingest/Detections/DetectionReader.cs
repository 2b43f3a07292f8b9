using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>Makes detections of one file's rows: their identifier, time and position, and whether they are valid.</summary>
internal sealed class DetectionReader : IRowReader<Detection>
{
    private readonly int id, ra, dec, forced;
    private readonly DetectionTraits idTraits;
    private readonly SurveyKind survey;
    private readonly SkyRotation? rotation;
    private readonly DetectionTimes times;
    private readonly OptionalValues optional;
    private readonly UpperLimits limits;
    private readonly RowHash hash;
    private readonly CarriedReader carried;
    private readonly ColumnFinder columns;
    private readonly TimeAudit audit;
    private readonly TableFile table;

    /// <param name="whole">Reads every column, for the rows that leave their identifier empty.</param>
    public DetectionReader(Headers headers, TimeAudit audit, CarriedInput carry, bool isLast, bool whole = false)
    {
        (columns, survey, this.audit) = (new(headers), SurveyKinds.Named(headers.Profile), audit);
        id = columns.Identifier("transit_id");
        (ra, dec) = UpperLimits.AreAllOf(headers) ? (-1, -1) : columns.Position();
        rotation = ra < 0 ? null : SkyRotation.Of(headers["ra"], headers.Table.Path);
        times = new(columns, id, survey);

        // Copies of an alert differ in their rounding. Like rows with one hash, they count once rather than conflict.
        idTraits = survey == SurveyKind.Ztf && headers.IsHeaded("transit_id", SurveyColumns.AlertId)
            ? DetectionTraits.HashedId
            : DetectionTraits.None;
        optional = new(columns);
        int read = columns.Choices.Count;
        table = Flattened();
        times.ChooseRival(columns);
        limits = new(columns);
        hash = new(columns, read, whole || id < 0);
        forced = columns.Choose("forced", CellKind.Flag);
        carried = new(carry, columns, id, "transit_name", isLast);
        if (times.Column is { } column)
        {
            audit.Meet(column, headers, survey);
        }
    }

    public bool HasPositions => ra >= 0;

    public IEnumerable<Func<CellBatch>> Blocks() => table.Blocks(columns.Choices);

    public RowBatch<Detection> Convert(CellBatch cells)
    {
        var batch = new RowBatch<Detection>(cells.Rows);
        batch.Carried = carried.Read(cells, batch.Warn);
        var rows = batch.Rows.Resize(cells.Rows);
        rows.Clear(); // Rows are compared as bytes, their padding too.
        batch.Present = optional.Fill(cells, rows, batch);
        ReadOnlySpan<long> ids = id < 0 ? [] : cells.Longs(id);
        ReadOnlySpan<double> days = times.In(cells, batch), ras = cells.Optional(ra), decs = cells.Optional(dec);
        bool anyBroken = cells.BrokenRows.Count > 0, anyNamed = false;
        for (int i = 0; i < rows.Length; i++)
        {
            ref var row = ref rows[i];
            row.TransitId = id < 0 ? TableBatch.NullLong : ids[i];
            (row.Time, row.Ra, row.Dec) = (days[i], ras.At(i), decs.At(i));
            bool named = row.TransitId != TableBatch.NullLong;
            anyNamed |= named;
            row.Traits |= idTraits;
            row.Survey = survey;
            if (!times.IsUsable(row.Time) || !Plausible.Ra(row.Ra) || !Plausible.Dec(row.Dec)
                || (anyBroken && cells.BrokenRows.ContainsKey(i))
                || (!named && id >= 0 && cells.Columns[id].Unreadable.ContainsKey(i)))
            {
                Reject(ref row, cells, i, batch);
                continue;
            }

            Place(ref row);
            if (!named)
            {
                Name(ref row, idTraits == DetectionTraits.None ? hash.OfValid(row, cells, i) : RowHash.OfPrincipal(row), batch);
                if (id >= 0 && idTraits == DetectionTraits.None)
                {
                    WarnOfEmptyId(cells, i, batch);
                }
            }
        }

        foreach (int copied in cells.CopiedRows)
        {
            rows[copied].Traits |= DetectionTraits.Copy;
        }

        bool partly = hash.IsPartial && idTraits == DetectionTraits.None && batch.Present.HasFlag(OptionalColumns.HashedId);
        batch.PartlyHashed = partly ? table.Path : null;
        MarkForced(cells, batch);
        optional.WarnOfUnreadable(cells, batch);
        if (times.Column is { } column)
        {
            audit.Add(column.Doubt, rows);
        }

        batch.Present |= anyNamed ? OptionalColumns.TransitId : OptionalColumns.None;
        return batch;
    }

    private static void Name(ref Detection row, long hash, RowBatch<Detection> batch)
    {
        row.TransitId = hash;
        row.Traits |= DetectionTraits.HashedId;
        batch.Present |= OptionalColumns.HashedId | OptionalColumns.HashOfAllCells;
    }

    /// <summary>
    /// The file's table, or its light curves a point to a row. Times that are the only array are each one time in parts.
    /// </summary>
    private TableFile Flattened()
    {
        var file = columns.Table;
        if (times.Column is not { Number: var time } || !IsArray(time)
            || Enumerable.Range(0, columns.Choices.Count).All(IsNoSeries))
        {
            return file;
        }

        if (ra >= 0 && !IsArray(ra))
        {
            file.Warnings.Add(
                $"{file.Path} has one position for each light curve. All its points are put there, so they show no motion.");
        }

        // The mask of an array applies only once it is flat.
        return MaskedTable.IfMasked(new NestedTable(file, time, ra >= 0 && IsArray(ra) ? ra : -1));

        bool IsArray(int column) => file.Columns[columns.Choices[column].Index].IsArray;

        bool IsNoSeries(int column) => column == time || !IsArray(column) || columns.Names[column] == "window_al";
    }

    private void MarkForced(CellBatch cells, RowBatch<Detection> batch)
    {
        var flags = cells.Optional(forced);
        for (int i = 0; i < flags.Length; i++)
        {
            batch.Rows[i].Traits |= flags[i] == 1 ? DetectionTraits.Forced : DetectionTraits.None;
        }

        if (forced >= 0)
        {
            batch.WarnOfUnreadable(cells, forced, _ => true);
        }
    }

    private void Place(ref Detection row) =>
        (row.Ra, row.Dec) = rotation?.Position(row.Ra, row.Dec) ?? (Angles.WrapRa(row.Ra), row.Dec);

    private void WarnOfEmptyId(CellBatch cells, int i, RowBatch<Detection> batch) =>
        batch.Warn(() => $"{cells.Complaint(i, id)} The row gets a hash as its identifier.");

    private void Reject(ref Detection row, CellBatch cells, int i, RowBatch<Detection> batch)
    {
        bool broken = cells.BrokenRows.ContainsKey(i), timed = times.IsUsable(row.Time);
        if (id >= 0 && cells.IsDamagedInteger(i, id) && !broken)
        {
            throw new InputException(cells.Complaint(i, id));
        }

        var asRead = row;
        bool limit = timed && !broken && IsAbsent(cells, i, ra) && IsAbsent(cells, i, dec) && limits.Has(cells, i);
        row.Verdict = limit ? RejectReason.NonDetection : RejectReason.Invalid;
        if (!limit)
        {
            batch.InvalidRows++;
            batch.FirstInvalid ??= Explain(asRead, cells, i);
            batch.Warn(() => $"{Explain(asRead, cells, i)} The row is rejected as invalid.");
        }

        if (row.TransitId == TableBatch.NullLong)
        {
            Name(ref row, hash.OfCells(cells, i), batch);
        }

        row.Time = timed ? row.Time : double.NaN;
        if (Plausible.Ra(row.Ra) && Plausible.Dec(row.Dec) && !broken)
        {
            Place(ref row);
        }
        else
        {
            (row.Ra, row.Dec) = (double.NaN, double.NaN);
        }
    }

    private bool IsAbsent(CellBatch cells, int i, int column) =>
        column < 0 || cells.Columns[column].IsEmpty(i)
            || Plausible.IsPlaceholder(cells.Doubles(column)[i] / columns.Choices[column].Scale);

    private string Explain(in Detection row, CellBatch cells, int i) =>
        cells.BrokenRows.TryGetValue(i, out string? reason) ? $"{cells.Place(i)}: {reason}."
        : id >= 0 && cells.Columns[id].Unreadable.ContainsKey(i) ? cells.Complaint(i, id)
        : ra >= 0 && PositionFault.Of(cells, i, ra, dec) is { } fault ? fault
        : times.IsUsable(row.Time) ? $"{cells.Place(i)}: there is neither a position nor a limit."
        : times.Fault(row.Time, cells, i);
}
