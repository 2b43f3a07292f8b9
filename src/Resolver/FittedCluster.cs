using Gaia.Xm.Core;

namespace Gaia.Xm.Resolver;

/// <summary>One cluster's detections and fitted track, and how far a source is from them. Distances are arcseconds.</summary>
internal readonly ref struct FittedCluster
{
    private readonly DetectionGroup group;
    private readonly ReadOnlySpan<int> rows;
    private readonly Track fit;
    private readonly Observer observer;

    public FittedCluster(in DetectionGroup group, ReadOnlySpan<int> rows, in Source fit, Observer observer)
    {
        this.group = group;
        this.rows = rows;
        this.fit = new(fit);
        this.observer = observer;
    }

    private double Start => group.Detections[rows[0]].Time;

    private double End => group.Detections[rows[^1]].Time;

    /// <summary>A disc round the detections, and round the track as far as <see cref="ClosestApproach"/> may follow it.</summary>
    public Disc Extent()
    {
        var track = Disc.Around(fit, 2 * Start - End, 2 * End - Start);
        return track with { RadiusArcsec = Math.Max(track.RadiusArcsec, Disc.Farthest(track.Centre, group.Directions, rows)) };
    }

    /// <summary>Whether the source is a match candidate (Sect. 4) of any of the detections.</summary>
    public bool Reaches(in Track source)
    {
        foreach (int row in rows)
        {
            if (source.At(group.Detections[row].Time, observer).ArcsecTo(group.Directions[row]) <= group.RadiusArcsec)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// For a source with a motion, the mean distance at the times of the detections: from them, or from the fitted track if
    /// that is less, so that a noisy survey's scatter does not part a cluster from its own source.
    /// </summary>
    public double DistanceTo(in Source source, in Track track) =>
        source.HasMotion ? Math.Min(MeanFromDetections(track), MeanFromFit(track)) : ClosestApproach(source, track);

    /// <summary>At least <see cref="DistanceTo"/>, at a cost that does not grow with the detections.</summary>
    public double BoundOnDistanceTo(in Source source, in Track track) => source.HasMotion
        ? Math.Max(track.MeanAt(Start).ArcsecTo(fit.MeanAt(Start)), track.MeanAt(End).ArcsecTo(fit.MeanAt(End)))
            + (track.WanderRadians(0) + fit.WanderRadians(0)) * Angles.ArcsecPerRadian
        : ClosestApproach(source, track);

    private double MeanFromDetections(in Track source)
    {
        double sum = 0;
        foreach (int row in rows)
        {
            sum += source.At(group.Detections[row].Time, observer).ArcsecTo(group.Directions[row]);
        }

        return sum / rows.Length;
    }

    private double MeanFromFit(in Track source)
    {
        double sum = 0;
        foreach (int row in rows)
        {
            double time = group.Detections[row].Time;
            sum += source.At(time, observer).ArcsecTo(fit.At(time, observer));
        }

        return sum / rows.Length;
    }

    /// <summary>
    /// A source with no motion may be a fragment from any part of a fast star's path. The track counts while it was
    /// observed, and on towards the source's epoch for as long again at most: further out a fitted motion says little.
    /// </summary>
    private double ClosestApproach(in Source source, in Track track)
    {
        double epoch = MissionTime.FromJulianYear(source.RefEpoch), span = End - Start;
        var from = fit.MeanAt(Math.Clamp(epoch, Start - span, Start));
        var path = fit.MeanAt(Math.Clamp(epoch, End, End + span)) - from;
        var offset = track.MeanAt(epoch) - from;
        double along = path.LengthSquared > 0 ? Math.Clamp(offset.Dot(path) / path.LengthSquared, 0, 1) : 0;
        return offset.ArcsecTo(path * along);
    }
}
