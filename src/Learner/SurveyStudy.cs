using Gaia.Xm.Core;

namespace Gaia.Xm.Learner;

/// <summary>
/// Learns one survey from a sample of it: guesses the scale of its errors, matches the sample, measures the scatter of the
/// repeats, and matches again with that, until the errors stay as they are.
/// </summary>
public sealed class SurveyStudy
{
    private const int MostTrials = 6, MostFreshStarts = 3, FewestRepeats = 30;

    /// <summary>The errors have settled once a trial changes nine in ten of them by less than this factor.</summary>
    private const double Settled = 1.15;

    /// <summary>A first guess errs on the wide side, since a star in pieces hides its own scatter.</summary>
    private const double Generosity = 1.4;

    private readonly XmSettings profile;
    private readonly IReadOnlySet<string> given;
    private Detection[] sample;

    /// <param name="sample">Sound detections of one survey, in time order.</param>
    /// <param name="profile">Its profile's settings with the user's, whose keys are <paramref name="given"/>.</param>
    public SurveyStudy(SurveyKind survey, Detection[] sample, XmSettings profile, IReadOnlySet<string> given)
    {
        (Survey, this.sample, this.profile, this.given) = (survey, sample, profile, given);

        // A heap teaches nothing of the survey, and has misled every step so far.
        for (int starts = 0; Study(stopsAtHeaps: starts < MostFreshStarts) is { } heaps; starts++)
        {
            this.sample = [.. this.sample.Where(row => !heaps.Contains(row.TransitId))
                .Select(row => row with { OffsetEastMas = 0, OffsetNorthMas = 0 })];
            (Laws, Population, Repeats, Strays, UsualOffsetMas) = (null, null, 0, default, 0);
        }

        ErrorMas = ErrorsOf(Laws is null ? profile : WithLaws(profile)).Quantile(0.9, error => error);
    }

    public SurveyKind Survey { get; }

    public int Sampled => sample.Length;

    /// <summary>Null, as <see cref="Population"/> is, where the repeats are too few.</summary>
    internal ErrorLaws? Laws { get; private set; }

    internal Population? Population { get; private set; }

    public int Repeats { get; private set; }

    public (double Share, double Factor) Strays { get; private set; }

    public double UsualOffsetMas { get; private set; }

    /// <summary>Nine detections in ten have a smaller error.</summary>
    public double ErrorMas { get; }

    /// <summary>The median of the errors that rows state; NaN if none does.</summary>
    public double StatedMas => sample.Median(row => Math.Min(row.AlErrorMas, row.AcErrorMas));

    /// <summary>The learnt laws, less those whose place the user's own values take.</summary>
    public IEnumerable<ErrorLaw> PositionLaws => Laws?.Positions.Where(law => law.From == ErrorBasis.Stated
        ? !given.Contains("survey.error_floor_mas")
        : !given.Contains("survey.al_error_mas") && !given.Contains("survey.ac_error_mas")) ?? [];

    public IEnumerable<ErrorLaw> MagLaws => Laws is null || given.Contains("likelihood.mag_scatters") ? [] : Laws.Magnitudes;

    /// <returns>The detections of the groups past a limit, if it has stopped at some.</returns>
    private HashSet<long>? Study(bool stopsAtHeaps)
    {
        if (FirstGuess() is not { } settings)
        {
            return null;
        }

        for (int trials = 1; ; trials++)
        {
            double[] before = ErrorsOf(settings);
            var trial = new Trial(sample, WithRadii(settings, before.Quantile(0.9, error => error)));
            if (stopsAtHeaps && trial.Unsolved.Count > 0)
            {
                return trial.Unsolved;
            }

            var laws = new ErrorLaws(Survey, trial.Residuals, trial.Sources.Count(source => source.Scans > 1), profile);
            if (trial.Residuals.Count < FewestRepeats || laws.Positions.Count == 0)
            {
                return null;
            }

            (Laws, Population, Repeats) = (laws, new(trial), trial.Residuals.Count);
            settings = WithLaws(settings);
            Strays = Tails.Fit(trial.Residuals, settings, profile.Likelihood.StrayShare);
            double[] after = ErrorsOf(settings);
            double offset = UsualOffsetOf(trial, after.Median(error => error));
            double change = before.Zip(after).Quantile(0.9, pair => Math.Max(pair.First / pair.Second, pair.Second / pair.First));
            bool settled = change < Settled && (offset > 0) == (UsualOffsetMas > 0);
            UsualOffsetMas = offset;
            if (settled || trials == MostTrials)
            {
                return null;
            }

            settings = settings with
            {
                Survey = settings.Survey with { Scans = Population.Scans, UsualOffsetMas = offset },
                Doubles = settings.Doubles with { RepeatShare = settings.Doubles.RepeatShare > 0 ? Population.RepeatShare : 0 },
                Likelihood = settings.Likelihood with
                {
                    SourceDensity = Population.SourceDensity,
                    LoneDensity = Population.LoneDensity,
                    MagRange = Population.MagRange,
                },
            };
        }
    }

