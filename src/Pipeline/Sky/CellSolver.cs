using Gaia.Xm.Core;
using Gaia.Xm.Grouper;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>Groups the rows of one cell, solves the groups that close, and passes on the rest. One thread uses it.</summary>
/// <param name="surroundings">Null above the first level.</param>
internal sealed class CellSolver(
    XmSettings settings, int level, LinkCountStore? linkCounts, Surroundings? surroundings, GroupSolvers groupSolvers) : IDisposable
{
    private readonly GroupFinder finder = new(settings);
    private readonly Grouping grouping = new();
    private readonly Versions versions = new();
    private readonly PooledList<long> sourceIds = new();
    private readonly List<long> reach = [];
    private readonly Func<long, long>? globalLinks = linkCounts is null ? null : linkCounts.Get;
    private PooledList<Detection> spare = new();

    /// <summary>
    /// The cell's stored rows, oldest round first. Fill this and <see cref="Sources"/>, and then <see cref="Prepare"/>.
    /// </summary>
    public PooledList<Detection> Detections { get; private set; } = new();

    public PooledList<Source> Sources { get; } = new();

    public MatchSettings Match => settings.Match;

    private double LinkArcsec => settings.Match.RadiusArcsec + settings.Survey.OffsetMarginArcsec;

    /// <summary>Leaves the current detections in time order, and each source once, in the order of identifiers.</summary>
    /// <returns>The number of detections.</returns>
    public int Prepare()
    {
        if (!Versions.AreCurrent(Detections.Span))
        {
            versions.Resolve(Detections.Span, [], spare);
            (Detections, spare) = (spare, Detections);
        }

        SortDistinct(Sources, sourceIds);
        return Detections.Count;
    }

    /// <summary>Call once on rows that no part or level has seen yet, after <see cref="Prepare"/>.</summary>
    public void LookAround(int cell, PatchWriter patches)
    {
        if (surroundings is not null && Detections.Count > 0)
        {
            patches.Enter(cell);
            surroundings.AddSources(cell, Sources);
            SortDistinct(Sources, sourceIds);
            surroundings.Prepare(cell, Detections.Span, Sources.Span, patches);
        }
    }

    /// <summary>Could a source bear on a detection within so many arcseconds of a place?</summary>
    public bool Reaches(in Source source, Vector3D centre, double radiusArcsec) => surroundings?.Reaches(source, centre, radiusArcsec)
        ?? Vector3D.FromRaDec(source.Ra, source.Dec).ArcsecTo(centre) <= radiusArcsec + Boundary.ReachArcsec(source, LinkArcsec);

    public static void SortDistinct(PooledList<Source> sources, PooledList<long> scratch)
    {
        var ids = scratch.Resize(sources.Count);
        bool ordered = true;
        for (int i = 0; i < ids.Length; i++)
        {
            ids[i] = sources[i].SourceId;
            ordered &= i == 0 || ids[i - 1] < ids[i];
        }

        if (!ordered)
        {
            ids.Sort(sources.Span);
            int at = 0;
            sources.RemoveFrom(0, (in _) => at++ > 0 && scratch[at - 1] == scratch[at - 2]);
        }
    }

    public void SolveCell(int cell, PatchWriter patches)
    {
        SolvePart(Stages.OrderOf(level), cell, cell, patches);
        patches.Defer(grouping.Deferred.Span, grouping.DeferredSources.Span);
        foreach (var (source, links) in level == 0 ? grouping.OpenSources.Span : [])
        {
            reach.Clear();
            Boundary.CellsInReach(source, LinkArcsec, Stages.CellOrder, reach);
            patches.Count(new LinkCount { SourceId = source.SourceId, Links = links }, reach);
        }
    }

    /// <summary>Solves what closes within a part of a cell, or the cell itself, and gives what does not.</summary>
    public Grouping SolvePart(int order, long part, int cell, PatchWriter patches)
    {
        // Only sources that straddle the first level's cells have counts, which says nothing of the edges of finer parts.
        finder.Find(Detections.Span, Sources.Span, new(order, part, order <= Stages.CellOrder ? globalLinks : null), grouping);
        if (Detections.Count > 0)
        {
            patches.Enter(cell);
            groupSolvers.Solve(grouping, patches);
        }

        return grouping;
    }

    public void Dispose()
    {
        surroundings?.Dispose();
        Disposal.DisposeAll(finder, grouping, versions, sourceIds, spare, Detections, Sources);
    }
}
