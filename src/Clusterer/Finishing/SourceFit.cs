using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>A cluster as a source: the fit of its likeliest prior, in as many parameters as the data can give.</summary>
internal sealed class SourceFit(Partition partition, Evidence evidence, ClusteringSettings settings)
{
    /// <summary>With fewer detections, a motion or a parallax would fit any two or three positions.</summary>
    private const int FewestForMotion = 3, FewestForParallax = 4;

    /// <summary>A χ² so many of its standard deviations too high is not chance.</summary>
    private const double ExcessSigmas = 3;

    private const int RescalingRounds = 2;

    public Source Of(int cluster)
    {
        var field = partition.Field;
        ref readonly var tally = ref partition[cluster].Tally;
        var posterior = Solve(cluster);
        var (prior, freedom) = (posterior.Likeliest, FreedomOf(posterior, tally.Count));
        var track = posterior.Solve(prior, freedom);
        double midYear = MissionTime.ToJulianYear(field.MidTime);
        double epoch = Round(midYear + tally.Sums.MeanYears, 100), years = epoch - midYear;
        var (x, y) = track.At(years);
        var (ra, dec) = field.Plane.DirectionAt(x, y).ToRaDec();
        var source = new Source(0, Round(ra, 1e10), Round(dec, 1e10), epoch)
        {
            Solution = SolutionKind.Cluster,
            Mag = MeanMagnitude(cluster),
        };

        // The source's own east and north, which near a pole are not the plane's.
        var local = TangentPlane.At(source.Ra, source.Dec);
        double eastX = local.East.Dot(field.Plane.East), eastY = local.East.Dot(field.Plane.North);
        double northX = local.North.Dot(field.Plane.East), northY = local.North.Dot(field.Plane.North);
        source.RaError = (float)Mas(posterior.ErrorOf(new(eastX, eastY, eastX * years, eastY * years, 0), prior, freedom));
        source.DecError = (float)Mas(posterior.ErrorOf(new(northX, northY, northX * years, northY * years, 0), prior, freedom));

        // These errors are the data's alone: the prior's would claim a precision that a star outside it does not have.
        if (freedom >= Freedom.Motion)
        {
            source.PmRa = Mas(track.MotionX * eastX + track.MotionY * eastY);
            source.PmDec = Mas(track.MotionX * northX + track.MotionY * northY);
            source.PmRaError = (float)Mas(posterior.ErrorOf(new(0, 0, eastX, eastY, 0), MotionPriors.Flat, freedom));
            source.PmDecError = (float)Mas(posterior.ErrorOf(new(0, 0, northX, northY, 0), MotionPriors.Flat, freedom));
        }

        if (freedom == Freedom.Parallax)
        {
            source.Parallax = Mas(track.Parallax);
            source.ParallaxError = (float)Mas(posterior.ErrorOf(new(0, 0, 0, 0, 1), MotionPriors.Flat, freedom));
        }

        return source;
    }

    private static double Round(double value, double stepsPerUnit) => Math.Round(value * stepsPerUnit) / stepsPerUnit + 0.0;

    private static double Mas(double arcsec) => Round(arcsec * 1000, 1000);

    /// <summary>
    /// Where the residuals plainly exceed the errors, they set them; or the excess would pass for motion and parallax.
    /// </summary>
    private Posterior Solve(int cluster)
    {
        var tally = partition[cluster].Tally;
        var posterior = new Posterior(tally.Sums, evidence.Priors);
        double degrees = 2 * tally.Count - 2, variance = 1;
        if (degrees == 0 || Misfit(posterior, tally, variance) <= degrees + ExcessSigmas * Math.Sqrt(2 * degrees))
        {
            return posterior;
        }

        // Wider errors leave fewer strays, and that in turn changes the residuals.
        for (int round = 0; round < RescalingRounds; round++)
        {
            variance = Misfit(posterior, tally, variance) / degrees;
            var track = posterior.Solve(posterior.Likeliest);
            tally = default;
            foreach (int point in partition.PointsOf(cluster))
            {
                bool stray = track.ChiSquared(partition.Field[point]) > variance * evidence.StrayChiSquared;
                tally.Add(partition.Field[point], stray ? partition.StrayWeight : 1);
            }

            posterior = new(tally.Sums, evidence.Priors);
        }

        return new(tally.Sums.Times(1 / Math.Max(variance, 1)), evidence.Priors);
    }

    /// <summary>The χ², with what it took for each stray to become one, which its widened errors would hide.</summary>
    private double Misfit(in Posterior posterior, in Tally tally, double variance) =>
        posterior.ChiSquared + tally.Strays * variance * evidence.StrayChiSquared * (1 - partition.StrayWeight);

    private Freedom FreedomOf(in Posterior posterior, int count)
    {
        double motionError = Math.Max(
            posterior.ErrorOf(new(0, 0, 1, 0, 0), MotionPriors.Flat, Freedom.Motion),
            posterior.ErrorOf(new(0, 0, 0, 1, 0), MotionPriors.Flat, Freedom.Motion));

        // A star that plainly moves needs its motion, however unsure, for the fit to predict its own detections.
        bool unsure = count < FewestForMotion || motionError * 1000 > settings.MaxMotionErrorMas;
        if (count == 1 || (unsure && posterior.Likeliest == MotionPriors.Distant))
        {
            return Freedom.Position;
        }

        double parallaxError = posterior.ErrorOf(new(0, 0, 0, 0, 1), MotionPriors.Flat, Freedom.Parallax);
        return count >= FewestForParallax && parallaxError * 1000 <= settings.MaxParallaxErrorMas ? Freedom.Parallax : Freedom.Motion;
    }

    private double MeanMagnitude(int cluster)
    {
        var all = default(MagnitudeSums);
        foreach (var band in partition.MagnitudesOf(cluster))
        {
            all += band;
        }

        return all.Count == 0 ? double.NaN : Round(all.Mean, 1000);
    }
}
