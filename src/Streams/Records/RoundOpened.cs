using static Gaia.Xm.Streams.StoredColumn;

namespace Gaia.Xm.Streams;

/// <summary>The layers of one log, from a round on, that are to become one.</summary>
public record struct Merge(Topic Topic, int Level, int FromRound)
{
    public static readonly Layout<Merge> Layout = Describe(default);

    public int Level = Level, FromRound = FromRound;
    public Topic Topic = Topic;

    private static Layout<Merge> Describe(Merge m) => new("Merges", "The records of a topic and level that are merged.",
    [
        Of(ref m, ref m.Topic, "topic", "Their topic."),
        Of(ref m, ref m.Level, "level", "Their level."),
        Of(ref m, ref m.FromRound, "from_round", "They are of this round and later ones, short of the present."),
    ]);
}

/// <summary>
/// Starts the work that brings a cycle up to a segment. It counts only if the round before it is finished, or is of an earlier
/// method.
/// </summary>
public sealed record RoundOpened(int Cycle = 0, int Round = 0, int Through = 0, int Partitions = 0) : ControlRecord
{
    public IReadOnlyDictionary<string, string> Settings { get; init; } = NoEntries;

    public long Stamp { get; init; }

    public int Method { get; init; }

    public int Slices { get; init; } = 1;

    public Merge[] Merges { get; init; } = [];

    public int Retractions { get; init; }

    public override string Kind => "round-opened";

    public override ControlRecord Walk(AvroWalker avro)
    {
        var round = new RoundOpened(
            avro.Int("cycle", Cycle, "The cycle's number."),
            avro.Int("round", Round, "Counts from 1 in each cycle."),
            avro.Int("through", Through, "The last segment that the round takes in."),
            avro.Int("shares", Partitions, "Of each stage: the number of partitions, which may grow, when the round was opened."))
        {
            Settings = avro.Map(
                "settings", Settings,
                "In a cycle's first round, the time stage's, so that no later release's defaults change them."),
        };
        return avro.Version < 2 ? round : round with
        {
            Stamp = avro.Long("stamp", Stamp, "Random. It marks the round's shares, and what workers keep of its cells."),
            Method = avro.Int("method", Method, "The version of the rules. A result of another is not built on, but replaced."),
            Slices = avro.Int("slices", Slices, "The time stage and the first level have so many shares for each partition."),
            Merges = avro.Table("merges", Merge.Layout, Merges, "What its last stage does."),
            Retractions = avro.Int("retractions", Retractions, "The number of the last retraction that it takes in."),
        };
    }
}
