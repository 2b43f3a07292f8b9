using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The records that make up a cycle's result through one segment; or, while a round is open, as far as it has come. It never
/// changes.
/// </summary>
public sealed record CycleState(int Round, int Through)
{
    private const int TopicCount = (int)Topic.Solutions + 1;

    /// <summary>As in <see cref="Stages.Method"/>; 0 for a result of format 1.</summary>
    public int Method { get; init; }

    /// <summary>The number of the last retraction that it has taken in.</summary>
    public int Retractions { get; init; }

    /// <summary>Null before the first round, and in a result of format 1.</summary>
    public Findings? Findings { get; init; }

    internal Calendar Calendar { get; init; } = new([]);

    /// <summary>As in <see cref="ShareDone.SampleEnd"/>.</summary>
    public long SampleEnd { get; init; }

    /// <summary>The stamp of the last round that solved the sky afresh.</summary>
    public long Origin { get; init; }

    /// <summary>At least the cells whose detections their neighbours have read, to measure offsets.</summary>
    public KeySet Lenders { get; init; } = KeySet.Empty;

    public Tally Tally { get; init; }

    public UnsolvedGroup[] Unsolved { get; init; } = [];

    /// <summary>Those that warnings and metrics name.</summary>
    public UnsolvedGroup[] LargestUnsolved => [.. Unsolved.OrderByDescending(group => group.Detections).Take(20)];

    public bool IsOfFormat1 => Round > 0 && Method == 0;

    public Batch[] Candidates => DetectionsFor(0).Records;

    internal IEnumerable<(Topic Topic, int Level, DeltaLog Log)> Logs =>
        AllLogs.Select((log, index) => ((Topic)(index % TopicCount), index / TopicCount, log));

    public IEnumerable<Batch> Batches => AllLogs.SelectMany(log => log.Records);

    /// <summary>For a snapshot of the ledger: what its rounds' shares add up to, less their records.</summary>
    public ShareDone Sum => new()
    {
        Findings = Findings ?? new(),
        Days = Calendar.Days,
        SampleEnd = SampleEnd,
        Stamp = Origin,
        Lenders = Lenders,
        Tally = Tally,
        Unsolved = Unsolved,
    };

    /// <summary>Likewise, the records.</summary>
    public SavedLayer[] Layers =>
    [
        .. Logs.SelectMany(each => each.Log.Layers.Select(
            layer => new SavedLayer(each.Topic, each.Level, layer.FirstRound, layer.LastRound, layer.Records))),
    ];

    private DeltaLog[] AllLogs { get; init; } = [.. Enumerable.Repeat(DeltaLog.Empty, (Stages.Levels + 1) * TopicCount)];

    internal DeltaLog this[Topic topic, int level] => AllLogs[level * TopicCount + (int)topic];

    public static CycleState Of(RoundOpened round, ShareDone sum, SavedLayer[] layers) => layers.Aggregate(
        new CycleState(round.Round, round.Through)
        {
            Retractions = round.Retractions,
            Method = round.Method,
            Findings = sum.Findings.Profiles.Count > 0 ? sum.Findings : null,
            Calendar = new(sum.Days),
            SampleEnd = sum.SampleEnd,
            Origin = sum.Stamp,
            Lenders = sum.Lenders,
            Tally = sum.Tally,
            Unsolved = sum.Unsolved,
        },
        (state, layer) => state.With(layer.Topic, layer.Level, new(
            [.. state[layer.Topic, layer.Level].Layers, new(layer.FirstRound, layer.LastRound, layer.Records)])));

    /// <summary>The detections that a level reads. The last, that of fast stars, reads what the others left over.</summary>
    internal DeltaLog DetectionsFor(int level) => this[level is 0 or Stages.Levels ? Topic.Candidates : Topic.Deferred, level];

    internal CycleState With(Topic topic, int level, DeltaLog log)
    {
        DeltaLog[] logs = [.. AllLogs];
        logs[level * TopicCount + (int)topic] = log;
        return this with { AllLogs = logs };
    }

    /// <summary>With more records of its round, each in the log of its topic and level.</summary>
    public CycleState With(Batch[] records)
    {
        var state = this;
        foreach (var some in records.GroupBy(batch => batch.Level * TopicCount + (int)batch.Address.Topic))
        {
            state = state.With((Topic)(some.Key % TopicCount), some.Key / TopicCount, AllLogs[some.Key].With(Round, some));
        }

        return state;
    }

    /// <summary>With the candidates and what was learnt from them, and nothing that the sky stage made.</summary>
    public CycleState WithoutSky(long stamp) =>
        new CycleState(Round, Through)
        {
            Retractions = Retractions,
            Method = Method,
            Findings = Findings,
            Calendar = Calendar,
            SampleEnd = SampleEnd,
            Origin = stamp,
        }.With(Topic.Candidates, 0, DetectionsFor(0));
}
