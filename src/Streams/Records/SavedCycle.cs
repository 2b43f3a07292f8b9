using static Gaia.Xm.Streams.StoredColumn;

namespace Gaia.Xm.Streams;

/// <summary>A cycle in a snapshot of the ledger.</summary>
public sealed record SavedCycle
{
    public CycleOpened Opened { get; init; } = new();

    /// <summary>The last finished round, and then the one that is open, if any.</summary>
    public RoundOpened[] Rounds { get; init; } = [];

    /// <summary>The sum of the finished rounds' shares, and then each of the open one's.</summary>
    public ShareDone[] Shares { get; init; } = [];

    public SavedLayer[] Layers { get; init; } = [];

    public CellStamp[] Stamps { get; init; } = [];

    public Batch[] History { get; init; } = [];

    public long Published { get; init; }

    public IReadOnlyDictionary<string, string> Format1Settings { get; init; } = new Dictionary<string, string>();

    public SavedCycle Walk(AvroWalker avro) => new()
    {
        Opened = avro.List("opened", [Opened], Opened, "One: the cycle's own record.").Single(),
        Rounds = avro.List(
            "rounds", Rounds, new RoundOpened(), "The last finished round; and then the one that is open, if any."),
        Shares = avro.List("shares", Shares, new ShareDone(),
            "The sum of the finished rounds' shares, with the stamp of the last that started afresh; "
            + "then each of the open round's."),
        Layers = avro.List(
            "layers", Layers, new SavedLayer(0, 0, 0, 0, []), layer => layer.Walk(avro), "The result, oldest first."),
        Stamps = avro.Table("stamps", CellStamp.Layout, Stamps, "Of the cells that have been worked."),
        History = Batch.Walk(avro, "history", History, "Pages of older changes, with their height as the level; then the rest."),
        Published = avro.Long("published", Published, "The last sequence on the outward topic."),
        Format1Settings = avro.Map("format_1_settings", Format1Settings, "Those of a result of format 1."),
    };
}

public sealed record SavedLayer(Topic Topic, int Level, int FirstRound, int LastRound, Batch[] Records)
{
    public SavedLayer Walk(AvroWalker avro) => new(
        (Topic)avro.Int("topic", (int)Topic, "The number of its topic."),
        avro.Int("level", Level, "Its level."),
        avro.Int("first_round", FirstRound, "The first of the rounds that wrote it."),
        avro.Int("last_round", LastRound, "The last."),
        Batch.Walk(avro, "records", Records, "In the order in which they count."));
}

public struct CellStamp
{
    public static readonly Layout<CellStamp> Layout = Describe(default);

    public long Stamp;
    public int Cell;

    private static Layout<CellStamp> Describe(CellStamp c) => new("CellStamps", "The last finished round that worked each cell.",
    [
        Of(ref c, ref c.Cell, "cell", "Its level times 2^20, plus its number."),
        Of(ref c, ref c.Stamp, "stamp", "The round's."),
    ]);
}
