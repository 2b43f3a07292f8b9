using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// A cluster as a source: the least-squares fit of as many parameters as the data can give. The priors have decided who belongs
/// to it, and have no say in its values, so that averages over sources come out right.
/// </summary>
internal sealed class SourceFit(Partition partition, Evidence evidence, XmSettings settings)
{
    private const int Flat = MotionPriors.Flat;

    /// <summary>With fewer detections, a motion or a parallax would fit any two or three positions.</summary>
    private const int FewestForMotion = 3, FewestForParallax = 4;

    /// <summary>A χ² so many of its standard deviations too high is not chance; a motion of so many errors is plain.</summary>
    private const double ExcessSigmas = 3, PlainSigmas = 5;

    /// <summary>
    /// A parallax that the dates can hardly tell from the position must not blur that by more than this factor.
    /// </summary>
    private const double MostBlurring = 3;

    /// <summary>What may well be a chance line, or a noisy source that stands still, is not published as a fast star.</summary>
    private const double LeastFastReliability = 0.9, LeastFastLogOdds = 3;

    private const int RescalingRounds = 2;

    // Each picks one of the five parameters, as its coefficients.
    private static readonly PlaneTrack MotionX = new(0, 0, 1, 0, 0), MotionY = new(0, 0, 0, 1, 0), Parallax = new(0, 0, 0, 0, 1);

    public (Source Fit, FitQuality Quality) Of(int cluster, double reliability)
    {
        var field = partition.Field;
        var (posterior, totals, variance) = Solve(cluster);
        double midYear = MissionTime.ToJulianYear(field.MidTime);
        double epoch = Round(midYear + totals.Sums.MeanYears, 100), years = epoch - midYear;
        var freedom = FreedomOf(cluster, posterior, totals, years, reliability);
        var track = posterior.Solve(Flat, freedom);
        var (x, y) = track.At(years);
        var (ra, dec) = field.Plane.DirectionAt(x, y).ToRaDec();
        var source = new Source(0, Round(ra, 1e10), Round(dec, 1e10), epoch)
        {
            Solution = SolutionKind.Cluster,
            Mag = MeanMagnitude(cluster),
        };

        // The source's own east and north, which near a pole are not the plane's. The order is the Gaia archive's.
        var local = TangentPlane.At(source.Ra, source.Dec);
        double eastX = local.East.Dot(field.Plane.East), eastY = local.East.Dot(field.Plane.North);
        double northX = local.North.Dot(field.Plane.East), northY = local.North.Dot(field.Plane.North);
        ReadOnlySpan<PlaneTrack> axes =
        [
            new(eastX, eastY, eastX * years, eastY * years, 0), new(northX, northY, northX * years, northY * years, 0),
            Parallax, new(0, 0, eastX, eastY, 0), new(0, 0, northX, northY, 0),
        ];
        Span<double> errors = stackalloc double[axes.Length];
        var quality = new FitQuality { UnitWeightError = UnitWeightError(posterior, totals, variance, freedom) };
        for (int i = 0; i < axes.Length; i++)
        {
            errors[i] = posterior.ErrorOf(axes[i], Flat, freedom) is > 0 and var error ? error : double.NaN;
        }

        for (int i = 0, pair = 0; i < axes.Length; i++)
        {
            for (int j = i + 1; j < axes.Length; j++)
            {
                double covariance = posterior.CovarianceOf(axes[i], axes[j], Flat, freedom);
                quality.Correlations[pair++] = Narrow(covariance / (errors[i] * errors[j]));
            }
        }

        (source.RaError, source.DecError) = (Narrow(1000 * errors[0]), Narrow(1000 * errors[1]));
        source.ParallaxError = Narrow(1000 * errors[2]);
        (source.PmRaError, source.PmDecError) = (Narrow(1000 * errors[3]), Narrow(1000 * errors[4]));
        source.Parallax = freedom == Freedom.Parallax ? Mas(track.Parallax) : double.NaN;
        if (freedom >= Freedom.Motion)
        {
            source.PmRa = Mas(track.MotionX * eastX + track.MotionY * eastY);
            source.PmDec = Mas(track.MotionX * northX + track.MotionY * northY);
        }

        return (source, quality);
    }

    /// <summary>To three decimals. Processors differ in the bits of a computed NaN.</summary>
    public static float Narrow(double value) => double.IsNaN(value) ? float.NaN : (float)Round(value, 1000);

