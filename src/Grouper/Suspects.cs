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

    public void Clear() => suspects.Clear();

    public void Add(int detection) => suspects.Add((detection, -1));

    /// <param name="grid">Of all the sound detections.</param>
    public void FindNearest(KnotGrid grid, ReadOnlySpan<Vector3D> directions)
    {
        foreach (ref var suspect in suspects.Span)
        {
            suspect.Nearest = NearestSound(grid, directions[suspect.Suspect], directions);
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

    public void Dispose() => suspects.Dispose();

    private int NearestSound(KnotGrid grid, Vector3D point, ReadOnlySpan<Vector3D> directions)
    {
        double radius = radiusArcsec * Angles.RadiansPerArcsec;
        (double Squared, int Detection) best = (radius * radius, int.MaxValue);
        foreach (int knot in grid.Near(SpaceBox.At(point), radius))
        {
            int detection = grid.Knots[knot].First;
            for (int looked = 0; detection >= 0 && looked < MostLookedAt; looked++, detection = grid.Next(detection))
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
