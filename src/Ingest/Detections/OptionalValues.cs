using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>The values that a detection can do without. One that is unreadable or impossible counts as not given.</summary>
internal sealed class OptionalValues
{
    private const DetectionTraits SaturationKnown = DetectionTraits.SmSaturated | DetectionTraits.SmUnsaturated;

    private readonly int first, last, mag, scanAngle, alError, acError, raError, decError, band, windows, attitude, saturated,
        afMag, window, magError;
    private readonly bool alertFilters;
    private readonly Fluxes? fluxes;

    public OptionalValues(ColumnFinder columns)
    {
        first = columns.Choices.Count;
        fluxes = Fluxes.IfGiven(columns);
        mag = fluxes is null ? columns.Magnitude("mag") : -1;
        scanAngle = columns.Degrees("scan_angle");
        (alError, acError) = (columns.Mas("al_error"), columns.Mas("ac_error"));
        (raError, decError) = (columns.Mas("ra_error"), columns.Mas("dec_error"));
        band = columns.Choose("band", CellKind.Text);
        alertFilters = columns.Headers.IsHeaded("band", SurveyColumns.AlertFilter);
        windows = columns.Choose("usable_windows", CellKind.Real);
        attitude = columns.Mas("attitude_error");
        saturated = columns.Choose("sm_saturated", CellKind.Flag);
        afMag = columns.Magnitude("af_mag");
        window = columns.Choose("window_al", CellKind.Text);
        magError = fluxes is null ? columns.Magnitude("mag_error") : -1;
        last = columns.Choices.Count - 1;
    }

    /// <summary>Once the rows have their verdicts: a non-detection's magnitude is often no number.</summary>
    public void WarnOfUnreadable(CellBatch cells, RowBatch<Detection> batch)
    {
        for (int column = first; column <= last; column++)
        {
            batch.WarnOfUnreadable(cells, column, row => batch.Rows[row].Verdict != RejectReason.NonDetection);
        }
    }

    /// <summary>Sets these values in every row, and tells which of them some row has.</summary>
    public OptionalColumns Fill(CellBatch cells, Span<Detection> rows, RowBatch<Detection> batch)
    {
        ReadOnlySpan<double> mags = cells.Optional(mag), angles = cells.Optional(scanAngle), magErrors = cells.Optional(magError);
        for (int i = 0; i < rows.Length; i++)
        {
            ref var row = ref rows[i];
            row.Mag = Narrow(Plausible.MagOrNaN(mags.At(i)));
            row.MagError = Plausible.MagErrorOrNaN(magErrors.At(i));
            row.ScanAngle = angles.At(i) is >= -720 and <= 720 and var angle ? (float)angle : float.NaN;
            row.AlErrorMas = row.AcErrorMas = row.AttitudeErrorMas = row.AfMag = float.NaN;
            row.UsableWindows = -1;
        }

        fluxes?.Fill(cells, rows);
        if (Math.Max(Math.Max(alError, acError), Math.Max(raError, decError)) >= 0)
        {
            FillErrors(cells, rows);
        }

        if (Math.Max(Math.Max(windows, attitude), Math.Max(saturated, afMag)) >= 0)
        {
            FillQuality(cells, rows);
        }

        for (int i = 0; band >= 0 && i < rows.Length; i++)
        {
            rows[i].Band = BandOf(cells.Columns[band].Utf8Text(i));
        }

        if (window >= 0)
        {
            FillWindows(cells, rows, batch);
        }

        return Found(rows, fluxes?.Column ?? mag, OptionalColumns.Mag, row => !float.IsNaN(row.Mag))
            | Found(rows, fluxes?.Column ?? magError, OptionalColumns.MagError, row => !float.IsNaN(row.MagError))
            | Found(rows, scanAngle, OptionalColumns.ScanAngle, row => !float.IsNaN(row.ScanAngle))
            | Found(rows, band, OptionalColumns.Band, row => row.Band != default)
            | Found(rows, saturated, OptionalColumns.SmSaturated, row => row.Has(SaturationKnown))
            | Found(rows, afMag, OptionalColumns.AfMag, row => !float.IsNaN(row.AfMag))
            | Found(rows, window, OptionalColumns.WindowAl, row => row.Window.IsKnown)
            | Found(rows, windows, OptionalColumns.UsableWindows, row => row.UsableWindows >= 0)
            | Found(rows, attitude, OptionalColumns.AttitudeError, row => !float.IsNaN(row.AttitudeErrorMas));
    }

