using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The records that make up a cycle's result through one segment; or, while a round is open, as far as it has come.
/// </summary>
/// <param name="Candidates">In the order of the rounds, so that a later row outranks an earlier one.</param>
/// <param name="Patches">For each level, by cell.</param>
internal sealed record Snapshot(int Round, int Through, ArraySegment<Batch> Candidates, Patch[][] Patches)
{
    public Tally Tally
    {
        get
        {
            var tally = default(Tally);
            foreach (var patch in Patches.SelectMany(level => level))
            {
                tally.Add(patch.Tally);
            }

            return tally;
        }
    }

    public IEnumerable<Batch> Batches => Candidates.Concat(Patches.SelectMany(level => level).SelectMany(patch => patch.Records));

    /// <summary>The records of a topic that a level wrote.</summary>
    public List<Batch> Written(int level, Topic topic) =>
        [.. Patches[level].SelectMany(patch => patch.Records).Where(batch => batch.Address.Topic == topic)];

    /// <summary>The detections that a level reads.</summary>
    public IReadOnlyList<Batch> DetectionsFor(int level) => level == 0 ? Candidates : Written(level - 1, Topic.Deferred);

    /// <summary>Snapshots share one array of candidates, each seeing its own start of it.</summary>
    public Snapshot WithCandidates(Batch[] more)
    {
        var all = Candidates.Array!;
        if (all.Length < Candidates.Count + more.Length)
        {
            Array.Resize(ref all, 2 * Candidates.Count + more.Length);
        }

        more.CopyTo(all, Candidates.Count);
        return this with { Candidates = new(all, 0, Candidates.Count + more.Length) };
    }
}
