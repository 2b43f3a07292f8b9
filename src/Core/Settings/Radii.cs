namespace Gaia.Xm.Core;

/// <summary>The radii that suit a survey's errors. Those that the user has set stay, and the rest make room for them.</summary>
[Experimental("GaiaXmInternal")]
public static class Radii
{
    /// <summary>The paper's radii suit a survey in which nine detections in ten have a smaller error than this.</summary>
    public const double PaperErrorMas = 200;

    private const double PaperMatchArcsec = 5, WidestArcsec = 120, LeastMatchErrors = 12, MostCropSteps = 6;

    /// <summary>
    /// Gaia keeps the paper's radii unless its errors outgrow them; any other survey, while nothing speaks against them.
    /// </summary>
    public static bool ArePapers(XmSettings settings, double errorMas, bool isGaia) =>
        isGaia ? errorMas < 2 * PaperErrorMas : errorMas == PaperErrorMas && SettingRules.Hold(settings);

    /// <param name="errorMas">Nine detections in ten have a smaller error.</param>
    /// <param name="given">The keys that the user has set, whose values <paramref name="settings"/> has.</param>
    public static Dictionary<string, string> Following(XmSettings settings, double errorMas, IReadOnlySet<string> given)
    {
        var values = new Dictionary<string, string>();
        double scale = errorMas / PaperErrorMas;

        // A wide radius keeps a moving star in one group, so it shrinks with the errors only where the groups would run together.
        double uncrowded = 0.5 / Math.Sqrt(settings.Likelihood.SourceDensity);
        double roomy = Math.Min(PaperMatchArcsec, Math.Max(PaperMatchArcsec * scale, uncrowded));
        double wanted = Math.Max(LeastMatchErrors * errorMas / 1000, roomy);
        wanted = Math.Max(wanted, CatalogueErrors.Sigmas * settings.Resolver.CatalogueErrorMas / 1000);
        var resolver = settings.Resolver;
        double leastLink = Given("resolver.assign_radius_arcsec", resolver.AssignRadiusArcsec, 0);
        double leastMatch = Math.Max(
            Given("resolver.link_radius_arcsec", resolver.LinkRadiusArcsec, leastLink),
            Given("resolver.ambiguity_radius_arcsec", resolver.AmbiguityRadiusArcsec, 0));
        double match = Set("match.radius_arcsec", settings.Match.RadiusArcsec, wanted, Math.Max(leastMatch, 0.01), WidestArcsec);
        double mostLink = given.Contains("match.crop_radii_arcsec") ? settings.Match.CropRadiiArcsec.Append(match).Min() : match;
        double link = Set(
            "resolver.link_radius_arcsec", resolver.LinkRadiusArcsec, 1.5 * scale, Math.Max(leastLink, 0.001), mostLink);
        Set("resolver.assign_radius_arcsec", resolver.AssignRadiusArcsec, scale, 0.001, link);
        Set("resolver.ambiguity_radius_arcsec", resolver.AmbiguityRadiusArcsec, 1.5 * scale, 0, match);
        double reach = Set("clustering.reach_arcsec", settings.Clustering.ReachArcsec, 7 * match, 0.01, 3600);

        // Where radii this small are right, the profile's errors are not.
        double mostErrorMas = Math.Floor(1000 * Math.Min(match / 3, reach / 5));
        if (Math.Max(settings.Survey.AlErrorMas, settings.Survey.AcErrorMas) > mostErrorMas)
        {
            Set("survey.al_error_mas", 0, settings.Survey.AlErrorMas, 0.001, mostErrorMas);
            Set("survey.ac_error_mas", 0, settings.Survey.AcErrorMas, 0.001, mostErrorMas);
        }

        Set("survey.image_arcsec", 0, 0.55 * match, 0, WidestArcsec);
        Set("report.neighbourhood_arcsec", 0, 2 * scale, 0.001, 30);
        double mostOffset = settings.Survey.MaxOffsetArcsec;
        Set("survey.max_offset_arcsec", 0, mostOffset > 0 ? Math.Max(mostOffset, match) : 0, 0, 300);
        Set("edr3.arcsec_per_mag", 0, 0.5 * scale, 0, 100);
        Set("edr3.position_error_arcsec", 0, 0.4 * scale, 0.001, 1000);
        Set("edr3.parallax_error_arcsec", 0, 0.5 * Math.Min(1, 2 * scale), 0, 1000);
        Set("edr3.amplitude_threshold_arcsec", 0, 0.2 * scale, 0, 1000);
        Set("edr3.variable_radius_arcsec", 0, 0.2 * scale, 0, 100);
        if (!given.Contains("match.crop_radii_arcsec"))
        {
            values["match.crop_radii_arcsec"] = SettingKeys.Format(CropRadii(match, Math.Max(link, 0.01)));
        }

        return values;

        double Given(string key, double value, double otherwise) => given.Contains(key) ? value : otherwise;

        double Set(string key, double present, double suited, double least, double most)
        {
            double value = Math.Min(Math.Max(Rounding.TwoDigits(suited), least), most);
            if (!given.Contains(key))
            {
                values[key] = SettingKeys.Format(value);
            }

            return Given(key, present, value);
        }
    }

    private static double[] CropRadii(double match, double least)
    {
        double range = PortableMath.Log(match / least);
        int steps = (int)Math.Clamp(Math.Ceiling(range / 0.31), 0, MostCropSteps);
        return [.. Enumerable.Range(1, steps).Select(RadiusAt).Distinct()];

        double RadiusAt(int step) =>
            step == steps ? least : Math.Max(least, Rounding.TwoDigits(match * PortableMath.Exp(-range * step / steps)));
    }
}
