using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>The source, other than its own, that best fits a detection at its time.</summary>
/// <param name="Source">Its place in the group.</param>
/// <param name="Place">Where it was at that time.</param>
/// <param name="Fits">It is within five errors, and not merely near.</param>
internal sealed record Rival(Outcome Of, int Source, Vector3D Place, bool Fits = false)
{
    private const double ReachErrors = 5, SignificantErrors = 3;

    /// <summary>A star may vary, so its magnitude only settles what the positions leave open.</summary>
    private const double LeastScatterMag = 0.3, MostMagChiSquared = 9;

    public double Arcsec => Place.ArcsecTo(Of.Detection.Direction);

    /// <summary>Null for a match that is neither doubtful nor a blend, or that has no other source in reach.</summary>
    public static Rival? Find(GroupRecord group, Outcome outcome)
    {
        if (!outcome.IsDoubtful && !outcome.Match.Blended)
        {
            return null;
        }

        var (settings, seen) = (group.Settings, outcome.Detection);
        var (along, across, magVariance) = new ErrorModel(settings).VariancesOf(seen);
        double reach =
            Math.Max(settings.Resolver.AmbiguityRadiusArcsec, outcome.Match.Blended ? settings.Survey.ImageArcsec : 0);
        (Rival? Rival, double Cost) best = (null, double.PositiveInfinity);
        foreach (var (index, solved) in group.Sources.Index().Where(entry => entry.Index != outcome.Source))
        {
            var rival = new Rival(outcome, index, TrackOf(solved.Source).At(seen.Time, settings.Survey.Observer));
            double variance = Math.Max(along, across) + Known(solved.Source.RaError * solved.Source.DecError);
            double chiSquared = 1e6 * rival.Arcsec * rival.Arcsec / variance, difference = seen.Mag - solved.Source.Mag;
            double ofMag = Known(difference * difference / (Known(magVariance) + LeastScatterMag * LeastScatterMag));
            double cost = chiSquared + 2 * PortableMath.Log(variance) + Math.Min(ofMag, MostMagChiSquared);
            bool fits = chiSquared < ReachErrors * ReachErrors;
            if ((fits || rival.Arcsec < reach) && cost < best.Cost)
            {
                best = (rival with { Fits = fits }, cost);
            }
        }

        return best.Rival;

        static double Known(double value) => double.IsFinite(value) ? value : 0;
    }

    /// <summary>A motion or parallax that is mostly noise would carry a source of few detections far from where it is.</summary>
    private static Track TrackOf(Source source)
    {
        bool still = MotionSection.MotionOf(source) < SignificantErrors * Math.Max(source.PmRaError, source.PmDecError);
        bool far = Math.Abs(source.Parallax) < SignificantErrors * source.ParallaxError;
        return new((still ? source with { PmRa = 0, PmDec = 0 } : source) with { Parallax = far ? 0 : source.Parallax });
    }
}
