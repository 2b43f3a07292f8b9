using Gaia.Xm.Tables;

namespace Gaia.Xm.Simulator;

/// <summary>The columns of the files that lie beside the detections, and how their rows fill them.</summary>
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

    public static Column Id(string name) => new(name, ColumnType.Int64);

    public static Column Real(string name, int? decimals = null) => new(name, ColumnType.Float64) { Decimals = decimals };
}
