using Gaia.Xm.Core;
using Gaia.Xm.Grouper;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Finds what a round's changes to a cell can affect: the detections and sources that are joined to them by any chain of possible
/// links. The rest of the cell has the same groups as before, and is not read. One thread uses it.
/// </summary>
/// <param name="rangeArcsec">As in <see cref="GroupFinder.RangeArcsec"/>.</param>
internal sealed class Islands(CellView view, XmSettings settings, double rangeArcsec) : IDisposable
{
    /// <summary>
    /// A search round one detection looks this share further, and so does for those that near it: mostly its whole star.
    /// </summary>
    private const double Cover = 0.25;

    private readonly PooledList<(Vector3D Direction, Mark Mark)> detections = new();
    private readonly PooledList<(Vector3D Centre, double Arcsec, bool IsReached)> sources = new();
    private readonly Stack<(Vector3D Centre, double Arcsec, bool OfDetection)> searches = new();
    private readonly List<int> reached = [];
    private readonly KeyIndex ids = new();

    private enum Mark : byte
    {
        Apart,
        Reached,
        Covered,
    }

    /// <summary>
    /// Gives the islands of the view's open cell as they were, and as they are with the changes; and changes the view.
    /// </summary>
    /// <param name="changes">In the order in which they count.</param>
    /// <param name="judge">Gives new detections the verdicts that depend on the catalogue.</param>
    public void Load(
        PooledList<Detection> changes, ReadOnlySpan<Source> newSources, CellGrouper before, CellGrouper after,
        Action<PooledList<Detection>, PooledList<Source>>? judge)
    {
        view.Note(changes.Span);
        Flood(changes.Span, newSources);
        before.Detections.Clear();
        before.Sources.Clear();
        for (int row = 0; row < detections.Count; row++)
        {
            before.Detections.Add(detections[row].Mark == Mark.Apart ? [] : view.Detections.Rows.Span.Slice(row, 1));
        }

        for (int row = 0; row < sources.Count; row++)
        {
            before.Sources.Add(sources[row].IsReached ? view.Sources.Rows.Span.Slice(row, 1) : []);
        }

        before.Sources.Add(newSources);
        judge?.Invoke(changes, view.Sources.Rows);
        after.Sources.Clear();
        after.Sources.Add(before.Sources.Span);
        after.Detections.Clear();
        after.Detections.Add(before.Detections.Span);
        after.Detections.Add(changes.Span);
        ids.Reset(changes.Count);
        foreach (ref var row in changes.Span)
        {
            // The view has no inert detection, but its withdrawal says all.
            if (row.IsInert && row.Has(DetectionTraits.Withdrawn))
            {
                before.Detections.Add(row with { Traits = row.Traits & ~DetectionTraits.Withdrawn });
            }

            ids.Entry(row.TransitId) = 0;
        }

        view.Detections.Amend(
            changes.Span, (in row) => ids.Find(row.TransitId) == 0, (in row) => !row.Has(DetectionTraits.Withdrawn));
        ids.Reset(newSources.Length);
        foreach (ref readonly var source in newSources)
        {
            ids.Entry(source.SourceId) = 0;
        }

        view.Sources.Amend(newSources, (in source) => ids.Find(source.SourceId) == 0, (in _) => true);
    }

    public void Dispose() => Disposal.DisposeAll(detections, sources, ids);

    private static bool IsWithin(Vector3D a, Vector3D b, double arcsec) =>
        arcsec * Angles.RadiansPerArcsec is var radians && (a - b).LengthSquared <= radians * radians;

    private void Flood(ReadOnlySpan<Detection> changes, ReadOnlySpan<Source> newSources)
    {
        detections.Clear();
        sources.Clear();
        foreach (ref readonly var row in changes)
        {
            if (!row.IsInert && !(searches.TryPeek(out var last) && IsWithin(last.Centre, row.Direction, Cover * rangeArcsec)))
            {
                searches.Push((row.Direction, (1 + Cover) * rangeArcsec, true));
            }
        }

        foreach (ref readonly var source in newSources)
        {
            var (centre, arcsec) = DiscOf(source);
            searches.Push((centre, arcsec, false));
        }

        for (int next = 0; searches.Count > 0 || next < reached.Count;)
        {
            if (searches.TryPop(out var search))
            {
                Search(search.Centre, search.Arcsec, search.OfDetection);
            }
            else if (detections[reached[next++]] is { Mark: Mark.Reached } detection)
            {
                Search(detection.Direction, (1 + Cover) * rangeArcsec, ofDetection: true);
            }
        }

        reached.Clear();
    }

    private void Search(Vector3D centre, double arcsec, bool ofDetection)
    {
        foreach (int page in view.DetectionPagesNear(centre, arcsec + settings.Survey.OffsetMarginArcsec))
        {
            var range = view.Detections.Load(page);
            foreach (ref var row in view.Detections.Rows.Span[detections.Count..])
            {
                detections.Add((row.Direction, Mark.Apart));
            }

            for (int row = range.Start.Value; row < range.End.Value; row++)
            {
                ref var found = ref detections[row];
                if (found.Mark != Mark.Covered && IsWithin(found.Direction, centre, arcsec))
                {
                    reached.AddRange(found.Mark == Mark.Apart ? [row] : []);
                    found.Mark = ofDetection && IsWithin(found.Direction, centre, Cover * rangeArcsec)
                        ? Mark.Covered
                        : Mark.Reached;
                }
            }
        }

        foreach (int page in ofDetection ? view.SourcePagesNear(centre, Cover * rangeArcsec) : [])
        {
            var range = view.Sources.Load(page);
            foreach (ref var source in view.Sources.Rows.Span[sources.Count..])
            {
                var (place, radius) = DiscOf(source);
                sources.Add((place, radius, false));
            }

            foreach (ref var source in sources.Span[range])
            {
                if (!source.IsReached && IsWithin(source.Centre, centre, source.Arcsec + Cover * rangeArcsec))
                {
                    source.IsReached = true;
                    searches.Push((source.Centre, source.Arcsec, false));
                }
            }
        }
    }

    /// <summary>Where a source can have links, over the times of the cell's detections.</summary>
    private (Vector3D Centre, double Arcsec) DiscOf(in Source source)
    {
        var (track, (first, last)) = (new Track(CatalogueErrors.Weighed(source)), view.Times);
        double radius = Math.Max(settings.Match.RadiusArcsec, CatalogueErrors.RadiusArcsec(source, first, last, 0));
        return (track.MeanAt((first + last) / 2),
            1.001 * (radius + track.WanderRadians((last - first) / 2) * Angles.ArcsecPerRadian));
    }
}
