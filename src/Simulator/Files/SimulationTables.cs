using System.Runtime.InteropServices;
using System.Text;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Simulator;

/// <summary>The columns of each file of a simulation, and how its rows fill them.</summary>
internal static class SimulationTables
{
    public static readonly Column[] Truths =
        [Id("transit_id"), Id("source_id") with { Nullable = true }, new("kind", ColumnType.Word) { Words = Truth.KindWords }];

    public static readonly Column[] Catalogue =
    [
        Id("source_id"), Real("ref_epoch", 1), Real("ra"), Real("dec"),
        Real("parallax", 3), Real("pmra", 3), Real("pmdec", 3), Real("phot_g_mean_mag", 3),
    ];

    public static readonly Column[] Keep = [Id("transit_id")];

    public static readonly Column[] Periods = [Real("start", 6), Real("end", 6)];

    public static readonly Column[] Fates =
    [
        Id("source_id"),
        new("fate", ColumnType.Word) { Words = ["persisting", "merged", "split", "deleted", "unmatched", "missing"] },
    ];

    private static readonly Column[] Plain =
        [Id("transit_id"), Real("time", 8), Real("ra", 8), Real("dec", 8), Small("mag", 2), Small("scan_angle", 3)];

    private static readonly Column[] WithWindows =
        [.. Plain, new("sm_saturated", ColumnType.Boolean), Small("af_mag", 2), new("window_al", ColumnType.Text)];

    public static Column[] Detections(bool withWindows) => withWindows ? WithWindows : Plain;

    /// <param name="windows">One for each detection, or none.</param>
    public static TableBatch DetectionRows(ReadOnlySpan<Detection> detections, ReadOnlySpan<WindowSamples> windows)
    {
        var batch = new TableBatch(Detections(!windows.IsEmpty), detections.Length);
        var ids = batch.Longs(0);
        Span<double> times = batch.Doubles(1), ras = batch.Doubles(2), decs = batch.Doubles(3);
        Span<float> mags = batch.Floats(4), angles = batch.Floats(5);
        for (int row = 0; row < detections.Length; row++)
        {
            ref readonly var one = ref detections[row];
            (ids[row], times[row], ras[row], decs[row]) = (one.TransitId, one.Time, one.Ra, one.Dec);
            (mags[row], angles[row]) = (one.Mag, one.ScanAngle);
        }

        for (int row = 0; row < windows.Length; row++)
        {
            batch.Bytes(6)[row] = (byte)(detections[row].Has(DetectionTraits.SmSaturated) ? 1 : 0);
            batch.Floats(7)[row] = detections[row].AfMag;
            batch.Texts(8)[row] = TextOf(windows[row]);
        }

        return batch;
    }

    public static TableBatch DetectionRows(SimulatedSky sky) =>
        DetectionRows(CollectionsMarshal.AsSpan(sky.Detections), CollectionsMarshal.AsSpan(sky.Windows));

    public static TableBatch TruthRows(SimulatedSky sky) => Rows(Truths, sky.Truths, (batch, row, truth) =>
    {
        batch.Longs(0)[row] = sky.Detections[row].TransitId;
        batch.Longs(1)[row] = truth.IsSpurious ? TableBatch.NullLong : truth.SourceId;
        batch.Bytes(2)[row] = (byte)truth.Kind;
    });

    public static TableBatch CatalogueRows(SimulatedSky sky) => Rows(Catalogue, sky.Catalogue, (batch, row, source) =>
    {
        batch.Longs(0)[row] = source.SourceId;
        ReadOnlySpan<double> values =
            [source.RefEpoch, source.Ra, source.Dec, source.Parallax, source.PmRa, source.PmDec, source.Mag];
        for (int i = 0; i < values.Length; i++)
        {
            batch.Doubles(i + 1)[row] = values[i];
        }
    });

    public static TableBatch KeepRows(SimulatedSky sky) =>
        Rows(Keep, sky.Keep.ToList(), (batch, row, id) => batch.Longs(0)[row] = id);

    public static TableBatch FateRows(SimulatedSky sky) =>
        Rows(Fates, sky.Fates, (batch, row, entry) =>
            (batch.Longs(0)[row], batch.Bytes(1)[row]) = (entry.SourceId, (byte)entry.Fate));

    public static TableBatch PeriodRows((double Start, double End)[] periods) =>
        Rows(Periods, periods, (batch, row, period) => (batch.Doubles(0)[row], batch.Doubles(1)[row]) = period);

    private static TableBatch Rows<T>(Column[] columns, IReadOnlyList<T> items, Action<TableBatch, int, T> fill)
    {
        var batch = new TableBatch(columns, items.Count);
        for (int row = 0; row < items.Count; row++)
        {
            fill(batch, row, items[row]);
        }

        return batch;
    }

    private static string TextOf(in WindowSamples window)
    {
        Span<byte> text = stackalloc byte[WindowSamples.Length * NumberWriter.MaxLength];
        int length = 0;
        foreach (float sample in window)
        {
            length += NumberWriter.Write((long)sample, text[length..]);
            text[length++] = (byte)' ';
        }

        return Encoding.ASCII.GetString(text[..(length - 1)]);
    }

    private static Column Id(string name) => new(name, ColumnType.Int64);

    private static Column Real(string name, int? decimals = null) => new(name, ColumnType.Float64) { Decimals = decimals };

    private static Column Small(string name, int decimals) => new(name, ColumnType.Float32) { Decimals = decimals };
}