    /// <summary>The profile's errors, if the first peak agrees with them; else errors as wide as the peak.</summary>
    private XmSettings? FirstGuess()
    {
        var scans = new Scans(profile);
        scans.Load(sample);
        var rows = new (Vector3D Direction, int Scan)[sample.Length];
        long[] places = new long[sample.Length];
        for (int scan = 0; scan < scans.Count; scan++)
        {
            foreach (int row in scans[scan])
            {
                rows[row] = (sample[row].Direction, scan);
                places[row] = Healpix.CellOf(sample[row].Ra, sample[row].Dec, Healpix.MaxOrder);
            }
        }

        int[] order = [.. Enumerable.Range(0, sample.Length)];
        Array.Sort(places, order);
        double peak = FirstPeak.ErrorMas([.. order.Select(row => rows[row])]);
        if (double.IsNaN(peak))
        {
            return null;
        }

        double assumed = ErrorsOf(profile).Median(error => error);
        var settings = profile with
        {
            Model = ClusterModel.Likelihood,

            // Trials allow few strays. Otherwise noise is taken for them, which widens the errors, which takes in more noise.
            Likelihood = profile.Likelihood with { StrayShare = 0.01 },
            Clustering = profile.Clustering with { MaxSteps = Math.Min(profile.Clustering.MaxSteps, 2e9) },

            // Until it is known that exposures agree, every cell looks to its neighbours for their offsets.
            Survey = profile.Survey with { UsualOffsetMas = Math.Max(profile.Survey.UsualOffsetMas, 0.001) },
        };
        if (assumed > peak / Generosity && assumed < 2 * peak && double.IsNaN(StatedMas))
        {
            return settings;
        }

        // A band may be another instrument altogether.
        List<ErrorLaw> laws = [.. Wide(peak, null)];
        foreach (var band in order.GroupBy(row => sample[row].Band).Where(band => band.Count() < order.Length).Take(16))
        {
            double own = FirstPeak.ErrorMas([.. band.Select(row => rows[row])]);
            laws.AddRange(double.IsNaN(own) ? [] : Wide(own, band.Key));
        }

        return settings with { Survey = settings.Survey with { PositionErrors = laws } };

        ErrorLaw[] Wide(double mas, Band? band) =>
        [
            new(ErrorBasis.Stated, mas, StatedMas > 3 * mas ? mas / StatedMas : 1) { Band = band },
            new(ErrorBasis.Nothing, Generosity * mas) { Band = band },
        ];
    }

    private XmSettings WithLaws(XmSettings settings) => settings with
    {
        Survey = settings.Survey with
        {
            PositionErrors = given.Contains("survey.position_errors") ? profile.Survey.PositionErrors : [.. PositionLaws],
            MagErrors = given.Contains("survey.mag_errors") ? profile.Survey.MagErrors : [.. MagLaws],
        },
    };

    private XmSettings WithRadii(XmSettings settings, double errorMas) =>
        Radii.ArePapers(settings, errorMas, !settings.Survey.ScanPerBand)
            ? settings
            : settings.WithUnchecked(Radii.Following(settings, errorMas, given));

    /// <summary>Of a few thousand of the rows, in mas.</summary>
    private double[] ErrorsOf(XmSettings settings)
    {
        var errors = new ErrorModel(settings);
        double[] found = new double[Math.Min(sample.Length, 2000)];
        for (int i = 0; i < found.Length; i++)
        {
            var (al, ac, _) = errors.VariancesOf(sample[(long)i * sample.Length / found.Length]);
            found[i] = Math.Sqrt(Math.Min(Math.Max(al, ac), 4 * Math.Min(al, ac)));
        }

        return found;
    }

    /// <summary>The scatter of the offsets beyond their own errors, if that matters beside the detections'.</summary>
    private static double UsualOffsetOf(Trial trial, double errorMas)
    {
        double noise = trial.Offsets.Median(offset => offset.Variance);
        double squared = trial.Offsets.Median(offset => offset.East * offset.East + offset.North * offset.North);
        double excess = squared / Quantiles.MedianSquaredOffset - noise;
        return trial.Offsets.Count >= 3 && excess > noise && 1000 * Math.Sqrt(excess) > 0.25 * errorMas
            ? Rounding.ToSteps(1000 * Math.Sqrt(excess), 2)
            : 0;
    }
}
