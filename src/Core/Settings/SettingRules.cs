namespace Gaia.Xm.Core;

/// <summary>Refuses settings that are each in range but together would lose matches in silence.</summary>
internal static class SettingRules
{
    public static void Check(XmSettings settings)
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
    }

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InputException(otherwise);
        }
    }
}
