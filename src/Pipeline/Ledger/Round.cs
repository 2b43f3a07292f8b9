using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The work that brings a cycle up to a later segment: each stage in turn, every share of one before the next starts.
/// </summary>
internal sealed class Round(Snapshot before, int through, KeySet windows, int shares)
{
    private readonly ShareDone?[] done = new ShareDone?[shares];
    private KeySet touched = KeySet.Empty;

    public Snapshot State { get; private set; } =
        before with { Round = before.Round + 1, Through = through, Patches = [.. before.Patches] };

    public int Shares => done.Length;

    public int Stage { get; private set; }

    /// <summary>The windows or cells that the present stage must work afresh.</summary>
    public KeySet Due { get; private set; } = windows;

    public bool IsFinished => Stage > Stages.Levels;

    /// <summary>The records that are garbage once the round is finished.</summary>
    public List<Batch> Superseded { get; } = [];

    public IEnumerable<Batch> Batches => State.Batches.Concat(done.SelectMany(share => share?.Batches ?? []));

    public bool Awaits(int round, int stage, int share) =>
        round == State.Round && stage == Stage && share < done.Length && done[share] is null;

    public void Apply(ShareDone share)
    {
        done[share.Share] = share;
        if (Array.IndexOf(done, null) >= 0)
        {
            return;
        }

        if (Stage == 0)
        {
            State = State.WithCandidates([.. done.SelectMany(part => part!.Candidates)]);
            touched = KeySet.Of(done.SelectMany(part => part!.Cells.Ranges));
        }
        else
        {
            ReplacePatches(Stage - 1);
        }

        Array.Clear(done);
        Stage = touched.IsEmpty ? Stages.Levels + 1 : Stage + 1;
        Due = IsFinished ? KeySet.Empty : DueAt(Stage - 1);
    }

    private void ReplacePatches(int level)
    {
        var old = State.Patches[level].ToLookup(patch => Due.Overlaps(patch.First, patch.Last));
        Patch[] fresh = [.. done.SelectMany(part => part!.Patches)];
        State.Patches[level] = [.. old[false].Concat(fresh).OrderBy(patch => patch.First)];
        Superseded.AddRange(old[true].SelectMany(patch => patch.Records));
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
        int start = 0;
        foreach (var patch in State.Patches[level])
        {
            if (!cells.Overlaps(patch.First, patch.Last))
            {
                AddStretch(patch.First - 1);
                start = patch.Last + 1;
            }
        }

        AddStretch(int.MaxValue);
        return KeySet.Of(due);

        void AddStretch(int end)
        {
            if (start <= end && cells.Overlaps(start, end))
            {
                due.Add(new(start, end));
            }
        }
    }
}