    /// <summary>Processors differ in the bits of a converted NaN.</summary>
    private static float Narrow(double value) => double.IsNaN(value) ? float.NaN : (float)value;

    private static OptionalColumns Found(Span<Detection> rows, int column, OptionalColumns flag, Func<Detection, bool> has)
    {
        for (int i = 0; column >= 0 && i < rows.Length; i++)
        {
            if (has(rows[i]))
            {
                return flag;
            }
        }

        return OptionalColumns.None;
    }

    /// <summary>Errors along and across scan come first, where a row has both kinds and a scan angle.</summary>
    private void FillErrors(CellBatch cells, Span<Detection> rows)
    {
        ReadOnlySpan<double> al = cells.Optional(alError), ac = cells.Optional(acError);
        ReadOnlySpan<double> ra = cells.Optional(raError), dec = cells.Optional(decError);
        for (int i = 0; i < rows.Length; i++)
        {
            ref var row = ref rows[i];
            (row.AlErrorMas, row.AcErrorMas) = (Plausible.ErrorOrNaN(al.At(i)), Plausible.ErrorOrNaN(ac.At(i)));
            var (north, east) = (Plausible.ErrorOrNaN(dec.At(i)), Plausible.ErrorOrNaN(ra.At(i)));
            if ((north > 0 || east > 0) && (float.IsNaN(row.ScanAngle) || !(row.AlErrorMas > 0 || row.AcErrorMas > 0)))
            {
                (row.AlErrorMas, row.AcErrorMas) = (north, east);
                row.Traits |= DetectionTraits.EquatorialErrors;
            }
        }
    }

    private void FillQuality(CellBatch cells, Span<Detection> rows)
    {
        ReadOnlySpan<double> counts = cells.Optional(windows), errors = cells.Optional(attitude);
        ReadOnlySpan<double> flags = cells.Optional(saturated), mags = cells.Optional(afMag);
        for (int i = 0; i < rows.Length; i++)
        {
            ref var row = ref rows[i];
            row.UsableWindows = counts.At(i) is >= 0 and <= 10 and var count ? (sbyte)count : (sbyte)-1;
            row.AttitudeErrorMas = errors.At(i) is >= 0 and < 1e30 and var mas ? (float)mas : float.NaN;
            row.AfMag = Narrow(Plausible.MagOrNaN(mags.At(i)));
            row.Traits |= flags.At(i) switch
            {
                1 => DetectionTraits.SmSaturated,
                0 => DetectionTraits.SmUnsaturated,
                _ => DetectionTraits.None,
            };
        }
    }

    private void FillWindows(CellBatch cells, Span<Detection> rows, RowBatch<Detection> batch)
    {
        using var samples = new PooledList<float>();
        for (int i = 0; i < rows.Length; i++)
        {
            if (!WindowText.TryRead(cells.Columns[window].Utf8Text(i), samples))
            {
                Warn(i);
            }
            else if (samples.Count > 0)
            {
                rows[i].Window = WindowShape.Measure(samples.Span);
            }
        }

        void Warn(int row) =>
            batch.Warn(() => $"{cells.Place(row, window)}: expected numbers separated by spaces. It is read as empty.");
    }

    /// <summary>An alert's filter gets the name that it has in ZTF's light curves.</summary>
    private Band BandOf(ReadOnlySpan<byte> text) =>
        alertFilters && text is [>= (byte)'1' and <= (byte)'3' and var filter] ? Band.Named([(byte)'z', "gri"u8[filter - '1']])
        : text.Length > 2 && NumberSpellings.IsNull(text) ? default
        : Band.Named(text);
}
