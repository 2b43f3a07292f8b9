namespace Gaia.Xm.Streams;

/// <summary>Something that happened to a workspace. The control topic puts these in one order for everybody.</summary>
internal abstract record ControlRecord
{
    /// <summary>One of each kind, by the name under which it is stored, to read into.</summary>
    public static readonly IReadOnlyDictionary<string, ControlRecord> Kinds = new ControlRecord[]
    {
        new CycleOpened(), new CycleDropped(), new SegmentSealed(), new RoundOpened(), new ShareDone(), new ChangesPublished(),
    }.ToDictionary(blank => blank.Kind);

    private protected static readonly IReadOnlyDictionary<string, string> NoEntries = new Dictionary<string, string>();

    public abstract string Kind { get; }

    /// <summary>The format version in which it was written.</summary>
    public int Version { get; init; } = AvroWalker.FormatVersion;

    /// <summary>The data records that this one makes count.</summary>
    public virtual IEnumerable<Batch> Batches => [];

    public abstract ControlRecord Walk(AvroWalker avro);
}

/// <summary>Forgets a cycle, and frees its records.</summary>
internal sealed record CycleDropped(int Cycle = 0) : ControlRecord
{
    public override string Kind => "cycle-dropped";

    public override ControlRecord Walk(AvroWalker avro) => new CycleDropped(avro.Int("cycle", Cycle, "The cycle's number."));
}

/// <summary>Starts the work that brings a cycle up to a segment. It counts only if the round before it is finished.</summary>
internal sealed record RoundOpened(int Cycle = 0, int Round = 0, int Through = 0, int Shares = 0) : ControlRecord
{
    public IReadOnlyDictionary<string, string> Settings { get; init; } = NoEntries;

    public override string Kind => "round-opened";

    public override ControlRecord Walk(AvroWalker avro) => new RoundOpened(
        avro.Int("cycle", Cycle, "The cycle's number."),
        avro.Int("round", Round, "Counts from 1 in each cycle."),
        avro.Int("through", Through, "The last segment that the round takes in."),
        avro.Int("shares", Shares, "Of each stage: the number of partitions, which may grow, when the round was opened."))
    {
        Settings = avro.Map(
            "settings", Settings, "In a cycle's first round, the time stage's settings, so that no later release's defaults change them."),
    };
}
