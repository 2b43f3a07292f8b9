using Gaia.Xm.Core;

namespace Gaia.Xm.Grouper;

/// <summary>
/// What lies round the groups of a cell: the detections that the outside can reach, the sources that must travel with deferred
/// ones, and the suspects that follow sound ones. All of it is read from the links at the full match radius.
/// </summary>
/// <param name="marginArcsec">The furthest that an offset may take a detection from the cell that holds it.</param>
internal sealed class Exposure(MatchSettings settings, double marginArcsec, LinkGraph graph) : IDisposable
{
    /// <summary>A suspect looks no further into one knot, so that a pile of detections cannot make the search quadratic.</summary>
    private const int MostLookedAt = 512;

    private readonly PooledList<(int Suspect, int Nearest)> suspects = new();
    private readonly PooledList<(int Source, int Knot)> touches = new();
    private readonly PooledList<int> knotOf = new();
    private readonly PooledList<bool> flags = new();
    private int knotCount;

    public void Clear()
    {
        suspects.Clear();
        touches.Clear();
    }

    public void AddSuspect(int detection) => suspects.Add((detection, -1));

    /// <summary>Call while the graph is that of the full match radius.</summary>
    public void Survey(
        ReadOnlySpan<Detection> detections,
        ReadOnlySpan<Vector3D> directions,
        ReadOnlySpan<Source> sources,
        Boundary boundary,
        Span<Placement> placements,
        Grouping grouping)
    {
        var grid = graph.Grid;
        double reach = Math.Max(settings.RadiusArcsec, 2 * settings.SuspectRadiusArcsec) + marginArcsec, moved = 0;
        foreach (ref readonly var detection in marginArcsec > 0 ? detections : [])
        {
            moved = double.MaxNative(moved, MovedArcsec(detection));
        }

        foreach (ref var knot in grid.Knots)
        {
            if (boundary.IsNearEdge(detections[knot.First], reach + settings.RadiusArcsec + 3 * moved))
            {
                for (int detection = knot.First; detection >= 0; detection = grid.Next(detection))
                {
                    placements[detection].Exposed =
                        boundary.IsNearEdge(detections[detection], reach + MovedArcsec(detections[detection]));
                }
            }
        }

        (int Source, bool Open) last = (-1, false);
        foreach (var (source, knot) in graph.Touches)
        {
            if (source != last.Source)
            {
                last = (source, boundary.IsOpen(sources[source], graph.LinksOfSource(source), settings.RadiusArcsec + marginArcsec));
                if (last.Open)
                {
                    grouping.OpenSources.Add((sources[source], graph.LinksOfSource(source)));
                }
            }

            if (last.Open)
            {
                Expose(knot, placements);
            }
        }

        foreach (ref var suspect in suspects.Span)
        {
            suspect.Nearest = NearestSound(directions[suspect.Suspect], directions);
        }

        touches.Add(graph.Touches);
        knotCount = grid.Knots.Length;
        knotOf.Clear();
        knotOf.Add(touches.Count > 0 ? grid.KnotOfEach : []);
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
            foreach (int knot in graph.Grid.Near(Box.At(directions[detection]), radiusArcsec * Angles.RadiansPerArcsec))
            {
                if (!done[knot])
                {
                    done[knot] = true;
                    Expose(knot, placements);
                }
            }
        }
    }

    /// <summary>
    /// Each suspect goes where its nearest sound detection goes. With none it is rejected, unless one may lie outside.
    /// </summary>
    public void PlaceSuspects(
        ReadOnlySpan<Detection> detections, Boundary boundary, Span<Placement> placements,
        Span<(int Size, double RadiusArcsec)> groups)
    {
        foreach (var (suspect, nearest) in suspects.Span)
        {
            int group = placements[suspect].Group = nearest >= 0 ? placements[nearest].Group
                : boundary.IsNearEdge(detections[suspect], settings.SuspectRadiusArcsec) ? Placement.Deferred
                : Placement.Rejected;
            if (group >= 0)
            {
                groups[group].Size++;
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
                grouping.DeferredSources.Add(sources[last = source]);
            }
        }
    }

    public void Dispose()
    {
        suspects.Dispose();
        touches.Dispose();
        knotOf.Dispose();
        flags.Dispose();
    }

    private static double MovedArcsec(in Detection row) => (Math.Abs(row.OffsetEastMas) + Math.Abs(row.OffsetNorthMas)) / 1000;

    private void Expose(int knot, Span<Placement> placements)
    {
        for (int detection = graph.Grid.Knots[knot].First; detection >= 0; detection = graph.Grid.Next(detection))
        {
            placements[detection].Exposed = true;
        }
    }

    private int NearestSound(Vector3D point, ReadOnlySpan<Vector3D> directions)
    {
        double radius = settings.SuspectRadiusArcsec * Angles.RadiansPerArcsec;
        (double Squared, int Detection) best = (radius * radius, int.MaxValue);
        foreach (int knot in graph.Grid.Near(Box.At(point), radius))
        {
            int detection = graph.Grid.Knots[knot].First;
            for (int looked = 0; detection >= 0 && looked < MostLookedAt; looked++, detection = graph.Grid.Next(detection))
            {
                double squared = (directions[detection] - point).LengthSquared;
                best = squared < best.Squared || (squared == best.Squared && detection < best.Detection)
                    ? (squared, detection)
                    : best;
            }
        }

        return best.Detection == int.MaxValue ? -1 : best.Detection;
    }
}
