namespace Gaia.Xm.Streams;

/// <summary>Withdraws a segment. It counts only if no seal or retraction has come since it was worked out.</summary>
public sealed record SegmentRetracted : ControlRecord
{
    public int Number { get; init; }

    public int Segment { get; init; }

    public int Segments { get; init; }

    public long RetractedUnixSeconds { get; init; }

    public long LostDetections { get; init; }

    public long LostIdSum { get; init; }

    public KeySet Windows { get; init; } = KeySet.Empty;

    public override string Kind => "segment-retracted";

    public override ControlRecord Walk(AvroWalker avro) => new SegmentRetracted
    {
        Number = avro.Int("number", Number, "Counts the retractions from 1. Unless it is the next one, this is void."),
        Segment = avro.Int("segment", Segment, "The one that is withdrawn."),
        Segments = avro.Int("segments", Segments, "How many are sealed. If there are more, this is void."),
        RetractedUnixSeconds = avro.Long("retracted_at", RetractedUnixSeconds, "Unix seconds. No result depends on it."),
        LostDetections = avro.Long("lost_detections", LostDetections, "Its transit_id that no remaining segment has."),
        LostIdSum = avro.Long("lost_id_sum", LostIdSum, "The wrapping sum of their SplitMix64 hashes."),
        Windows = KeySet.Walk(avro, "windows", Windows, "At least the time windows that it changes."),
    };
}
