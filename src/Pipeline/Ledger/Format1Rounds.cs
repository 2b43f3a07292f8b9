using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Folds the rounds that format 1 wrote, so that their result can be read. They stored each level in patches, and replaced every
/// patch in a stretch of cells that was due. Such a round is never worked: one that is unfinished is opened again.
/// </summary>
internal sealed class Format1Rounds(int through)
{
    private readonly List<Batch> candidates = [], superseded = [];
    private readonly Format1Patch[][] patches = [[], [], [], []];
    private RoundOpened? open;
    private ShareDone?[] done = [];
    private KeySet touched = KeySet.Empty, due = KeySet.Empty;
    private int stage;

    public CycleState Solved { get; private set; } = new(0, through);

    /// <summary>Those of the result and of the unfinished round.</summary>
    public IEnumerable<Batch> Batches => candidates.Concat(superseded).Concat(done.SelectMany(share => share?.Batches ?? []))
        .Concat(patches.SelectMany(level => level).SelectMany(patch => patch.Records));

    public bool TryOpen(RoundOpened round)
    {
        if (open is not null || round.Round != Solved.Round + 1)
        {
            return false;
        }

        (open, stage, done) = (round, 0, new ShareDone?[round.Partitions]);
        return true;
    }

    public bool TryApply(ShareDone share, List<Batch> garbage)
    {
        if (share.Round != open?.Round || share.Stage != stage || share.Share >= done.Length || done[share.Share] is not null)
        {
            return false;
        }

        done[share.Share] = share;
        if (Array.IndexOf(done, null) < 0)
        {
            EndStage();
            if (stage == Stages.Levels || touched.IsEmpty)
            {
                Finish(open, garbage);
            }
            else
            {
                due = DueAt(stage++);
            }
        }

        return true;
    }

    private void EndStage()
    {
        if (stage == 0)
        {
            candidates.AddRange(done.SelectMany(part => part!.Records));
            touched = KeySet.Of(done.SelectMany(part => part!.Cells.Ranges));
        }
        else
        {
            var old = patches[stage - 1].ToLookup(patch => due.Overlaps(patch.First, patch.Last));
            Format1Patch[] fresh = [.. done.SelectMany(part => part!.Patches)];
            patches[stage - 1] = [.. old[false].Concat(fresh).OrderBy(patch => patch.First)];
            superseded.AddRange(old[true].SelectMany(patch => patch.Records));
            touched = stage > 1 ? touched : KeySet.Of(old[true].Concat(fresh).SelectMany(patch => patch.Touches));
        }

        done = new ShareDone?[done.Length];
    }

    /// <summary>The whole stretch between untouched patches.</summary>
    private KeySet DueAt(int level)
    {
        var cells = Stages.Coarsen(touched, level);
        var kept = Array.FindAll(patches[level], patch => !cells.Overlaps(patch.First, patch.Last));
        return KeySet.Of(kept.Select(patch => patch.Last + 1).Prepend(0)
            .Zip(kept.Select(patch => patch.First - 1).Append(int.MaxValue), (first, last) => new KeyRange(first, last))
            .Where(stretch => stretch.First <= stretch.Last && cells.Overlaps(stretch.First, stretch.Last)));
    }

    private void Finish(RoundOpened round, List<Batch> garbage)
    {
        var (state, tally) = (new CycleState(round.Round, round.Through).With([.. candidates]), default(Tally));
        for (int level = 0; level < patches.Length; level++)
        {
            Array.ForEach(patches[level], patch => tally.Add(patch.Tally));
            foreach (var topic in patches[level].SelectMany(patch => patch.Records).GroupBy(batch => batch.Address.Topic))
            {
                int at = topic.Key is Topic.Deferred or Topic.Sources ? level + 1 : level;
                state = state.With(topic.Key, at, DeltaLog.Empty.With(round.Round, topic));
            }
        }

        garbage.AddRange(superseded);
        superseded.Clear();
        (Solved, open) = (state with { Tally = tally }, null);
    }
}
