using Gaia.Xm.Core;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Groups a cell that is over the budget, by quartering it until each part fits. A part is grouped as if it were a cell. What
/// its quarters defer is grouped again as soon as that is many rows, so only the rows near its own edge travel on. The groups
/// are those of the whole cell.
/// </summary>
internal sealed class PartGrouper(int cell, FullCell full, CellGrouper grouper, Surroundings around, Job job) : IDisposable
{
    private readonly PooledList<Detection> deferred = new();
    private readonly PooledList<Source> catalogue = new(), deferredSources = new();

    public IEnumerable<Lot> Group(KeyReader<Source> sources)
    {
        sources.Read(cell, catalogue);
        foreach (var lot in full.Parts().SelectMany(Group))
        {
            yield return lot;
        }

        LoadDeferred(0, 0);
        foreach (var lot in grouper.GroupCell(cell, full.FirstPlace + full.Spots - 1))
        {
            yield return lot;
        }
    }

    public void Dispose() => Disposal.DisposeAll(deferred, catalogue, deferredSources);

    private IEnumerable<Lot> Group(CellPart part) => full.Fits(part) ? GroupAtOnce(part) : GroupByQuarters(part);

    /// <summary>Its groups are stored under the part's first spot.</summary>
    private IEnumerable<Lot> GroupAtOnce(CellPart part)
    {
        var (order, pixel) = PixelOf(part);
        var (centre, radius) = (Healpix.DirectionOf(pixel, order), Healpix.GreatestRadiusArcsec(order));
        full.Read(part.First, part.Spots, grouper.Detections);
        grouper.Sources.Clear();
        grouper.Sources.Add(catalogue.Span);
        grouper.Sources.RemoveFrom(0, (in source) => !around.Reaches(source, centre, radius));
        grouper.Settle();
        around.Prepare(cell, full.FirstPlace + part.First, grouper);
        return GroupLoaded(part, part.First);
    }

    /// <summary>The groups that the quarters defer, and that close here, are stored under the part's last spot.</summary>
    private IEnumerable<Lot> GroupByQuarters(CellPart part)
    {
        var (firstRow, firstSource) = (deferred.Count, deferredSources.Count);
        foreach (var lot in full.QuartersOf(part).SelectMany(Group))
        {
            yield return lot;
        }

        if (deferred.Count - firstRow > job.RowBudget / 2)
        {
            LoadDeferred(firstRow, firstSource);
            foreach (var lot in GroupLoaded(part, part.Last))
            {
                yield return lot;
            }
        }
    }

    private IEnumerable<Lot> GroupLoaded(CellPart part, int spot)
    {
        var (order, pixel) = PixelOf(part);
        var lots = grouper.GroupPart(order, pixel, full.FirstPlace + spot);
        deferred.Add(grouper.Grouping.Deferred.Span);
        deferredSources.Add(grouper.Grouping.DeferredSources.Span);
        return lots;
    }

    private (int Order, int Pixel) PixelOf(CellPart part) =>
        (full.SpotOrder - part.Depth, (full.FirstPlace + part.First) >> (2 * part.Depth));

    private void LoadDeferred(int firstRow, int firstSource)
    {
        grouper.Detections.Clear();
        grouper.Detections.Add(deferred.Span[firstRow..]);
        grouper.Sources.Clear();
        grouper.Sources.Add(deferredSources.Span[firstSource..]);
        deferred.Resize(firstRow);
        deferredSources.Resize(firstSource);
        grouper.Settle();
    }
}
