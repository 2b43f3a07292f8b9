using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>Makes a segment count, provided that its number is the next one.</summary>
internal sealed record SegmentSealed : ControlRecord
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

    public override string Kind => "segment-sealed";

    public override IEnumerable<Batch> Batches => Records.Concat(Carried.Records);

    public override ControlRecord Walk(AvroWalker avro) => new SegmentSealed
    {
        Number = avro.Int("number", Number, "Counts from 1."),
        Files = avro.Text("files", Files, "The names of the files, for people."),
        Profile = avro.Text("profile", Profile, "The built-in profile with which they were read; of several, the leading one."),
        SealedUnixSeconds = avro.Long("sealed_at", SealedUnixSeconds, "Unix seconds. No result depends on it."),
        Digest = avro.Long("digest", Digest, "A hash of the set of rows, by which a repeat is known."),
        Detections = avro.Long("detections", Detections, "Its distinct transit_id."),
        NewDetections = avro.Long("new_detections", NewDetections, "Those that no earlier segment has."),
        NewIdSum = avro.Long("new_id_sum", NewIdSum, "The wrapping sum of their SplitMix64 hashes, which export checks."),
        Present = (OptionalColumns)avro.Int("optional_columns", (int)Present, "Bit flags, as in OptionalColumns.cs."),
        Windows =
            KeySet.Of(avro.Table("windows", RowLayouts.KeyRanges, Windows.Ranges, "At least the time windows that it touches.")),
        Records = Batch.Walk(avro, "records", Records, "Its records in the detections topic."),
        ArrivedUnixMs = avro.Version < 2 ? 0 : avro.Long(
            "arrived_at", ArrivedUnixMs, "Unix milliseconds: the time of its earliest message; for files, of the seal."),
        Carried = Carried.Walk(avro),
    };
}
