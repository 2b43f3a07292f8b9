using Gaia.Xm.Core;

namespace Gaia.Xm.Grouper;

/// <summary>The isolated groups of some detections, in the order of their earliest sound detections.</summary>
public sealed class Grouping : IDisposable
{
    private readonly PooledList<Extent> extents = new();
    private readonly PooledList<Detection> detections = new();
    private readonly PooledList<Vector3D> directions = new();
    private readonly PooledList<byte> links = new();
    private readonly PooledList<Source> candidates = new();

    public int Count => extents.Count;

    /// <summary>In no group: those that came rejected, and suspects with no sound detection near them.</summary>
    public ReadOnlySpan<Detection> Rejected => RejectedList.Span;

    internal PooledList<Detection> RejectedList { get; } = new();

    /// <summary>The groups that are too large. Their detections are among the rejected.</summary>
    [Experimental("GaiaXmInternal")]
    public List<UnsolvedGroup> Unsolved { get; } = [];

    /// <summary>What the cell could not close, for a coarser one.</summary>
    [Experimental("GaiaXmInternal")]
    public PooledList<Detection> Deferred { get; } = new();

    /// <summary>At least every source that a deferred detection links to.</summary>
    [Experimental("GaiaXmInternal")]
    public PooledList<Source> DeferredSources { get; } = new();

    /// <summary>The sources that may have links outside the cell, with their link counts inside it.</summary>
    [Experimental("GaiaXmInternal")]
    public PooledList<(Source Source, int Links)> OpenSources { get; } = new();

    public DetectionGroup this[int group] =>
        new(detections.Span[extents[group].Rows], directions.Span[extents[group].Rows], extents[group].RadiusArcsec);

    /// <summary>The catalogue sources linked to a group, in <c>source_id</c> order.</summary>
    public ReadOnlySpan<Source> CandidatesOf(int group) =>
        candidates.Span.Slice(extents[group].FirstCandidate, extents[group].Candidates);

    /// <summary>For each detection of a group, the number of sources that it links to, up to 255.</summary>
    public ReadOnlySpan<byte> LinksOf(int group) => links.Span[extents[group].Rows];

    public void Dispose() => Disposal.DisposeAll(
        extents, detections, directions, links, candidates, RejectedList, Deferred, DeferredSources, OpenSources);

    internal void Clear()
    {
        extents.Clear();
        RejectedList.Clear();
        Unsolved.Clear();
        Deferred.Clear();
        DeferredSources.Clear();
        OpenSources.Clear();
    }

    /// <summary>Copies each detection and source to where its placement says, keeping their order.</summary>
    /// <param name="groupOfSource">Negative for a source in no closed group.</param>
    internal void Gather(
        ReadOnlySpan<Detection> all,
        ReadOnlySpan<Vector3D> allDirections,
        ReadOnlySpan<Placement> placements,
        ReadOnlySpan<Source> sources,
        ReadOnlySpan<int> groupOfSource,
        ReadOnlySpan<(int Size, double RadiusArcsec)> groups)
    {
        var places = extents.Reset(groups.Length, default);
        foreach (int group in groupOfSource)
        {
            if (group >= 0)
            {
                places[group].Candidates++;
            }
        }

        int rows = 0, sourceRows = 0;
        for (int group = 0; group < groups.Length; group++)
        {
            int count = places[group].Candidates;
            places[group] = new Extent { First = rows, FirstCandidate = sourceRows, RadiusArcsec = groups[group].RadiusArcsec };
            (rows, sourceRows) = (rows + groups[group].Size, sourceRows + count);
        }

        var gathered = detections.Resize(rows);
        var gatheredDirections = directions.Resize(rows);
        var gatheredLinks = links.Resize(rows);
        candidates.Resize(sourceRows);
        for (int i = 0; i < all.Length; i++)
        {
            var placement = placements[i];
            if (placement.Group >= 0)
            {
                ref var place = ref places[placement.Group];
                int row = place.First + place.Size++;
                gathered[row] = all[i];
                gatheredDirections[row] = allDirections[i];
                gatheredLinks[row] = placement.Links;
            }
            else if (placement.Group == Placement.Deferred)
            {
                Deferred.Add(all[i] with { CropSteps = placement.CropSteps });
            }
            else
            {
                RejectedList.Add(all[i].Verdict == RejectReason.None ? all[i] with { Verdict = RejectReason.Unsolved } : all[i]);
            }
        }

        for (int source = 0; source < sources.Length; source++)
        {
            if (groupOfSource[source] is var group and >= 0)
            {
                candidates[places[group].FirstCandidate + places[group].Candidates++] = sources[source];
            }
        }
    }

    private struct Extent
    {
        public int First, Size, FirstCandidate, Candidates;
        public double RadiusArcsec;

        public readonly Range Rows => First..(First + Size);
    }
}
