using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The records that make up a cycle's result through one segment; or, while a round is open, as far as it has come.
/// </summary>
/// <param name="Candidates">In the order of the rounds, so that a later row outranks an earlier one.</param>
/// <param name="Patches">For each level, by cell; and then those of the fast stars.</param>
internal sealed record Snapshot(int Round, int Through, ArraySegment<Batch> Candidates, Patch[][] Patches)
{
    /// <summary>Null before the first round, and in a result of format 1.</summary>
    public Findings? Findings { get; init; }

    public Calendar Calendar { get; init; } = new([]);

    /// <summary>As in <see cref="ShareDone.SampleEnd"/>.</summary>
    public long SampleEnd { get; init; }

    public bool IsOfFormat1 => Round > 0 && Findings is null;

    /// <summary>The detections that may be of fast stars, under every cell within their reach.</summary>
    public List<Batch> LeftOver => [.. Enumerable.Range(0, Stages.Levels).SelectMany(level => Written(level, Topic.Candidates))];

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

    public static Snapshot Empty(int round, int through) => new(round, through, Array.Empty<Batch>(), [[], [], [], [], []]);

    /// <summary>The records of a topic that a level wrote.</summary>
    public List<Batch> Written(int level, Topic topic) =>
        [.. Patches[level].SelectMany(patch => patch.Records).Where(batch => batch.Address.Topic == topic)];

    /// <summary>The detections that a level reads.</summary>
    public IReadOnlyList<Batch> DetectionsFor(int level) =>
        level == 0 ? Candidates : level == Stages.Levels ? LeftOver : Written(level - 1, Topic.Deferred);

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
