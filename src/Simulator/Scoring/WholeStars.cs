using System.Runtime.InteropServices;

namespace Gaia.Xm.Simulator;

/// <summary>
/// Counts the stars that come out whole: one source holds all of the star's detections, and none of another star's.
/// Spurious detections are not added, and count neither way.
/// </summary>
internal sealed class WholeStars
{
    /// <summary>In place of a source, for a detection that was rejected.</summary>
    public const long Rejected = long.MinValue;

    private readonly Dictionary<long, (long Source, int Detections)> stars = [];
    private readonly Dictionary<long, (long Star, bool Mixed)> sources = [];

    public int Stars => stars.Count;

    public int Whole => stars.Keys.Count(IsWhole);

    public double Share => (double)Whole / Stars;

    public int DetectionsOf(long star) => stars.GetValueOrDefault(star).Detections;

    public bool IsWhole(long star) =>
        stars.TryGetValue(star, out var seen) && seen.Source != Rejected && !sources[seen.Source].Mixed;

    public void Add(long star, long source)
    {
        ref var seen = ref CollectionsMarshal.GetValueRefOrAddDefault(stars, star, out bool known);
        seen = (known && seen.Source != source ? Rejected : source, seen.Detections + 1);
        ref var held = ref CollectionsMarshal.GetValueRefOrAddDefault(sources, source, out known);
        held = (star, known && (held.Mixed || held.Star != star));
    }

    /// <param name="sources">For each truth, any label of the source or cluster that has it, or <see cref="Rejected"/>.</param>
    public static double ShareOf(IEnumerable<Truth> truths, IEnumerable<long> sources)
    {
        var tally = new WholeStars();
        foreach (var (truth, source) in truths.Zip(sources).Where(pair => !pair.First.IsSpurious))
        {
            tally.Add(truth.SourceId, source);
        }

        return tally.Share;
    }

    /// <summary>The share of the real detections whose source has their own star's identifier.</summary>
    public static double OwnIdentifierShare(IEnumerable<Truth> truths, IEnumerable<long> sourceIds) =>
        truths.Zip(sourceIds).Where(pair => !pair.First.IsSpurious)
            .Average(pair => pair.First.SourceId == pair.Second ? 1.0 : 0.0);
}
