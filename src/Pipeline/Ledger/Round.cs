using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The work that brings a cycle up to a later segment: each stage in turn, every share of one before the next starts. A stage
/// that has nothing to do is passed over.
/// </summary>
public sealed class Round
{
    private readonly CellStamps stamps;

    /// <summary>Finding them may read pages, which the fold must not: a failure would leave it half done.</summary>
    private readonly Lazy<KeySet> windows;

    /// <summary>By level: the cells whose input the round has changed.</summary>
    private readonly KeySet[] due = [.. Enumerable.Repeat(KeySet.Empty, Stages.Levels + 1)];

    private readonly List<ShareDone> done = [];
    private bool[] isDone = [];
    private bool mustLearn;

    public Round(Cycle cycle, RoundOpened opened)
    {
        // A result of other rules is not built on, but replaced.
        var before = cycle.Solved.Method == opened.Method ? cycle.Solved : new(0, cycle.Opened.From - 1);
        (Opened, stamps, Classified) = (opened, cycle.Stamps, cycle.SegmentsOf(before));
        State = before with
        {
            Round = opened.Round,
            Through = opened.Through,
            Retractions = opened.Retractions,
            Method = opened.Method,
        };
        Superseded = ReferenceEquals(before, cycle.Solved) ? [] : [.. cycle.Solved.Batches];
        windows = new(() => cycle.WindowsBetween(Classified, cycle.SegmentsOf(State)), LazyThreadSafetyMode.PublicationOnly);
        Enter(Stages.Time);
    }

    public RoundOpened Opened { get; }

    public CycleState State { get; private set; }

    /// <summary>The segments whose detections are candidates already.</summary>
    internal SegmentRange Classified { get; }

    /// <summary>Of all its stages so far, for a snapshot of the ledger.</summary>
    public List<ShareDone> Shares { get; } = [];

    public int Stage { get; private set; }

    /// <summary>The windows or cells that the present stage must work.</summary>
    public KeySet Due => Stage == Stages.Time ? windows.Value : Stages.LevelOf(Stage) is { } level ? due[level] : KeySet.Empty;

    /// <summary>The cells of the first level in which offsets may change, so that any group may.</summary>
    public KeySet Realigned { get; private set; } = KeySet.Empty;

    /// <summary>The round solves every cell, and takes nothing back: its result replaces the last.</summary>
    public bool IsAfresh => State.Origin == Opened.Stamp;

    /// <summary>The present stage has a share for each partition in each slice.</summary>
    public int Slices => Stage is Stages.Time or Stages.FirstLevel ? Opened.Slices : 1;

    public int Partitions => Stage is Stages.Learn or Stages.Changes ? 1 : Opened.Partitions;

    /// <summary>Those of the planned merges that still have something to merge.</summary>
    public IEnumerable<Merge> Merges =>
        Opened.Merges.Where(merge => State[merge.Topic, merge.Level].Between(merge.FromRound, State.Round).Length > 0);

    public Batch[] Changes { get; private set; } = [];

    public bool IsFinished { get; private set; }

    /// <summary>The records that are garbage once the round is finished.</summary>
    public List<Batch> Superseded { get; }

    public IEnumerable<Batch> Batches => State.Batches.Concat(Changes).Concat(done.SelectMany(share => share.Batches));

    public bool Awaits(int share) => !IsFinished && share < isDone.Length && !isDone[share];

    public bool Awaits(ShareDone share) =>
        share.Stamp == Opened.Stamp && share.Round == State.Round && share.Stage == Stage && share.Shares.All(Awaits);

    public void Apply(ShareDone share)
    {
        done.Add(share);
        Shares.Add(share);
        foreach (int each in share.Shares)
        {
            isDone[each] = true;
        }

        if (Array.IndexOf(isDone, false) >= 0)
        {
            return;
        }

        Batch[] records = [.. done.SelectMany(part => part.Records)];
        switch (Stage)
        {
            case Stages.Time: AddCandidates(records); break;
            case Stages.Learn: Adopt(share); break;
            case Stages.Merge: ReplaceLayers(records); break;
            case Stages.Changes: Changes = records; break;
            default: AddSolutions(records); break;
        }

        int next = Array.FindIndex(Stages.InOrder, Array.IndexOf(Stages.InOrder, Stage) + 1, HasWork);
        if (next >= 0)
        {
            Enter(Stages.InOrder[next]);
        }
        else
        {
            Finish();
        }
    }

