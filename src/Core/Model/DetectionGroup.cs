namespace Gaia.Xm.Core;

/// <summary>
/// The detections of one isolated group, suspects included, in the order of <see cref="Detection.CompareByTime"/>.
/// At least one is not a suspect.
/// </summary>
public readonly ref struct DetectionGroup
{
    public DetectionGroup(ReadOnlySpan<Detection> detections, ReadOnlySpan<Vector3D> directions, double radiusArcsec)
    {
        Detections = detections;
        Directions = directions;
        RadiusArcsec = radiusArcsec;
    }

    public ReadOnlySpan<Detection> Detections { get; }

    /// <summary>Each detection's <see cref="Detection.Direction"/>, worked out once for all stages.</summary>
    public ReadOnlySpan<Vector3D> Directions { get; }

    /// <summary>The radius that made the group: the match radius, or less where it was cropped.</summary>
    public double RadiusArcsec { get; }

    public int Count => Detections.Length;

    /// <summary>A group of a sorted copy of any detections.</summary>
    public static DetectionGroup Of(IEnumerable<Detection> detections, double radiusArcsec = 5)
    {
        var sorted = detections.ToArray();
        Array.Sort(sorted, Detection.CompareByTime);
        return new(sorted, Array.ConvertAll(sorted, detection => detection.Direction), radiusArcsec);
    }
}
