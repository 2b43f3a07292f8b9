using static Gaia.Xm.Streams.StoredColumn;

namespace Gaia.Xm.Streams;

/// <summary>In format 1, a run of cells that was solved, stored and replaced as one.</summary>
/// <param name="Touches">The cells, of its own order, whose deferred groups its records bear on.</param>
public sealed record Format1Patch(int First, int Last, Batch[] Records, KeyRange[] Touches, Tally Tally)
{
    /// <summary>Later formats have none.</summary>
    public static Format1Patch[] Walk(AvroWalker avro, Format1Patch[] given)
    {
        var rows = avro.Table(
            "patches", Row.Layout, Array.ConvertAll(given, Row.For),
            "Format 1: they replace the earlier patches of every cell that was due.");
        var records = Batch.Walk(
            avro, "patch_records", [.. given.SelectMany(patch => patch.Records)], "Format 1: the records of each patch in turn.");
        var ranges = avro.Table(
            "patch_touches", RowLayouts.KeyRanges, [.. given.SelectMany(patch => patch.Touches)],
            "Format 1: the cells that each patch bears on.");
        var patches = new Format1Patch[rows.Length];
        for (int i = 0, record = 0, range = 0; i < rows.Length; i++)
        {
            patches[i] = new(rows[i].First, rows[i].Last, records[record..(record += rows[i].Records)],
                ranges[range..(range += rows[i].Touches)], rows[i].Tally);
        }

        return patches;
    }

    private struct Row
    {
        public static readonly Layout<Row> Layout = Describe(default);

        public int First, Last, Records, Touches;
        public Tally Tally;

        public static Row For(Format1Patch p) =>
            new() { First = p.First, Last = p.Last, Records = p.Records.Length, Touches = p.Touches.Length, Tally = p.Tally };

        private static Layout<Row> Describe(Row r) => new("Patches", "Runs of cells that are solved and replaced as one.",
        [
            Of(ref r, ref r.First, "first", "Its first cell."),
            Of(ref r, ref r.Last, "last", "Its last cell."),
            Of(ref r, ref r.Records, "records", "Its rows in patch_records."),
            Of(ref r, ref r.Touches, "touches", "Its rows in patch_touches."),
            .. Tally.Columns(ref r, ref r.Tally),
        ]);
    }
}
