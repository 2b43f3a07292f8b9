namespace Gaia.Xm.Streams;

/// <summary>Something that happened to a workspace. The control topic puts these in one order for everybody.</summary>
public abstract record ControlRecord
{
    /// <summary>One of each kind, by the name under which it is stored, to read into.</summary>
    public static readonly IReadOnlyDictionary<string, ControlRecord> Kinds = new ControlRecord[]
    {
        new CycleOpened(), new CycleDropped(), new SegmentSealed(), new RoundOpened(), new ShareDone(), new ChangesPublished(),
        new GarbageFreed(), new SegmentRetracted(), new LedgerSaved(), new PartStored(), new PartsDropped(),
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
public sealed record CycleDropped(int Cycle = 0) : ControlRecord
{
    public override string Kind => "cycle-dropped";

    public override ControlRecord Walk(AvroWalker avro) => new CycleDropped(avro.Int("cycle", Cycle, "The cycle's number."));
}
