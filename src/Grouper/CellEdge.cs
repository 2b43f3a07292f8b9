using Gaia.Xm.Core;

namespace Gaia.Xm.Grouper;

/// <summary>
/// What the sky beyond a cell means for its groups: which detections are exposed to it, and which sources must travel with the
/// deferred ones. Both are read from the links at the full match radius.
/// </summary>
/// <param name="marginArcsec">The furthest that an offset may take a detection from the cell that holds it.</param>
internal sealed class CellEdge(MatchSettings settings, double marginArcsec, LinkGraph graph) : IDisposable
{
    private readonly PooledList<(int Source, int Knot)> touches = new();
    private readonly PooledList<int> knotOf = new();
    private readonly PooledList<bool> flags = new();
    private int knotCount;

    public void Clear() => touches.Clear();

    /// <summary>Call while the graph is that of the full match radius.</summary>
    public void Survey(
        ReadOnlySpan<Detection> detections, ReadOnlySpan<Source> sources, Boundary boundary, Span<Placement> placements,
        Grouping grouping)
    {
        ExposeNearEdge(detections, boundary, placements);
        ExposeOpenSources(sources, boundary, placements, grouping);
        touches.Add(graph.Touches);
        knotCount = graph.Grid.Knots.Length;
        knotOf.Clear();
        knotOf.Add(touches.Count > 0 ? graph.Grid.KnotOfEach : []);
    }

    /// <summary>
    /// A coarser cell may yet find a deferred component oversize and crop it, and then its orphans link to the cropped detections
    /// round it. So those are exposed too.
    /// </summary>
    public void MarkNear(
        ReadOnlySpan<int> deferred, ReadOnlySpan<Vector3D> directions, double radiusArcsec, Span<Placement> placements)
    {
        var done = flags.Reset(deferred.IsEmpty ? 0 : graph.Grid.Knots.Length, false);
        foreach (int detection in deferred)
        {
            foreach (int knot in graph.Grid.Near(SpaceBox.At(directions[detection]), radiusArcsec * Angles.RadiansPerArcsec))
            {
                if (!done[knot])
                {
                    done[knot] = true;
                    Expose(knot, placements);
                }
            }
        }
    }

    public void DeferSources(ReadOnlySpan<Source> sources, ReadOnlySpan<int> deferred, Grouping grouping)
    {
        if (touches.Count == 0 || deferred.IsEmpty)
        {
            return;
        }

        var holdsDeferred = flags.Reset(knotCount, false);
        foreach (int detection in deferred)
        {
            holdsDeferred[knotOf[detection]] = true;
        }

        int last = -1;
        foreach (var (source, knot) in touches.Span)
        {
            if (source != last && holdsDeferred[knot])
            {
                grouping.DeferredSources.Add(sources[source]);
                last = source;
            }
        }
    }

    public void Dispose() => Disposal.DisposeAll(touches, knotOf, flags);

    private static double MovedArcsec(in Detection row) => (Math.Abs(row.OffsetEastMas) + Math.Abs(row.OffsetNorthMas)) / 1000;

    private void ExposeNearEdge(ReadOnlySpan<Detection> detections, Boundary boundary, Span<Placement> placements)
    {
        double reach = Math.Max(settings.RadiusArcsec, 2 * settings.SuspectRadiusArcsec) + marginArcsec, moved = 0;
        if (marginArcsec > 0)
        {
            foreach (ref readonly var detection in detections)
            {
                moved = double.MaxNative(moved, MovedArcsec(detection));
            }
        }

        foreach (ref var knot in graph.Grid.Knots)
        {
            if (boundary.IsNearEdge(detections[knot.First], reach + settings.RadiusArcsec + 3 * moved))
            {
                for (int detection = knot.First; detection >= 0; detection = graph.Grid.Next(detection))
                {
                    placements[detection].Exposed =
                        boundary.IsNearEdge(detections[detection], reach + MovedArcsec(detections[detection]));
                }
            }
        }
    }

    private void ExposeOpenSources(ReadOnlySpan<Source> sources, Boundary boundary, Span<Placement> placements, Grouping grouping)
    {
        var (last, isOpen) = (-1, false);
        foreach (var (source, knot) in graph.Touches)
        {
            if (source != last)
            {
                int links = graph.LinksOfSource(source);
                (last, isOpen) = (source, boundary.IsOpen(sources[source], links, settings.RadiusArcsec + marginArcsec));
                if (isOpen)
                {
                    grouping.OpenSources.Add((sources[source], links));
                }
            }

            if (isOpen)
            {
                Expose(knot, placements);
            }
        }
    }

    private void Expose(int knot, Span<Placement> placements)
    {
        for (int detection = graph.Grid.Knots[knot].First; detection >= 0; detection = graph.Grid.Next(detection))
        {
            placements[detection].Exposed = true;
        }
    }
}
