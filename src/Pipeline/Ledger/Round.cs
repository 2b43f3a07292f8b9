using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The work that brings a cycle up to a later segment: each stage in turn, every share of one before the next starts. A stage that
/// has nothing to do is passed over.
/// </summary>
internal sealed class Round
{
    private readonly RoundOpened opened;
    private readonly List<KeyRange> leftOver = [];
    private ShareDone?[] done;
    private KeySet touched = KeySet.Empty;

    /// <param name="segments">All of the cycle's, through the round's last.</param>
    public Round(Snapshot before, RoundOpened opened, IEnumerable<SegmentSealed> segments)
    {
        // Format 1 kept no count of days, so its result is not built on but replaced.
        bool afresh = before.IsOfFormat1 && opened.Version > 1;
        Superseded = afresh ? [.. before.Batches] : [];
        (this.opened, done, ClassifiedThrough) = (opened, new ShareDone?[opened.Shares], afresh ? 0 : before.Through);
        State = afresh ? Snapshot.Empty(opened.Round, opened.Through)
            : before with { Round = opened.Round, Through = opened.Through, Patches = [.. before.Patches] };
        Due = KeySet.Of(segments.Where(segment => segment.Number > ClassifiedThrough).SelectMany(segment => segment.Windows.Ranges));
    }

    public Snapshot State { get; private set; }

    /// <summary>The last segment whose detections are candidates already.</summary>
    public int ClassifiedThrough { get; }

    /// <summary>Such a round is folded as it was written. One that is unfinished is not worked, but opened again.</summary>
    public bool IsOfFormat1 => opened.Version == 1;

    public int Shares => done.Length;

    public int Stage { get; private set; }

    /// <summary>The windows or cells that the present stage must work afresh.</summary>
    public KeySet Due { get; private set; }

    public bool IsFinished { get; private set; }

    /// <summary>The records that are garbage once the round is finished.</summary>
    public List<Batch> Superseded { get; }

    public IEnumerable<Batch> Batches => State.Batches.Concat(done.SelectMany(share => share?.Batches ?? []));

    public bool Awaits(ShareDone share) => !IsFinished && share.Version == opened.Version && share.Round == State.Round && share.Stage == Stage
        && share.Share < done.Length && done[share.Share] is null;

    public void Apply(ShareDone share)
    {
        done[share.Share] = share;
        if (Array.IndexOf(done, null) >= 0)
        {
            return;
        }

        if (Stage == Stages.Changes)
        {
            IsFinished = true;
            return;
        }

        bool learn = false;
        if (Stage == Stages.Time)
        {
            learn = AddCandidates();
        }
        else if (Stage == Stages.Learn)
        {
            Adopt(share);
        }
        else
        {
            ReplacePatches(Math.Min(Stage - 1, Stages.Levels));
        }

        int level = Stage is Stages.Time or Stages.Learn ? 0 : Stage;
        (Stage, Due, IsFinished) = learn ? (Stages.Learn, KeySet.Empty, false)
            : level < Stages.Levels && !touched.IsEmpty ? (level + 1, DueAt(level), false)
            : (Stages.FastStars, KeySet.Of(leftOver), Stage == Stages.FastStars || leftOver.Count == 0);
        (Stage, IsFinished) = IsFinished && !IsOfFormat1 ? (Stages.Changes, false) : (Stage, IsFinished);
        done = new ShareDone?[Stage is Stages.Learn or Stages.Changes ? 1 : opened.Shares];
    }

    /// <returns>Whether the sample, or the choice of it, may have changed.</returns>
    private bool AddCandidates()
    {
        DayCount[] days = [.. done.SelectMany(part => part!.Days)];
        var (before, calendar) = (State.Calendar, State.Calendar.With(days));
        State = State.WithCandidates([.. done.SelectMany(part => part!.Candidates)]) with { Calendar = calendar };
        touched = KeySet.Of(done.SelectMany(part => part!.Cells.Ranges));
        return !IsOfFormat1 && (State.Findings is null || !calendar.AgreesWith(before)
            || (days.GroupBy(day => day.Survey).Any(survey => survey.Min(day => day.Day) <= calendar.LastDayOf(survey.Key))
                && Sample.DrawsOn(touched, State.SampleEnd)));
    }

    /// <summary>A change in any setting makes every cell due.</summary>
    private void Adopt(ShareDone share)
    {
        var now = share.Findings;
        if (State.Findings is { } old && !(old.Profiles.SequenceEqual(now.Profiles) && old.Settings.SequenceEqual(now.Settings)))
        {
            touched = KeySet.All;
        }

        State = State with { Findings = now, SampleEnd = share.SampleEnd };
    }

    private void ReplacePatches(int level)
    {
        var old = State.Patches[level].ToLookup(patch => Due.Overlaps(patch.First, patch.Last));
        Patch[] fresh = [.. done.SelectMany(part => part!.Patches)];
        State.Patches[level] = [.. old[false].Concat(fresh).OrderBy(patch => patch.First)];
        Superseded.AddRange(old[true].SelectMany(patch => patch.Records));
        leftOver.AddRange(old[true].Concat(fresh).SelectMany(patch => patch.Records)
            .Where(batch => batch.Address.Topic == Topic.Candidates).Select(batch => new KeyRange(batch.FirstKey, batch.LastKey)));
        if (level == 0)
        {
            // Whatever changes at any coarser level starts from a change in what the first level deferred or counted.
            touched = KeySet.Of(old[true].Concat(fresh).SelectMany(patch => patch.Touches));
        }
    }

    /// <summary>The whole stretch between untouched patches is due, so that thin cells can be bundled again.</summary>
    private KeySet DueAt(int level)
    {
        var cells = touched.Map(range => new(Stages.Coarsen(range.First, 0, level), Stages.Coarsen(range.Last, 0, level)));
        var due = new List<KeyRange>();
        var (start, borrows) = (0, false);
        foreach (var patch in State.Patches[level])
        {
            if (Array.Exists(patch.Borrowed, range => cells.Overlaps(range.First, range.Last)))
            {
                borrows = true;
            }
            else if (!cells.Overlaps(patch.First, patch.Last))
            {
                AddStretch(patch.First - 1);
                (start, borrows) = (patch.Last + 1, false);
            }
        }

        AddStretch(int.MaxValue);
        return KeySet.Of(due);

        void AddStretch(int end)
        {
            if (start <= end && (borrows || cells.Overlaps(start, end)))
            {
                due.Add(new(start, end));
            }
        }
    }
}
