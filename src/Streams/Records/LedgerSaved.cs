namespace Gaia.Xm.Streams;

/// <summary>
/// A snapshot of the ledger, from which a process can start. It counts only if it lies at the offset that it names: then nothing
/// has come between it and the records that it sums up.
/// </summary>
public sealed record LedgerSaved : ControlRecord
{
    public long Offset { get; init; }

    public int CyclesEverOpened { get; init; }

    public CycleOpened Founding { get; init; } = new();

    public SegmentRun[] Segments { get; init; } = [];

    public SegmentRetracted[] Retractions { get; init; } = [];

    public SavedFeed[] Feeds { get; init; } = [];

    public SavedCycle[] Cycles { get; init; } = [];

    public PartStored[] Parts { get; init; } = [];

    public override string Kind => "ledger-saved";

    public override ControlRecord Walk(AvroWalker avro) => new LedgerSaved
    {
        Offset = avro.Long("offset", Offset, "That of its first part. If its parts do not lie from there on, it is void."),
        CyclesEverOpened = avro.Int("cycles_ever_opened", CyclesEverOpened, "Dropped ones included."),
        Founding = avro.List("founding", [Founding], Founding, "One: the first cycle, less its catalogue.").Single(),
        Segments = LedgerPage.Walk(avro, Segments),
        Retractions = avro.List("retractions", Retractions, new SegmentRetracted(), "In order."),
        Feeds = avro.List("topics", Feeds, new SavedFeed("", [], 0, 0), feed => feed.Walk(avro), "Those ever subscribed to."),
        Cycles = avro.List("cycles", Cycles, new SavedCycle(), cycle => cycle.Walk(avro), "Oldest first, less the dropped ones."),
        Parts = avro.List("parts", Parts, new PartStored(), "Those that wait for the rest of their segments, oldest first."),
    };
}

public sealed record SavedFeed(string Topic, FeedStep[] Steps, long SetAside, long Lost)
{
    public SavedFeed Walk(AvroWalker avro) => new(
        avro.Text("topic", Topic, "Its name."),
        avro.Table("offsets", FeedStep.Layout, Steps, "From 0 to as far as it is sealed."),
        avro.Long("set_aside", SetAside, "Its messages that gave no detections."),
        avro.Long("lost", Lost, "Its offsets that expired before they were read."));
}
