using Gaia.Xm.Core;
using static Gaia.Xm.Clusterer.Lengths;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// A forced measurement repeats a position that was given beforehand, so it follows the nearest track and enters no fit. Where
/// there is none, the first at that position stands for a source, which then has no motion, and the rest follow it.
/// </summary>
internal sealed class ForcedPoints(Partition partition, Evidence evidence, XmSettings settings)
{
    private const double ReachSigmas = 5;

    private readonly ClusterGrid tracks = new(partition, evidence);

    public void Attach(ReadOnlySpan<Detection> detections)
    {
        var field = partition.Field;
        int found = partition.Count;
        tracks.Build();
        for (int index = 0; index < field.Count; index++)
        {
            ref var point = ref field[index];
            if (point.Role != Role.Forced)
            {
                continue;
            }

            double reach = Math.Max(ReachSigmas * point.Error, settings.Resolver.LinkRadiusArcsec);
            int home = Nearest([.. tracks.Crossing(PlaneBox.Around(point.X, point.Y, reach))], point, reach);
            home = home >= 0 ? home : Nearest(Enumerable.Range(found, partition.Count - found), point, reach);
            if (home >= 0)
            {
                partition.Follow(index, partition[home].First, Role.Repeat);
            }
            else if (!detections[field.DetectionOf(index)].IsSuspect)
            {
                partition.Add(index, partition.Open());
            }
        }
    }

    /// <summary>At any time: a star may have moved on from where it is forced.</summary>
    private int Nearest(IEnumerable<int> clusters, in Point point, double reach)
    {
        var (nearest, least, half) = (-1, reach * reach, partition.Field.HalfYears);
        foreach (int cluster in clusters)
        {
            partition.Work.Spend(Work.Look);
            var track = evidence.TrackOf(cluster);
            double along = (point.X - track.X) * track.MotionX + (point.Y - track.Y) * track.MotionY;
            var (x, y) = track.At(along == 0 ? 0 : Math.Clamp(along / track.SquaredSpeed, -half, half));
            double squared = Squared(point.X - x, point.Y - y);
            (nearest, least) = squared < least ? (cluster, squared) : (nearest, least);
        }

        return nearest;
    }
}
