using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The state of a workspace, folded from its control topic. Every process folds the same records in the same order, and a record
/// that comes second or out of turn is void for all of them; so repeats, races and crashes need no locks. Now and then the state
/// itself is put on the topic, as a snapshot, and a new process starts from the last of those.
/// </summary>
public sealed class Ledger(ITransport transport)
{
    private readonly ControlTopic control = new(transport);
    private readonly List<Cycle> cycles = [];
    private readonly List<Batch> garbage = [];

    /// <summary>Some of the garbage is of void records, and one of those may be a repeat of a record that counts.</summary>
    private bool garbageMayLive;

    public ITransport Transport => transport;

    public Segments Segments { get; } = new(transport);

    /// <summary>Oldest first, less the dropped ones.</summary>
    public IReadOnlyList<Cycle> Cycles => cycles;

    internal Feeds Feeds { get; } = new();

    internal WaitingParts Parts { get; } = new();

    public int CyclesEverOpened { get; private set; }

    /// <summary>The first cycle's record, whose profile and columns say how the workspace reads files.</summary>
    public CycleOpened? Founding { get; private set; }

    /// <summary>The profile that was asked for, or else the leading one of the segments; null while there is neither.</summary>
    public string? Profile =>
        Founding is { Profile.Length: > 0 } ? Founding.Profile : SurveyKinds.Leading(Segments.Standing.Profiles);

    /// <summary>Rises with every record read.</summary>
    public long Version { get; private set; }

    /// <summary>The cycle of that name, or the newest.</summary>
    public Cycle Find(string? name) =>
        cycles.LastOrDefault(cycle => name is null || cycle.Name == name) ?? throw new InputException(
        cycles.Count == 0
            ? "The workspace has no cycle, as `init` did not finish. Run `gaia-xm init` on it again."
            : $"There is no cycle '{name}'. The workspace has: {string.Join(", ", cycles.Select(cycle => cycle.Name))}.");

    public Ledger Refresh()
    {
        foreach (var record in control.ReadOn())
        {
            Version++;
            if (!Apply(record) && record is not SegmentSealed)
            {
                // A void seal is tried again with the same records, so those are not garbage.
                garbage.AddRange(record.Batches);
                garbageMayLive |= record.Batches.Any();
            }
        }

        return this;
    }

    /// <summary>Makes the data appended so far durable, adds a record, and reads up to it.</summary>
    public void Commit(ControlRecord record)
    {
        control.Commit(record);
        Refresh();
    }

    /// <summary>Frees superseded records. Nothing may have been appended that is yet to be committed.</summary>
    public void Compact(IEnumerable<Batch>? abandoned = null)
    {
        RecordAddress[] dead = [.. History.Unfold(transport, garbage).Concat(abandoned ?? []).Select(batch => batch.Address)];
        if (dead.Length > 0)
        {
            var live = LiveIn([.. dead.Select(address => address.Topic)]);
            transport.Compact(live, garbageMayLive ? [.. dead.Except(live)] : dead);
        }

        if (garbage is [.., var last])
        {
            Commit(new GarbageFreed(last));
        }
    }

    /// <summary>
    /// The records of some topics that count. They are listed only when they are read, since that may open every page.
    /// </summary>
    public IEnumerable<RecordAddress> LiveIn(HashSet<Topic> topics)
    {
        var ofCycles = cycles.SelectMany(cycle => cycle.Batches);
        return (topics.Overlaps([Topic.Detections, Topic.Carried, Topic.SetAside, Topic.Ledger]) ? Segments.Batches : [])
            .Concat(topics.Overlaps([Topic.History, Topic.Ledger]) ? History.Unfold(transport, ofCycles) : ofCycles)
            .Concat(Parts.Batches).Select(batch => batch.Address).Where(address => topics.Contains(address.Topic));
    }

    /// <summary>
    /// Writes a snapshot, if the records since the last have outgrown it; so snapshots at most double what is written. Nothing
    /// may have been appended that is yet to be committed.
    /// </summary>
    public void SaveIfDue(Job job)
    {
        if (job.IsOneOff || control.UnsavedBytes <= Math.Max(job.SnapshotBytes, control.SavedBytes))
        {
            return;
        }

        while (garbage.Count > 0)
        {
            Compact();
        }

        var pages = new PageWriter(transport, job);
        if (!TryCommit(pages.Shorten(Save())))
        {
            Compact(abandoned: pages.Written);
        }
    }

