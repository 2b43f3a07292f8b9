using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>The offsets of one partition of a subscribed topic that a segment has used up.</summary>
public record struct FeedStep(int Partition, long From, long To, long Lost)
{
    public static readonly Layout<FeedStep> Layout = Describe(default);

    public int Partition = Partition;
    public long From = From, To = To, Lost = Lost;

    private static Layout<FeedStep> Describe(FeedStep s) => new("FeedSteps", "Offsets of a subscribed topic.",
    [
        StoredColumn.Of(ref s, ref s.Partition, "partition", "The partition."),
        StoredColumn.Of(ref s, ref s.From, "from", "Where the last seal of that topic left it, or 0. If not, this seal is void."),
        StoredColumn.Of(ref s, ref s.To, "to", "The next offset to read."),
        StoredColumn.Of(ref s, ref s.Lost, "lost", "The offsets in between that had expired."),
    ]);
}

/// <summary>Makes a segment count, provided that its number is the next one, and that it knows of every retraction.</summary>
public sealed record SegmentSealed : ControlRecord
{
    public int Number { get; init; }

    public string Files { get; init; } = "";

    public string Profile { get; init; } = "";

    public long SealedUnixSeconds { get; init; }

    public long Digest { get; init; }

    public long Detections { get; init; }

    public long NewDetections { get; init; }

    public long NewIdSum { get; init; }

    public OptionalColumns Present { get; init; }

    public KeySet Windows { get; init; } = KeySet.Empty;

    public Batch[] Records { get; init; } = [];

    /// <summary>When its earliest message came to the topic, or its files were sealed; 0 in format 1.</summary>
    public long ArrivedUnixMs { get; init; }

    public Carried Carried { get; init; } = Carried.None;

    /// <summary>The topic that its messages came from; empty for files.</summary>
    public string Feed { get; init; } = "";

    public FeedStep[] Steps { get; init; } = [];

    public Batch[] SetAside { get; init; } = [];

    public int Retractions { get; init; }

    /// <summary>The token of its latest part, if it was stored in parts.</summary>
    public long PartsToken { get; init; }

    public override string Kind => "segment-sealed";

    public override IEnumerable<Batch> Batches => Records.Concat(Carried.Records).Concat(SetAside);

    public override ControlRecord Walk(AvroWalker avro) => new SegmentSealed
    {
        Number = avro.Int("number", Number, "Counts from 1."),
        Files = avro.Text("files", Files, "The names of the files, for people."),
        Profile = avro.Text(
            "profile", Profile, "The built-in profile with which they were read; of several, the leading one; or none."),
        SealedUnixSeconds = avro.Long("sealed_at", SealedUnixSeconds, "Unix seconds. No result depends on it."),
        Digest = avro.Long("digest", Digest, "A hash of the set of rows, by which a repeat is known."),
        Detections = avro.Long("detections", Detections, "Its distinct transit_id."),
        NewDetections = avro.Long("new_detections", NewDetections, "Those that no earlier segment has."),
        NewIdSum = avro.Long("new_id_sum", NewIdSum, "The wrapping sum of their SplitMix64 hashes, which export checks."),
        Present = (OptionalColumns)avro.Int("optional_columns", (int)Present, "Bit flags, as in OptionalColumns.cs."),
        Windows =
            KeySet.Of(avro.Table("windows", RowLayouts.KeyRanges, Windows.Ranges, "At least the time windows that it changes.")),
        Records = Batch.Walk(avro, "records", Records, "Its records in the detections topic."),
        ArrivedUnixMs = avro.Version < 2 ? 0 : avro.Long(
            "arrived_at", ArrivedUnixMs, "Unix milliseconds: the time of its earliest message; for files, of the seal."),
        Carried = Carried.Walk(avro),
        Feed = avro.Version < 2 ? "" : avro.Text("topic", Feed, "The subscribed topic that it came from; empty for files."),
        Steps = avro.Version < 2 ? [] : avro.Table("offsets", FeedStep.Layout, Steps, "How far it takes that topic."),
        SetAside = avro.Version < 2 ? [] : Batch.Walk(avro, "set_aside", SetAside, "Its messages that gave no detections."),
        Retractions = avro.Version < 2 ? 0 : avro.Int("retractions", Retractions, "How many there were when it was checked."),
        PartsToken = avro.Version < 2 ? 0 : avro.Long(
            "parts_token", PartsToken, "0; or the token of the latest of its parts, without which it is void."),
    };
}
