namespace Gaia.Xm.Core;

/// <summary>A run of solved groups. Each list holds the rows of the first group, then those of the second, and so on.</summary>
[Experimental("GaiaXmInternal")]
public sealed class Solution : IDisposable
{
    public PooledList<GroupHeader> Groups { get; } = new();

    /// <summary>The catalogue sources linked to each group, as the catalogue gave them.</summary>
    public PooledList<Source> Candidates { get; } = new();

    public PooledList<SolvedSource> Sources { get; } = new();

    /// <summary>The matches of the first source in time order, then those of the second, and so on.</summary>
    public PooledList<Match> Matches { get; } = new();

    public PooledList<Rejection> Rejected { get; } = new();

    public PooledList<Lineage> Lineage { get; } = new();

    /// <summary>Those of the cells that were solved here; they belong to no group.</summary>
    public PooledList<ExposureOffset> Offsets { get; } = new();

    /// <summary>The detections of <see cref="Matches"/>, row for row. Not stored: empty until they are looked up.</summary>
    public PooledList<Detection> MatchedDetections { get; } = new();

    /// <summary>Likewise for <see cref="Rejected"/>. An invalid one may have NaN for its time or position.</summary>
    public PooledList<Detection> RejectedDetections { get; } = new();

    /// <summary>
    /// The detections of the sources that may be pieces of fast stars, source by source. They are stored apart.
    /// </summary>
    public PooledList<Detection> LeftOver { get; } = new();

    public SolvedGroup GetEnumerator() => new(this);

    public void Add(in SolvedGroup group)
    {
        Groups.Add(group.Header);
        Candidates.Add(group.Candidates);
        Sources.Add(group.Sources);
        Matches.Add(group.Matches);
        Rejected.Add(group.Rejected);
        Lineage.Add(group.Lineage);
    }

    public void Dispose() => Disposal.DisposeAll(
        Groups, Candidates, Sources, Matches, Rejected, Lineage, Offsets, LeftOver, MatchedDetections, RejectedDetections);
}