    public LedgerSaved Save() => new()
    {
        CyclesEverOpened = CyclesEverOpened,
        Founding = Founding! with { Catalogue = [], Carried = Carried.None },
        Segments = Segments.Runs,
        Retractions = Segments.Retractions,
        Feeds = Feeds.Save(),
        Parts = Parts.All,
        Cycles = [.. cycles.Select(cycle => cycle.Save())],
    };

    /// <summary>Makes a snapshot the state, unless a record has come that this process had not read.</summary>
    public bool TryCommit(LedgerSaved saved)
    {
        Commit(saved with { Offset = control.Next });
        return control.HasSaved;
    }

    /// <summary>
    /// Every process does so, and thus forgets what is now in pages. Whoever wrote the snapshot has freed the garbage.
    /// </summary>
    private void Restore(LedgerSaved saved)
    {
        (CyclesEverOpened, Founding) = (saved.CyclesEverOpened, saved.Founding);
        Segments.Restore(saved);
        Feeds.Restore(saved.Feeds);
        Parts.All = saved.Parts;
        Cycle[] restored =
            [.. saved.Cycles.Select(each => (Numbered(each.Opened.Number) ?? new(each.Opened, Segments)).Restore(each))];
        cycles.Clear();
        cycles.AddRange(restored);
        garbage.Clear();
        garbageMayLive = false;
    }

    private bool Apply(ControlRecord record)
    {
        switch (record)
        {
            case LedgerSaved saved:
                Restore(saved);
                return true;

            case CycleOpened opened when opened.Number == CyclesEverOpened + 1:
                CyclesEverOpened++;
                Founding ??= opened;
                cycles.Add(new(opened, Segments));
                return true;

            case SegmentSealed segment when segment.Number == Segments.Count + 1
                && segment.Retractions == Segments.Retractions.Length
                && (segment.PartsToken == 0 || Parts.Take(segment.PartsToken).Length > 0) && Feeds.TryAdvance(segment):
                Segments.Add(segment);
                return true;

            case PartStored or PartsDropped:
                var ended = record is PartStored part ? Parts.Add(part) : Parts.Take(((PartsDropped)record).Token);
                garbage.AddRange(ended.SelectMany(each => each.Batches));
                garbageMayLive |= ended.Length > 0;
                return true;

            case SegmentRetracted retraction
                when retraction.Number == Segments.Retractions.Length + 1 && retraction.Segments == Segments.Count:
                Segments.Add(retraction);
                return true;

            case CycleDropped dropped when Numbered(dropped.Cycle) is { } cycle && cycles.Count > 1:
                garbage.AddRange(cycle.Batches.Distinct());
                return cycles.Remove(cycle);

            case RoundOpened { Version: 1 } old when Numbered(old.Cycle) is { Format1: { } rounds } cycle && rounds.TryOpen(old):
                cycle.Fix(old);
                return true;
            case ShareDone { Version: 1 } old
                when Numbered(old.Cycle) is { Format1: { } rounds } cycle && rounds.TryApply(old, garbage):
                if (rounds.Solved.Round > cycle.Solved.Round)
                {
                    (cycle.Solved, cycle.SolvedUnixSeconds) = (rounds.Solved, old.DoneUnixSeconds);
                }

                return true;
            case RoundOpened { Version: > 1 } next when Numbered(next.Cycle) is { } cycle && next.Round == cycle.Solved.Round + 1
                && next.Method > (cycle.Round?.Opened.Method ?? cycle.Solved.Method - 1):
                garbage.AddRange(
                    cycle.Round is null && cycle.Format1 is null ? [] : cycle.Unfinished.Except(cycle.Solved.Batches));
                (cycle.Round, cycle.Format1) = (new(cycle, next), null);
                cycle.Fix(next);
                return true;
            case ShareDone share when Numbered(share.Cycle) is { Round: { } round } cycle && round.Awaits(share):
                round.Apply(share);
                if (round.IsFinished)
                {
                    (cycle.Solved, cycle.SolvedUnixSeconds, cycle.Round) = (round.State, share.DoneUnixSeconds, null);
                    cycle.History = cycle.History.With(round.Changes);
                    garbage.AddRange(round.Superseded);
                }

                return true;

            case ChangesPublished mark when Numbered(mark.Cycle) is { } cycle:
                cycle.Published = Math.Max(cycle.Published, mark.Through);
                return true;

            case GarbageFreed { Last: { } last }:
                garbage.RemoveRange(0, garbage.IndexOf(last) + 1);
                garbageMayLive &= garbage.Count > 0;
                return true;

            default:
                return false;
        }
    }

    private Cycle? Numbered(int number) => cycles.Find(cycle => cycle.Opened.Number == number);
}
