using Gaia.Xm.Core;
using static Gaia.Xm.Streams.StoredColumn;

namespace Gaia.Xm.Streams;

/// <summary>A run of cells that is solved, stored and replaced as one: a full cell, or many thin ones.</summary>
/// <param name="Records">Its solutions in order, what it defers (detections, sources and link counts), and what it leaves over.</param>
/// <param name="Touches">The cells, of its own order, whose deferred groups its records bear on.</param>
internal sealed record Patch(int First, int Last, Batch[] Records, KeyRange[] Touches, Tally Tally)
{
    /// <summary>The other cells whose detections it has read, so that it is due when they change.</summary>
    public KeyRange[] Borrowed { get; init; } = [];
}

/// <summary>By how many the detections of one survey on one day have grown. It is there, even as 0, if any of them changed.</summary>
internal record struct DayCount(SurveyKind Survey, int Day, long Detections)
{
    public SurveyKind Survey = Survey;
    public int Day = Day;
    public long Detections = Detections;

    public static Layout<DayCount> Layout { get; } = Describe(default);

    private static Layout<DayCount> Describe(DayCount d) => new("DayCounts", "Detections by survey and day.",
    [
        Of(ref d, ref d.Survey, "survey", "Their survey."),
        Of(ref d, ref d.Day, "day", "Their time window over 1440."),
        Of(ref d, ref d.Detections, "detections", "Those added, less those withdrawn."),
    ]);
}

/// <summary>A worker's checkpoint: one share of one stage of a round is done. The first for a share counts.</summary>
internal sealed record ShareDone(int Cycle = 0, int Round = 0, int Stage = 0, int Share = 0) : ControlRecord
{
    public long DoneUnixSeconds { get; init; }

    public Batch[] Candidates { get; init; } = [];

    public KeySet Cells { get; init; } = KeySet.Empty;

    public Patch[] Patches { get; init; } = [];

    public DayCount[] Days { get; init; } = [];

    public Findings Findings { get; init; } = new();

    /// <summary>The place, in the sample's order, of the last region that it draws on.</summary>
    public long SampleEnd { get; init; }

    public Batch[] Changes { get; init; } = [];

    public override string Kind => "share-done";

    public override IEnumerable<Batch> Batches => Candidates.Concat(Patches.SelectMany(patch => patch.Records)).Concat(Changes);

    public override ControlRecord Walk(AvroWalker avro) => new ShareDone(
        avro.Int("cycle", Cycle, "The cycle's number."),
        avro.Int("round", Round, "The round."),
        avro.Int("stage", Stage, "0 is the time stage; 1 to 4 are the sky stage at orders 7, 4 and 1, and for the whole sky. "
            + "5, learning, comes before 1; 6, the search for fast stars, after 4; and 7, the changes, last."),
        avro.Int("share", Share, "The number of the partition whose holder does it."))
    {
        DoneUnixSeconds = avro.Long("done_at", DoneUnixSeconds, "Unix seconds. No result depends on it."),
        Candidates = Batch.Walk(avro, "candidates", Candidates, "Time stage: the rows that the round adds or withdraws."),
        Cells = KeySet.Of(avro.Table("cells", RowLayouts.KeyRanges, Cells.Ranges, "Time stage: the cells of those rows.")),
        Patches = WalkPatches(avro),
        Days = avro.Version < 2 ? [] : avro.Table("days", DayCount.Layout, Days, "Time stage: when those rows are."),
        Findings = avro.Version < 2 ? Findings : FindingsRecord.Walk(avro, Findings),
        SampleEnd = avro.Version < 2 ? 0 : avro.Long("sample_end", SampleEnd, "Learning: no region of a higher rank is sampled."),
        Changes = avro.Version < 2 ? [] : Batch.Walk(avro, "changes", Changes, "Changes: least_id and greatest_id are sequences."),
    };

    private Patch[] WalkPatches(AvroWalker avro)
    {
        var (rows, touches) = (new Row[Patches.Length], new List<KeyRange>());
        for (int i = 0; i < rows.Length; i++)
        {
            var patch = Patches[i];
            rows[i] = new Row
            {
                First = patch.First,
                Last = patch.Last,
                Records = patch.Records.Length,
                Touches = patch.Touches.Length,
                Borrowed = patch.Borrowed.Length,
                Tally = patch.Tally,
            };
            touches.AddRange(patch.Touches);
        }

        rows = avro.Table("patches", Row.Layout, rows, "Sky stage: they replace the earlier patches of every cell that was due.");
        var records = Batch.Walk(
            avro, "patch_records", [.. Patches.SelectMany(patch => patch.Records)], "The records of each patch in turn.");
        var ranges = avro.Table("patch_touches", RowLayouts.KeyRanges, [.. touches],
            "The cells that each patch's deferred rows and link counts bear on.");
        var borrowed = avro.Version < 2 ? [] : avro.Table(
            "patch_borrowed", RowLayouts.KeyRanges, [.. Patches.SelectMany(patch => patch.Borrowed)], "The other cells that each has read.");
        var patches = new Patch[rows.Length];
        for (int i = 0, record = 0, range = 0, lent = 0; i < rows.Length; i++)
        {
            patches[i] = new(rows[i].First, rows[i].Last, records[record..(record += rows[i].Records)],
                ranges[range..(range += rows[i].Touches)], rows[i].Tally)
            {
                Borrowed = borrowed[lent..(lent += rows[i].Borrowed)],
            };
        }

        return patches;
    }

    private struct Row
    {
        public static readonly Layout<Row> Layout = Describe(default);

        public int First, Last, Records, Touches, Borrowed;
        public Tally Tally;

        private static Layout<Row> Describe(Row r) => new("Patches", "Runs of cells that are solved and replaced as one.",
        [
            Of(ref r, ref r.First, "first", "Its first cell."),
            Of(ref r, ref r.Last, "last", "Its last cell."),
            Of(ref r, ref r.Records, "records", "Its rows in patch_records."),
            Of(ref r, ref r.Touches, "touches", "Its rows in patch_touches."),
            Of(ref r, ref r.Tally.Matched, "matched", "Matched detections."),
            Of(ref r, ref r.Tally.GroupsClosed, "groups_closed", "Groups."),
            Of(ref r, ref r.Tally.GroupsDeferred, "groups_deferred", "Those that came from a finer cell."),
            Of(ref r, ref r.Tally.GroupsCropped, "groups_cropped", "Those made by cropping."),
            Of(ref r, ref r.Tally.GroupedDetections, "grouped_detections", "The detections in them all."),
            Of(ref r, ref r.Tally.Rejected, "rejected", "Rejected detections by reason, up to 9.") with { Size = 10 * sizeof(long) },
            Of(ref r, ref r.Tally.Sources, "sources", "Sources by status."),
            Of(ref r, ref r.Tally.GroupSizes, "group_sizes",
                "Groups of up to 1, 4, 16, 64, 256, 1024 and 4096 detections, and larger."),
            (Of(ref r, ref r.Tally.Rejected[10], "more_rejected", "By reason, from 10 on.") with { Size = 6 * sizeof(long) }).AddedIn(2),
            Of(ref r, ref r.Borrowed, "borrowed", "Its rows in patch_borrowed.").AddedIn(2),
        ]);
    }
}
