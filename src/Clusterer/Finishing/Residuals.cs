using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// A detection's squared offsets from its star, made up for what the fit has absorbed, so that each one's mean is its variance.
/// </summary>
/// <param name="Al">Square mas along scan, or in dec; NaN where the fit has absorbed nearly all of it.</param>
[Experimental("GaiaXmInternal")]
public readonly record struct Residual(Detection Detection, double Al, double Ac, double Mag);

internal static class Residuals
{
    private const double MostAbsorbed = 0.7;

    public static void Add(
        Partition partition, Evidence evidence, int cluster, ReadOnlySpan<Detection> detections, List<Residual> into)
    {
        var posterior = new Posterior(partition[cluster].Totals.Sums, evidence.Priors);
        var track = posterior.LikeliestTrack;
        foreach (int index in partition.PointsOf(cluster))
        {
            var point = partition.Field[index];
            ref readonly var detection = ref detections[partition.Field.DetectionOf(index)];
            bool turned = float.IsFinite(detection.ScanAngle) && !detection.Has(DetectionTraits.EquatorialErrors);
            var (sin, cos) = PortableMath.SinCosDegrees(turned ? detection.ScanAngle : 0);
            var (x, y) = track.SeenWith(point);
            double weight = partition.Strays.WeightOf(partition.GradeOf(index));
            into.Add(new(detection, Along(sin, cos), Along(cos, -sin), OfMagnitude(point, partition.MagnitudesOf(cluster))));

            double Along(double east, double north)
            {
                var axis = new PlaneTrack(
                    east, north, east * point.Years, north * point.Years, east * point.ParallaxX + north * point.ParallaxY);
                double absorbed = posterior.CovarianceOf(axis, axis, posterior.Likeliest, Freedom.Parallax)
                    * point.ChiSquared(east, north);
                return Restored(1000 * (east * (point.X - x) + north * (point.Y - y)), absorbed * weight);
            }
        }
    }

    private static double OfMagnitude(in Point point, ReadOnlySpan<MagnitudeSums> bands) => point.Band < 0
        ? double.NaN
        : Restored(point.Mag - bands[point.Band].WeightedMean, point.MagError.Weight / bands[point.Band].Weight);

    private static double Restored(double offset, double absorbed) =>
        absorbed < MostAbsorbed ? offset * offset / (1 - absorbed) : double.NaN;
}
