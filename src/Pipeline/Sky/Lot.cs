using System.Runtime.InteropServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Closed groups on their way through the sky stage's blocks, with what each block adds. It is stored as one solution.
/// </summary>
internal sealed class Lot(bool takesBack) : IDisposable
{
    private readonly PooledList<Detection> detections = new();
    private readonly PooledList<Vector3D> directions = new();
    private readonly PooledList<byte> links = new();
    private readonly PooledList<Source> candidates = new(), fits = new();
    private readonly PooledList<Membership> members = new();
    private readonly PooledList<Doubt> doubts = new();
    private readonly PooledList<FitQuality> qualities = new();

    /// <summary>Its groups are as they stood before the round.</summary>
    public bool TakesBack => takesBack;

    public PooledList<Entry> Groups { get; } = new();

    /// <summary>It starts with the offsets, and the resolving block adds the groups.</summary>
    public Solution Solution { get; } = new();

    public List<UnsolvedGroup> Unsolved { get; } = [];

    public int Rows => detections.Count;

    public DetectionGroup this[in Entry group] => new(DetectionsOf(group), directions.Span[group.Rows], group.RadiusArcsec);

    public Span<Detection> DetectionsOf(in Entry group) => detections.Span[group.Rows];

    public ReadOnlySpan<byte> LinksOf(in Entry group) => links.Span[group.Rows];

    public ReadOnlySpan<Source> CandidatesOf(in Entry group) => candidates.Span[group.Candidates];

    public void Add(int place, in DetectionGroup group, ReadOnlySpan<Source> linked, ReadOnlySpan<byte> linkCounts)
    {
        Groups.Add(new Entry
        {
            Place = place,
            RadiusArcsec = group.RadiusArcsec,
            Rows = Rows..(Rows + group.Count),
            Candidates = candidates.Count..(candidates.Count + linked.Length),
        });
        detections.Add(group.Detections);
        directions.Add(group.Directions);
        links.Add(linkCounts);
        candidates.Add(linked);
    }

    /// <summary>Adds the detections of a place that are in no group.</summary>
    public void AddRejected(int place, ReadOnlySpan<Detection> rejected)
    {
        Groups.Add(new Entry { Place = place, Rows = Rows..(Rows + rejected.Length) });
        detections.Add(rejected);
        directions.Extend(rejected.Length);
        links.Extend(rejected.Length);
    }

    public void Keep(ref Entry group, Clustering clustering)
    {
        group.Fits = fits.Count..(fits.Count + clustering.Fits.Count);
        fits.Add(CollectionsMarshal.AsSpan(clustering.Fits));
        qualities.Add(CollectionsMarshal.AsSpan(clustering.Qualities));
        CollectionsMarshal.AsSpan(clustering.Members).CopyTo(members.Resize(Rows)[group.Rows]);
        CollectionsMarshal.AsSpan(clustering.Doubts).CopyTo(doubts.Resize(Rows)[group.Rows]);
    }

    /// <summary>Replaces a clustering's content with what was kept of a group's.</summary>
    public void Recall(in Entry group, Clustering into)
    {
        Replace(into.Fits, fits.Span[group.Fits]);
        Replace(into.Qualities, qualities.Span[group.Fits]);
        Replace(into.Members, members.Span[group.Rows]);
        Replace(into.Doubts, doubts.Span[group.Rows]);

        static void Replace<T>(List<T> list, ReadOnlySpan<T> items)
        {
            CollectionsMarshal.SetCount(list, items.Length);
            items.CopyTo(CollectionsMarshal.AsSpan(list));
        }
    }

    /// <summary>Makes a group that is past a limit into detections that are in none.</summary>
    public void GiveUp(ref Entry group, Limit limit)
    {
        var rows = DetectionsOf(group);
        Unsolved.Add(new(rows[0].Ra, rows[0].Dec, rows.Length, limit));
        group.RadiusArcsec = 0;
        foreach (ref var row in rows)
        {
            row.Verdict = row.IsSuspect ? row.Verdict : RejectReason.Unsolved;
        }
    }

    public void Dispose() =>
        Disposal.DisposeAll(detections, directions, links, candidates, fits, members, doubts, qualities, Groups, Solution);

    /// <summary>Where a group's rows are.</summary>
    public struct Entry
    {
        public int Place;

        /// <summary>0 for detections that are in no group.</summary>
        public double RadiusArcsec;

        public Range Rows, Candidates, Fits;
    }
}
