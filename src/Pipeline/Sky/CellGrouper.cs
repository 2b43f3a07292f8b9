using Gaia.Xm.Core;
using Gaia.Xm.Grouper;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Groups the rows of cells on one side of a round. It packs the groups that close into lots, and passes the rest on to the next
/// level with their sources and link counts. One thread uses it.
/// </summary>
internal sealed class CellGrouper(Side side, XmSettings settings, ShareOutput output, bool isAfresh, Job job) : IDisposable
{
    private readonly GroupFinder finder = new(settings);
    private readonly CurrentRows current = new();
    private readonly KeyedRows<Detection> deferred = new();
    private readonly KeyedRows<Source> deferredSources = new(), recounted = new();
    private readonly KeyedRows<LinkCount> counts = new();
    private readonly List<long> reach = [];
    private PooledList<Detection> spare = new();
    private Lot? lot;

    public Side Side => side;

    /// <summary>
    /// A cell's stored rows, oldest first. Fill this and <see cref="Sources"/>, and then call <see cref="Settle"/>.
    /// </summary>
    public PooledList<Detection> Detections { get; private set; } = new();

    public PooledList<Source> Sources { get; } = new();

    /// <summary>Of the last rows that were grouped.</summary>
    public Grouping Grouping { get; } = new();

    public double RangeArcsec => finder.RangeArcsec;

    /// <summary>Leaves the current detections in time order, and each source once, in the order of identifiers.</summary>
    public void Settle()
    {
        if (!CurrentRows.AreCurrent(Detections.Span))
        {
            current.Resolve(Detections.Span, [], spare);
            (Detections, spare) = (spare, Detections);
        }

        CurrentRows.KeepDistinct(Sources);
    }

    public void AddOffsets(List<ExposureOffset> offsets, int place) =>
        offsets.ForEach(offset => (lot ??= new(side.IsBefore)).Solution.Offsets.Add(offset with { Place = place }));

    /// <summary>Groups the rows as those of a whole cell, and gives the lots that are then full.</summary>
    public IEnumerable<Lot> GroupCell(int cell, int place)
    {
        var full = GroupPart(Stages.OrderOf(side.Level), cell, place);
        if (Grouping.Deferred.Count > 0)
        {
            int parent = Stages.Coarsen(cell, side.Level, side.Level + 1);
            deferred.Add(parent, Grouping.Deferred.Span);
            deferredSources.Add(parent, side.IsBefore ? [] : Grouping.DeferredSources.Span);
        }

        foreach (var (source, links) in side.Level == 0 ? Grouping.OpenSources.Span : [])
        {
            counts.Add(cell, new LinkCount { SourceId = source.SourceId, Links = side.IsBefore ? -links : links });
            if (!isAfresh)
            {
                Recount(source);
            }
        }

        return full;
    }

    /// <summary>Groups the rows as those of a part of a cell. What does not close is left in <see cref="Grouping"/>.</summary>
    public IEnumerable<Lot> GroupPart(int order, long part, int place)
    {
        // Only sources that straddle the first level's cells have counts, which says nothing of the edges of finer parts.
        finder.FindWithin(
            Detections.Span, Sources.Span, new(order, part, order <= Stages.CellOrder ? side.GlobalLinks : null), Grouping);
        output.Note(Grouping.Unsolved, side.IsBefore);
        return Pack(place);
    }

    /// <summary>Writes what is passed on, and gives the last lot, if there is one.</summary>
    public IEnumerable<Lot> Flush()
    {
        output.Write(Topic.Deferred, side.Level + 1, deferred, side.IsBefore);
        output.Write(Topic.Sources, side.Level + 1, RowLayouts.Sources, deferredSources, takesBack: false);
        output.Write(Topic.Sources, side.Level + 2, RowLayouts.Sources, recounted, takesBack: false);
        output.Write(Topic.LinkCounts, 0, RowLayouts.LinkCounts, counts, side.IsBefore, makesDue: false);
        (var last, lot) = (lot, null);
        return last is null ? [] : [last];
    }

    public void Dispose()
    {
        lot?.Dispose();
        Disposal.DisposeAll(finder, current, deferred, deferredSources, recounted, counts, spare, Detections, Sources, Grouping);
    }

    /// <summary>
    /// A source's count decides whether its groups close in every coarser cell that it reaches, so each is sent it.
    /// </summary>
    private void Recount(in Source source)
    {
        reach.Clear();
        Boundary.CellsInReach(source, settings.LinkArcsec, Stages.OrderOf(1), reach);
        foreach (long cell in reach)
        {
            deferredSources.Add((int)cell, source);
            recounted.Add(Stages.Coarsen((int)cell, 1, 2), reach.Count > 1 ? [source] : []);
        }
    }

    private IEnumerable<Lot> Pack(int place)
    {
        for (int group = 0; group < Grouping.Count; group++)
        {
            (lot ??= new(side.IsBefore)).Add(place, Grouping[group], Grouping.CandidatesOf(group), Grouping.LinksOf(group));
            if (lot.Rows >= job.LotRows)
            {
                (var full, lot) = (lot, null);
                yield return full;
            }
        }

        if (!Grouping.Rejected.IsEmpty)
        {
            (lot ??= new(side.IsBefore)).AddRejected(place, Grouping.Rejected);
            if (lot.Rows >= job.LotRows)
            {
                (var full, lot) = (lot, null);
                yield return full;
            }
        }
    }
}