    private static double Round(double value, double stepsPerUnit) => Math.Round(value * stepsPerUnit) / stepsPerUnit + 0.0;

    private static double Mas(double arcsec) => Round(arcsec * 1000, 1000);

    /// <summary>
    /// Where the residuals plainly exceed the errors, they set them; or the excess would pass for motion and parallax.
    /// </summary>
    /// <returns>The fit, its detections, and the factor on their variances.</returns>
    private (Posterior Posterior, Totals Totals, double Variance) Solve(int cluster)
    {
        var totals = partition[cluster].Totals;
        var posterior = new Posterior(totals.Sums, evidence.Priors);
        double degrees = 2 * totals.Count - 2, variance = 1;
        if (degrees == 0 || posterior.ChiSquared + StrayMisfit(totals) <= degrees + ExcessSigmas * Math.Sqrt(2 * degrees))
        {
            return (posterior, totals, 1);
        }

        // Wider errors leave fewer strays, and that in turn changes the residuals.
        for (int round = 0; round < RescalingRounds; round++)
        {
            variance = (posterior.ChiSquared + variance * StrayMisfit(totals)) / degrees;
            var track = posterior.LikeliestTrack;
            totals = default;
            foreach (int point in partition.PointsOf(cluster))
            {
                int grade = partition.Strays.GradeOf(track.ChiSquared(partition.Field[point]) / variance);
                totals.Add(partition.Field[point], partition.Strays, grade);
            }

            posterior = new(totals.Sums, evidence.Priors);
        }

        variance = Math.Max(variance, 1);
        totals.Sums = totals.Sums.Times(1 / variance);
        return (new(totals.Sums, evidence.Priors), totals, variance);
    }

    /// <summary>The χ² that it took for each stray to become one, which its widened errors would hide.</summary>
    private double StrayMisfit(in Totals totals) =>
        totals.Strays * partition.Strays.ChiSquared * (1 - partition.Strays.WeightOf(1));

    private float UnitWeightError(in Posterior posterior, in Totals totals, double variance, Freedom freedom)
    {
        int degrees = 2 * totals.Count - freedom switch { Freedom.Position => 2, Freedom.Motion => 4, _ => 5 };
        double misfit = Math.Max(posterior.ChiSquaredOf(freedom), 0) + StrayMisfit(totals);
        return degrees > 0 ? Narrow(Math.Sqrt(variance * misfit / degrees)) : float.NaN;
    }

    /// <summary>
    /// The dates and the errors decide, and not the values, which would then be a biased choice; bar a plain mover's.
    /// </summary>
    private Freedom FreedomOf(int cluster, in Posterior posterior, in Totals totals, double years, double reliability)
    {
        double motionError = Error(posterior, MotionX, MotionY, Freedom.Motion);
        double speed = Math.Sqrt(posterior.Solve(Flat, Freedom.Motion).SquaredSpeed);
        bool moves = totals.Count > 1 && posterior.Likeliest != MotionPriors.Distant && speed > PlainSigmas * motionError
            && !evidence.IsUntested(posterior, totals.Sums);
        bool chanceLine = 1000 * speed > settings.Likelihood.UntestedMotionMas
            && (reliability < LeastFastReliability || evidence.OfMoving(partition[cluster].Totals) < LeastFastLogOdds);
        bool tooPoor = totals.Count < FewestForMotion || motionError * 1000 > settings.Clustering.MaxMotionErrorMas;
        if (chanceLine || (tooPoor && !moves))
        {
            return Freedom.Position;
        }

        PlaneTrack east = new(1, 0, years, 0, 0), north = new(0, 1, 0, years, 0);
        double parallaxError = posterior.ErrorOf(Parallax, Flat, Freedom.Parallax);
        bool measurable = totals.Count >= FewestForParallax && parallaxError * 1000 <= settings.Clustering.MaxParallaxErrorMas;
        bool separable =
            Error(posterior, east, north, Freedom.Parallax) <= MostBlurring * Error(posterior, east, north, Freedom.Motion)
            && Error(posterior, MotionX, MotionY, Freedom.Parallax) * 1000 <= settings.Clustering.MaxMotionErrorMas;
        return measurable && (separable || moves) ? Freedom.Parallax : Freedom.Motion;

        static double Error(in Posterior posterior, in PlaneTrack a, in PlaneTrack b, Freedom freedom) =>
            Math.Max(posterior.ErrorOf(a, Flat, freedom), posterior.ErrorOf(b, Flat, freedom));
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
