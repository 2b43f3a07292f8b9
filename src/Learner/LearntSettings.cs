using System.Globalization;
using Gaia.Xm.Core;

namespace Gaia.Xm.Learner;

/// <summary>Turns the studies of a workspace's surveys into one set of settings. Whatever the user has set stays.</summary>
/// <param name="settings">The leading profile's, with the user's, whose keys are <paramref name="given"/>.</param>
public sealed class LearntSettings(XmSettings settings, IReadOnlySet<string> given, bool isGaia)
{
    /// <summary>A catalogue is never taken to be better than this, where there is room for it: frames differ.</summary>
    private const double LeastCatalogueErrorMas = 250;

    private readonly Dictionary<string, string> learnt = [];
    private readonly List<string> warnings = [];

    private XmSettings SoFar => settings.WithUnchecked(learnt);

    /// <param name="readCatalogue">Shows the catalogue's sources round some stars; null if there is no catalogue.</param>
    public Findings Draw(IReadOnlyList<SurveyStudy> studies, Action<CatalogueScatter>? readCatalogue)
    {
        var taught = studies.Where(study => study.Laws is not null).ToList();
        if (taught.Count > 0)
        {
            SetErrors(taught);
            SetPopulation([.. taught.Select(study => study.Population!)]);
        }

        if (readCatalogue is not null)
        {
            SetCatalogueError(taught, readCatalogue);
        }

        SetRadii(studies, taught.Count == studies.Count);
        double image = Largest(taught.Select(study => study.Population!.ImageArcsec));
        if (!isGaia && image > 0)
        {
            Set("survey.image_arcsec", Math.Min(Rounding.ToSteps(image, 2), 1.5 * SoFar.Match.RadiusArcsec));
        }

        foreach (var study in studies)
        {
            WarnOfUnits(study);
        }

        return new()
        {
            Learnt = learnt,
            Settings = SettingKeys.Describe(SettingRules.Checked(SoFar)),
            Sampled = studies.Sum(study => study.Sampled),
            Repeats = taught.Sum(study => study.Repeats),
            Errors = [.. taught.SelectMany(study => study.Laws!.Bins)],
            Warnings = warnings,
        };
    }

    /// <summary>0 if none is known.</summary>
    private static double Largest(IEnumerable<double> values) => values.Where(double.IsFinite).DefaultIfEmpty().Max();

    private void Set(string key, object value)
    {
        if (!given.Contains(key))
        {
            var range = SettingKeys.All.First(known => known.Name == key).About;
            learnt[key] = SettingKeys.Format(value is double number ? Math.Clamp(number, range.Min, range.Max) : value);
        }
    }

    private void SetErrors(List<SurveyStudy> studies)
    {
        Set("survey.position_errors", studies.SelectMany(study => study.PositionLaws).ToArray());
        Set("survey.mag_errors", studies.SelectMany(study => study.MagLaws).ToArray());
        var (share, factor) = studies.Max(study => study.Strays);

        // The share is measured on the likelihood model's clusters, and the paper's model leaves more in the wrong one.
        double least = settings.Model == ClusterModel.Edr3 ? settings.Likelihood.StrayShare : 0;
        Set("likelihood.stray_share", Math.Max(share, least));
        Set("likelihood.stray_error_factor", factor);
        Set("survey.usual_offset_mas", studies.Max(study => study.UsualOffsetMas));
    }

    private void SetPopulation(Population[] populations)
    {
        Set("survey.scans", populations.Max(population => population.Scans));
        Set("likelihood.source_density", populations.Max(population => population.SourceDensity));
        Set("likelihood.lone_density", populations.Max(population => population.LoneDensity));
        Set("likelihood.lone_mags", populations is [var only] ? only.LoneMags : []);
        Set("likelihood.transient_share", populations.Max(population => population.TransientShare));
        Set("likelihood.mag_range", populations.Max(population => population.MagRange));
        if (settings.Doubles.RepeatShare > 0)
        {
            Set("doubles.repeat_share", populations.Max(population => population.RepeatShare));
        }

        // A field may move as one, or be of nearby stars.
        var motions = settings.Likelihood.PriorMotionsMas;
        if (populations.Max(population => population.MotionMas) is var motion && motion > 1.4 * motions[0])
        {
            double[] widened = [Math.Min(Rounding.ToSteps(motion, 1), motions[1] / 2), motions[1], motions[2]];
            Set("likelihood.prior_motions_mas", widened);
        }
    }

    private void SetCatalogueError(List<SurveyStudy> studies, Action<CatalogueScatter> readCatalogue)
    {
        double density = SoFar.Likelihood.SourceDensity, measured = double.NaN;
        if (studies.Count > 0)
        {
            using var scatter = new CatalogueScatter([.. studies.SelectMany(study => study.Population!.Stars)], density);
            readCatalogue(scatter);
            measured = scatter.UnstatedMas();
        }

        double least = isGaia ? 0 : Math.Min(LeastCatalogueErrorMas, 50 / Math.Sqrt(density));
        bool shows = measured > (isGaia ? LeastCatalogueErrorMas : least);
        Set("resolver.catalogue_error_mas", shows ? Rounding.ToSteps(measured, 4) : Rounding.TwoDigits(least));
    }

    private void SetRadii(IReadOnlyList<SurveyStudy> studies, bool allTaught)
    {
        // Errors that were never checked may widen the radii, but not narrow them.
        var sofar = SoFar;
        double measured = Largest(studies.Select(study => study.ErrorMas));
        double errorMas = allTaught && measured > 0
            ? Rounding.ToSteps(measured, 2)
            : Math.Max(Radii.PaperErrorMas, Rounding.TwoDigits(measured));
        double wanted = CatalogueErrors.Sigmas * sofar.Resolver.CatalogueErrorMas / 1000;
        if (!Radii.ArePapers(sofar, errorMas, isGaia) || !SettingRules.Hold(sofar) || (allTaught && !isGaia))
        {
            foreach (var (key, value) in Radii.Following(sofar, errorMas, given))
            {
                learnt[key] = value;
            }
        }
        else if (wanted > sofar.Match.RadiusArcsec)
        {
            Set("match.radius_arcsec", Math.Min(Rounding.TwoDigits(wanted), 120));
        }

        if (SoFar.Match.RadiusArcsec is var radius && 1000 * radius < 3 * measured)
        {
            warnings.Add(string.Create(CultureInfo.InvariantCulture,
                $"match.radius_arcsec = {radius} is under three times the errors, "
                + $"which reach {Rounding.TwoDigits(measured)} mas, so stars will break up."));
        }
    }

    private void WarnOfUnits(SurveyStudy study)
    {
        var bins = study.Laws?.Bins.FindAll(bin => bin.From == ErrorBasis.Stated) ?? [];
        double ratio = bins.Median(bin => bin.MeasuredMas / bin.StatedMas);
        bool tinyAndUnchecked = study.Laws is null && study.StatedMas < 1 && !isGaia;
        string? unit = ratio > 6e5 ? "deg" : ratio > 200 || tinyAndUnchecked ? "arcsec" : null;
        if (unit is not null)
        {
            string found = study.Laws is null
                ? "The position errors are under 1 mas, and too few stars repeat to check them"
                : FormattableString.Invariant($"Stars scatter {Rounding.TwoDigits(ratio):N0} times as much as their errors say");
            warnings.Add($"{found}. If the errors are in {unit}, "
                + $"say so with --column ra_error.unit={unit} --column dec_error.unit={unit}.");
        }
    }
}
