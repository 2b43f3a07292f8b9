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

    /// <summary>Groups are stored under a part's first spot; those that its quarters deferred, under its last.</summary>
    private IEnumerable<Lot> Group(CellPart part)
    {
        var (firstRow, firstSource, fits) = (deferred.Count, deferredSources.Count, full.Fits(part));
        var (order, pixel) = (full.SpotOrder - part.Depth, (full.FirstPlace + part.First) >> (2 * part.Depth));
        foreach (var lot in fits ? [] : full.QuartersOf(part).SelectMany(Group))
        {
            yield return lot;
        }

        if (fits)
        {
            Load(part, order, pixel);
        }
        else if (deferred.Count - firstRow > job.RowBudget / 2)
        {
            LoadDeferred(firstRow, firstSource);
        }
        else
        {
            yield break;
        }

        foreach (var lot in grouper.GroupPart(order, pixel, full.FirstPlace + (fits ? part.First : part.Last)))
        {
            yield return lot;
        }

        deferred.Add(grouper.Grouping.Deferred.Span);
        deferredSources.Add(grouper.Grouping.DeferredSources.Span);
    }

    private void Load(CellPart part, int order, int pixel)
    {
        var (centre, radius) = (Healpix.DirectionOf(pixel, order), Healpix.GreatestRadiusArcsec(order));
        full.Read(part.First, part.Spots, grouper.Detections);
        grouper.Sources.Clear();
        grouper.Sources.Add(catalogue.Span);
        grouper.Sources.RemoveFrom(0, (in source) => !around.Reaches(source, centre, radius));
        grouper.Settle();
        around.Prepare(cell, full.FirstPlace + part.First, grouper);
    }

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
