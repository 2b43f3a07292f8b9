using Gaia.Xm.Core;

namespace Gaia.Xm.Learner;

/// <summary>What a trial's sources say of the sky and of how it was observed.</summary>
internal sealed class Population
{
    /// <summary>
    /// A density comes from the distance to the third nearest neighbour, which knows nothing of the field's outline.
    /// </summary>
    private const int Nth = 3, Window = 24, MostAnchors = 400;

    /// <summary>The median of πρd² at that distance.</summary>
    private const double MedianCount = 2.674;

    private const double LeastDensity = 1e-6;

    private const int FewestLone = 40;

    public Population(Trial trial)
    {
        var stars = trial.Sources.FindAll(source => source.Scans > 1);
        var lone = trial.Sources.FindAll(source => source.Scans == 1);
        Stars = [.. stars.Select(star => star.Fit)];
        SourceDensity = Rounding.ToSteps(Math.Clamp(DensityOf(stars), LeastDensity, 1e4), 1);
        double loneByCount = SourceDensity * (lone.Count + 1) / (stars.Count + 1);
        LoneDensity = Rounding.ToSteps(Math.Max(loneByCount, lone.Count > 4 * Nth ? DensityOf(lone) : 0), 2);
        LoneMags = MagsOf(lone);

        // The scans of the star of the median detection; it misses a few.
        int seen = 0, half = stars.Sum(star => star.Scans) / 2;
        int usualScans = stars.Select(star => star.Scans).Order().First(scans => (seen += scans) >= half);
        Scans = (int)Math.Round(Rounding.ToSteps(usualScans, 4));
        RepeatShare = Share(stars.Count(star => star.IsRepeated), stars.Count);
        var lasting = stars.FindAll(star => star.Scans >= 3);
        ImageArcsec = 2 * Quantiles.Of(Distances(lasting, 1, 5 * MostAnchors), 0.02);
        double usualDays = lasting.Quantile(0.75, star => star.Days);
        TransientShare = Share(lasting.Count(star => star.Days < usualDays / 10), lasting.Count);
        MagRange = Rounding.ToSteps(Math.Clamp(RangeOf(trial.Sources), 2, 10), 2);
        MotionMas = Math.Sqrt(Stars.Where(star => star.HasMotion).Median(star =>
            (star.PmRa * star.PmRa + star.PmDec * star.PmDec) / Quantiles.MedianSquaredOffset
            - 1.5 * star.PmRaError * star.PmDecError));
    }

    public Source[] Stars { get; }

    /// <summary>Per square arcsecond: of sources seen more than once, and of those seen once.</summary>
    public double SourceDensity { get; }

    public double LoneDensity { get; }

    public double[] LoneMags { get; }

    /// <summary>Twice the distance of the closest stars that were told apart; NaN if there are not two.</summary>
    public double ImageArcsec { get; }

    public int Scans { get; }

    public double RepeatShare { get; }

    public double TransientShare { get; }

    public double MagRange { get; }

    /// <summary>The dispersion of the stars' motions beyond their errors; NaN if none shows.</summary>
    public double MotionMas { get; }

    private static double Share(int some, int all) => Rounding.ToSteps(Math.Clamp(some / (all + 10.0), 0.01, 1), 1);

    /// <summary>The mean and the scatter; empty if too few are known.</summary>
    private static double[] MagsOf(List<TrialSource> lone)
    {
        return lone.Count < FewestLone || double.IsNaN(MagAt(0.5))
            ? []
            : [Math.Round(MagAt(0.5), 1), Rounding.ToSteps(0.1 + (MagAt(0.84) - MagAt(0.16)) / 2, 2)];

        double MagAt(double share) => lone.Quantile(share, source => source.Fit.Mag);
    }

    private static double DensityOf(List<TrialSource> sources)
    {
        double median = Quantiles.Of(Distances(sources, Nth, MostAnchors), 0.5);
        return median > 0 ? Math.Min(MedianCount / (Math.PI * median * median), 1e6) : 0;
    }

    /// <summary>From some of the sources to the one that is nth nearest.</summary>
    private static List<double> Distances(List<TrialSource> sources, int nth, int anchors)
    {
        Vector3D[] places = [.. sources.Select(source => Vector3D.FromRaDec(source.Fit.Ra, source.Fit.Dec))];
        Array.Sort([.. sources.Select(source => Healpix.CellOf(source.Fit.Ra, source.Fit.Dec, Healpix.MaxOrder))], places);
        var (distances, near) = (new List<double>(), new List<double>());
        for (int i = 0; i < places.Length && places.Length > nth; i += places.Length / anchors + 1)
        {
            near.Clear();
            for (int j = Math.Max(0, i - Window); j < Math.Min(places.Length, i + Window); j++)
            {
                near.Add(places[i].ArcsecTo(places[j]));
            }

            near.Sort();
            distances.Add(near[nth]);
        }

        return distances;
    }

    /// <summary>The width of a flat law in which two sources are as often alike in magnitude.</summary>
    private static double RangeOf(List<TrialSource> sources)
    {
        const double Step = 0.5;
        double[] counts = [.. sources.Where(source => !double.IsNaN(source.Fit.Mag))
            .CountBy(source => (int)Math.Floor(source.Fit.Mag / Step))
            .Select(bin => (double)bin.Value)];
        double all = counts.Sum(), alike = counts.Sum(count => count * (count - 1));
        return all < 50 ? 10 : Step * all * (all - 1) / alike;
    }
}
