using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The state of a workspace, folded from its control topic. Every process folds the same records in the same order, and a record
/// that comes second or out of turn is void for all of them; so repeats, races and crashes need no locks.
/// </summary>
/// <param name="counted">Told each record that is not void.</param>
internal sealed class Ledger(ITransport transport, Action<ControlRecord>? counted = null)
{
    private readonly ControlTopic control = new(transport);
    private readonly List<SegmentSealed> segments = [];
    private readonly List<Cycle> cycles = [];
    private readonly List<Batch> garbage = [];

    public ITransport Transport => transport;

    public IReadOnlyList<SegmentSealed> Segments => segments;

    /// <summary>Oldest first, less the dropped ones.</summary>
    public IReadOnlyList<Cycle> Cycles => cycles;

    public Feeds Feeds { get; } = new();

    public int CyclesEverOpened { get; private set; }

    /// <summary>The first cycle's record, whose profile and columns say how the workspace reads files.</summary>
    public CycleOpened? Founding { get; private set; }

    /// <summary>The profile that was asked for, or else the leading one of the segments; null while there is neither.</summary>
    public string? Profile =>
        Founding is { Profile.Length: > 0 } ? Founding.Profile : SurveyKinds.Leading(segments.Select(segment => segment.Profile));

    /// <summary>The token of the restore that made the workspace, if this process has read one.</summary>
    public long? Restoration { get; private set; }

    /// <summary>Rises with every record read.</summary>
    public long Version { get; private set; }

    /// <summary>The data records that are still needed.</summary>
    public IEnumerable<Batch> Live =>
        segments.SelectMany(segment => segment.Batches).Concat(cycles.SelectMany(cycle => cycle.Batches)).Distinct();

    /// <summary>The cycle of that name, or the newest.</summary>
    public Cycle Find(string? name) => cycles.LastOrDefault(cycle => name is null || cycle.Name == name) ?? throw new InputException(
        cycles.Count == 0
            ? "The workspace has no cycle, as `init` did not finish. Run `gaia-xm init` on it again."
            : $"There is no cycle '{name}'. The workspace has: {string.Join(", ", cycles.Select(cycle => cycle.Name))}.");

    public Ledger Refresh()
    {
        control.ReadNew().ForEach(Fold);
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
        RecordAddress[] dead = [.. garbage.Concat(abandoned ?? []).Select(batch => batch.Address)];
        if (dead.Length > 0)
        {
            transport.Compact([.. Live.Select(batch => batch.Address)], dead);
        }

        if (garbage is [.., var last])
        {
            Commit(new GarbageFreed(last));
        }
    }

    private void Fold(ControlRecord record)
    {
        Version++;
        if (record is Restored restored && CyclesEverOpened == 0)
        {
            Restoration = restored.Token;
            restored.Records().ToList().ForEach(Fold);
        }
        else if (Apply(record))
        {
            counted?.Invoke(record);
        }
        else if (record is not SegmentSealed)
        {
            // A void seal is tried again with the same records, so those are not garbage.
            garbage.AddRange(record.Batches);
        }
    }

    private bool Apply(ControlRecord record)
    {
        switch (record)
        {
            case CycleOpened opened when opened.Number == CyclesEverOpened + 1:
                CyclesEverOpened++;
                Founding ??= opened;
                cycles.Add(new(opened, segments));
                return true;

            case SegmentSealed segment when segment.Number == segments.Count + 1 && Feeds.TryAdvance(segment):
                segments.Add(segment);
                return true;

            case CycleDropped dropped when Numbered(dropped.Cycle) is { } cycle && cycles.Count > 1:
                garbage.AddRange(cycle.Batches.Distinct());
                return cycles.Remove(cycle);

            case RoundOpened { Version: 1 } old when Numbered(old.Cycle) is { Format1: { } rounds } cycle && rounds.TryOpen(old):
                cycle.Fix(old);
                return true;
            case ShareDone { Version: 1 } old when Numbered(old.Cycle) is { Format1: { } rounds } cycle && rounds.TryApply(old, garbage):
                if (rounds.Solved.Round > cycle.Solved.Round)
                {
                    (cycle.Solved, cycle.SolvedUnixSeconds) = (rounds.Solved, old.DoneUnixSeconds);
                }

                return true;
            case RoundOpened { Version: > 1 } next when Numbered(next.Cycle) is { } cycle && next.Round == cycle.Solved.Round + 1
                && next.Method > (cycle.Round?.Opened.Method ?? cycle.Solved.Method - 1):
                garbage.AddRange(cycle.Round is null && cycle.Format1 is null ? [] : cycle.Unfinished.Except(cycle.Solved.Batches));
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
                return true;

            default:
                return false;
        }
    }

    private Cycle? Numbered(int number) => cycles.Find(cycle => cycle.Opened.Number == number);
}
