using Gaia.Xm.Core;

namespace Gaia.Xm.Grouper;

/// <summary>
/// A suspect links nothing. It goes where its nearest sound detection goes; with none it is rejected, unless one may lie outside
/// the cell.
/// </summary>
internal sealed class Suspects(double radiusArcsec) : IDisposable
{
    /// <summary>
    /// A suspect looks no further into one knot, so that a pile of detections cannot make the search quadratic.
    /// </summary>
    private const int MostLookedAt = 512;

    private readonly PooledList<(int Suspect, int Nearest)> suspects = new();
    private readonly PooledList<int> nearestKnots = new();

    public void Clear() => suspects.Clear();

    public void Add(int detection) => suspects.Add((detection, -1));

    /// <param name="grid">Of all the sound detections.</param>
    public void FindNearest(KnotGrid grid, ReadOnlySpan<Vector3D> directions)
    {
        // A deep field's knot is a long chain through memory. Taking its suspects together keeps that in the cache.
        var knots = nearestKnots.Resize(suspects.Count);
        for (int i = 0; i < knots.Length; i++)
        {
            knots[i] = NearestKnot(grid, SpaceBox.At(directions[suspects[i].Suspect]));
        }

        knots.Sort(suspects.Span);
        for (int i = 0; i < knots.Length; i++)
        {
            suspects[i].Nearest = knots[i] < 0 ? -1 : NearestSound(grid, knots[i], directions[suspects[i].Suspect], directions);
        }
    }

    public void Place(
        ReadOnlySpan<Detection> detections, Boundary boundary, Span<Placement> placements,
        Span<(int Size, double RadiusArcsec)> groups)
    {
        foreach (var (suspect, nearest) in suspects.Span)
        {
            int group = nearest >= 0 ? placements[nearest].Group
                : boundary.IsNearEdge(detections[suspect], radiusArcsec) ? Placement.Deferred
                : Placement.Rejected;
            placements[suspect].Group = group;
            if (group >= 0)
            {
                groups[group].Size++;
            }
        }
    }

    public void Dispose() => Disposal.DisposeAll(suspects, nearestKnots);

    private int NearestKnot(KnotGrid grid, in SpaceBox place)
    {
        (double Squared, int Knot) best = (double.MaxValue, -1);
        foreach (int knot in grid.Near(place, radiusArcsec * Angles.RadiansPerArcsec))
        {
            double squared = grid.Knots[knot].Box.NearestSquared(place);
            best = squared < best.Squared ? (squared, knot) : best;
        }

        return best.Knot;
    }

    private int NearestSound(KnotGrid grid, int nearestKnot, Vector3D point, ReadOnlySpan<Vector3D> directions)
    {
        double radius = radiusArcsec * Angles.RadiansPerArcsec;
        var best = Nearer((radius * radius, int.MaxValue), grid, nearestKnot, point, directions);
        foreach (int knot in grid.Near(SpaceBox.At(point), Math.Min(radius, Math.Sqrt(best.Squared) + LinkGraph.Slack)))
        {
            best = knot == nearestKnot ? best : Nearer(best, grid, knot, point, directions);
        }

        return best.Detection == int.MaxValue ? -1 : best.Detection;
    }

    private static (double Squared, int Detection) Nearer(
        (double Squared, int Detection) best, KnotGrid grid, int knot, Vector3D point, ReadOnlySpan<Vector3D> directions)
    {
        int detection = grid.Knots[knot].First;
        for (int looked = 0; detection >= 0 && looked < MostLookedAt; looked++, detection = grid.Next(detection))
        {
            double squared = (directions[detection] - point).LengthSquared;
            if (squared < best.Squared || (squared == best.Squared && detection < best.Detection))
            {
                best = (squared, detection);
            }
        }

        return best;
    }
}
