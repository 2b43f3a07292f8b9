using Gaia.Xm.Core;
using static Gaia.Xm.Streams.StoredColumn;

namespace Gaia.Xm.Streams;

/// <summary>
/// By how many the detections of one survey on one day have grown. It is there, even as 0, if any of them changed.
/// </summary>
public record struct DayCount(SurveyKind Survey, int Day, long Detections)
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

/// <summary>A worker's checkpoint: some shares of one stage of a round are done. It counts if none of them was before.</summary>
public sealed record ShareDone(int Cycle = 0, int Round = 0, int Stage = 0, int Share = 0) : ControlRecord
{
    private static readonly Layout<UnsolvedGroup> UnsolvedGroups = Describe(default);

    public long DoneUnixSeconds { get; init; }

    public Batch[] Records { get; init; } = [];

    /// <summary>The cells that they change: each is its level times 2^20, plus its number.</summary>
    public KeySet Cells { get; init; } = KeySet.Empty;

    public Format1Patch[] Patches { get; init; } = [];

    public long Stamp { get; init; }

    public KeySet OtherShares { get; init; } = KeySet.Empty;

    public DayCount[] Days { get; init; } = [];

    public KeySet Realigned { get; init; } = KeySet.Empty;

    public Findings Findings { get; init; } = new();

    /// <summary>The place, in the sample's order, of the last region that it draws on.</summary>
    public long SampleEnd { get; init; }

    public KeySet Lenders { get; init; } = KeySet.Empty;

    public Tally Tally { get; init; }

    public UnsolvedGroup[] Unsolved { get; init; } = [];

    public IEnumerable<int> Shares => OtherShares.Keys.Prepend(Share);

    public override string Kind => "share-done";

    public override IEnumerable<Batch> Batches => Records.Concat(Patches.SelectMany(patch => patch.Records));

    public override ControlRecord Walk(AvroWalker avro)
    {
        var share = new ShareDone(
            avro.Int("cycle", Cycle, "The cycle's number."),
            avro.Int("round", Round, "The round."),
            avro.Int("stage", Stage, "0 is the time stage; 1 to 4 are the sky stage at orders 7, 4 and 1, and for the whole sky. "
                + "5, learning, comes before 1. Then come 6, fast stars; 7, changes; and 8, merging."),
            avro.Int("share", Share, "Its slice times the partitions, plus the partition whose holder does it."))
        {
            DoneUnixSeconds = avro.Long("done_at", DoneUnixSeconds, "Unix seconds. No result depends on it."),
            Records = Batch.Walk(avro, "candidates", Records, "What it has written; in format 1, only of the time stage."),
            Cells = KeySet.Walk(
                avro, "cells", Cells, "The cells whose input that changes: the level times 2^20, plus the number."),
            Patches = Format1Patch.Walk(avro, Patches),
        };
        return avro.Version < 2 ? share : share with
        {
            Stamp = avro.Long("stamp", Stamp, "That of the round."),
            OtherShares = KeySet.Walk(avro, "other_shares", OtherShares, "Those that were done together with it."),
            Days = avro.Table("days", DayCount.Layout, Days, "Time stage: when its rows are."),
            Realigned = KeySet.Walk(avro, "realigned", Realigned, "Time stage: the cells whose offsets may change."),
            Findings = FindingsRecord.Walk(avro, Findings),
            SampleEnd = avro.Long("sample_end", SampleEnd, "Learning: no region of a higher rank is sampled."),
            Lenders = KeySet.Walk(avro, "lenders", Lenders, "Sky stage: the cells that their neighbours read for offsets."),
            Tally = avro.Table("tally", Tally.Layout, [Tally], "Sky stage: what it gives, less what it takes back.").Single(),
            Unsolved = avro.Table("unsolved", UnsolvedGroups, Unsolved, "Sky stage: the groups that are past a limit."),
        };
    }

    private static Layout<UnsolvedGroup> Describe(UnsolvedGroup u) => new("UnsolvedGroups", "Groups past a limit.",
    [
        Of(ref u, ref u.Ra, "ra", "Degrees."),
        Of(ref u, ref u.Dec, "dec", "Degrees."),
        Of(ref u, ref u.Detections, "detections", "Negative for a group that is taken back."),
        Of(ref u, ref u.Limit, "limit", "Which."),
    ]);
}