    private bool HasWork(int stage) => stage switch
    {
        Stages.Learn => mustLearn,
        Stages.Changes => true,
        Stages.Merge => Merges.Any(),
        _ => !due[Stages.LevelOf(stage)!.Value].IsEmpty,
    };

    private void Enter(int stage)
    {
        Stage = stage;
        isDone = new bool[Slices * Partitions];
        done.Clear();
    }

    private void Finish()
    {
        IsFinished = true;
        if (IsAfresh)
        {
            stamps.Restore([]);
        }

        for (int level = 0; level < Stages.Levels; level++)
        {
            stamps.Set(level, due[level], Opened.Stamp);
        }
    }

    private void Add(Batch[] records)
    {
        State = State.With(records);
        var cells = KeySet.Of(done.SelectMany(part => part.Cells.Ranges));
        for (int level = 0; level < due.Length; level++)
        {
            due[level] = due[level].Union(Stages.CellsAt(level, cells));
        }
    }

    private void AddCandidates(Batch[] records)
    {
        DayCount[] days = [.. done.SelectMany(part => part.Days)];
        var (before, calendar) = (State.Calendar, State.Calendar.With(days));
        Add(records);
        (State, Realigned) = (State with { Calendar = calendar }, KeySet.Of(done.SelectMany(part => part.Realigned.Ranges)));
        mustLearn = State.Findings is null || !calendar.AgreesWith(before)
            || (days.GroupBy(day => day.Survey).Any(survey => survey.Min(day => day.Day) <= calendar.LastDayOf(survey.Key))
                && Sample.DrawsOn(due[0], State.SampleEnd));

        // A group is solved twice when it changes, as it was and as it is; so past half of the sky it is cheaper to start again.
        if (State.Findings is null || 2 * Realigned.Count > stamps.Occupied
            || 4 * records.RowCount() > State.DetectionsFor(0).Rows)
        {
            StartAfresh();
        }
    }

    private void Adopt(ShareDone share)
    {
        var now = share.Findings;
        if (State.Findings is { } old && !(old.Profiles.SequenceEqual(now.Profiles) && old.Settings.SequenceEqual(now.Settings)))
        {
            StartAfresh();
        }

        State = State with { Findings = now, SampleEnd = share.SampleEnd };
    }

    private void StartAfresh()
    {
        Superseded.AddRange(State.Logs.Where(each => each.Log != State.DetectionsFor(0)).SelectMany(each => each.Log.Records));
        (State, due[0]) = (State.WithoutSky(Opened.Stamp), due[0].Union(stamps.OccupiedCells()));
    }

    private void AddSolutions(Batch[] records)
    {
        Add(records);
        var tally = State.Tally;
        done.ForEach(part => tally.Add(part.Tally));
        UnsolvedGroup[] unsolved = [.. done.SelectMany(part => part.Unsolved)];
        State = State with
        {
            Tally = tally,
            Lenders = State.Lenders.Union(KeySet.Of(done.SelectMany(part => part.Lenders.Ranges))),
            Unsolved = unsolved.Length == 0 ? State.Unsolved : Net([.. State.Unsolved, .. unsolved]),
        };

        static UnsolvedGroup[] Net(UnsolvedGroup[] all) =>
        [
            .. all.GroupBy(group => group with { Detections = 0 })
                .Select(same => same.Key with { Detections = same.Sum(group => group.Detections) })
                .Where(group => group.Detections != 0).OrderBy(group => (group.Ra, group.Dec, group.Limit)),
        ];
    }

    private void ReplaceLayers(Batch[] records)
    {
        foreach (var (topic, level, from) in Merges.ToList())
        {
            var merged = records.Where(batch => batch.Address.Topic == topic && batch.Level == level);
            Superseded.AddRange(State[topic, level].Between(from, State.Round));
            State = State.With(topic, level, State[topic, level].Merged(from, State.Round, merged));
        }
    }
}
