namespace Gaia.Xm.Core;

/// <summary>Refuses settings that are each in range but together would lose matches in silence.</summary>
[Experimental("GaiaXmInternal")]
public static class SettingRules
{
    public static XmSettings Checked(XmSettings settings)
    {
        var (match, survey) = (settings.Match, settings.Survey);
        Require(
            match.CropRadiiArcsec.Zip(match.CropRadiiArcsec.Skip(1)).All(pair => pair.First > pair.Second),
            "match.crop_radii_arcsec must fall from each radius to the next.");
        Require(
            match.RadiusArcsec * 1000 >= 3 * Math.Max(survey.AlErrorMas, survey.AcErrorMas),
            "match.radius_arcsec is under three times survey.al_error_mas or survey.ac_error_mas, so a star's own detections "
            + "would fall out of its group. Raise the radius, or lower the errors.");
        Require(
            match.MaxGroupDetections >= match.CropAbove,
            "match.max_group_detections must be at least match.crop_above.");
        Require(
            settings.Likelihood is { PriorWeights.Count: 3, PriorMotionsMas.Count: 3, PriorParallaxesMas.Count: 3 },
            "likelihood.prior_weights, prior_motions_mas and prior_parallaxes_mas must each have three values.");
        Require(
            settings.Likelihood is { MagScatters.Count: 3, MagShares.Count: 3 },
            "likelihood.mag_scatters and mag_shares must each have three values.");
        Require(
            settings.Likelihood.LoneMags is [] or [_, > 0],
            "likelihood.lone_mags must be empty, or a mean and a positive scatter.");
        Require(
            settings.Clustering.ReachArcsec * 1000 >= 5 * Math.Max(survey.AlErrorMas, survey.AcErrorMas),
            "clustering.reach_arcsec is under five times survey.al_error_mas or survey.ac_error_mas, so a star's own detections "
            + "would not merge. Raise the reach, or lower the errors.");
        Require(settings.Doubles.BrightMag < settings.Doubles.FaintMag, "doubles.bright_mag must be below doubles.faint_mag.");
        Require(
            settings.Resolver.AssignRadiusArcsec <= settings.Resolver.LinkRadiusArcsec,
            "resolver.assign_radius_arcsec is above resolver.link_radius_arcsec, beyond which no source is considered. "
            + "Raise that too.");
        Require(
            Math.Max(settings.Resolver.LinkRadiusArcsec, settings.Resolver.AmbiguityRadiusArcsec) <= match.RadiusArcsec,
            "resolver.link_radius_arcsec and resolver.ambiguity_radius_arcsec must not be above match.radius_arcsec, "
            + "since a group holds no source beyond it. "
            + "Raise the match radius, or lower them and resolver.assign_radius_arcsec.");
        Require(
            match.CropRadiiArcsec.All(radius => radius >= settings.Resolver.LinkRadiusArcsec),
            "match.crop_radii_arcsec goes below resolver.link_radius_arcsec, so a cropped group would lose its candidates. "
            + "Drop the smaller crop radii, or lower the link radius.");
        Require(
            settings.Survey.MagErrors.All(law => law.From != ErrorBasis.Stated),
            "survey.mag_errors takes laws from mag_error, mag or nothing.");
        return settings;
    }

    public static bool Hold(XmSettings settings)
    {
        try
        {
            Checked(settings);
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InputException(otherwise);
        }
    }
}
