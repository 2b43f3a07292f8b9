using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>One image of a whole field.</summary>
/// <param name="Time">Days since J2010.0.</param>
/// <param name="BandIndex">0 for the survey's first band, or for its only one.</param>
/// <param name="Shift">The error of its astrometric solution, in arcseconds.</param>
/// <param name="Dither">Where the chips point, in arcseconds from the field's centre.</param>
internal sealed record CameraExposure(
    double Time, int BandIndex, double FwhmArcsec, double LimitMag,
    (double East, double North) Shift, (double East, double North) Dither)
{
    /// <summary>The signal-to-noise ratio of a detection at the limit.</summary>
    public const double ThresholdSnr = 5;

    /// <summary>2.5 / ln 10.</summary>
    public const double MagPerLogFlux = 1.0857362047581294;

    private const double DepthScatterMag = 0.25, SeasonDays = 60, ChipArcsec = 300, DitherArcsec = 30;

    /// <summary>The exposures of one field, in time order: one near each end of the survey, and the rest at any time.</summary>
    public static CameraExposure[] Schedule(ImagingSurvey survey, Dice dice)
    {
        int count = (int)dice.Uniform(survey.Exposures.Fewest, survey.Exposures.Most + 1);
        double span = survey.Years * MissionTime.DaysPerYear;
        double[] days =
        [
            dice.Uniform(0, SeasonDays), span - dice.Uniform(0, SeasonDays),
            .. Enumerable.Range(2, count - 2).Select(_ => dice.Uniform(0, span)),
        ];
        return [.. days.Order().Select((day, index) => Draw(survey, dice, ScanningLaw.Start + day, index))];
    }

    /// <summary>The sky's noise outweighs a star's own, so the ratio is proportional to the flux.</summary>
    public double SnrOf(double mag) => ThresholdSnr * PortableMath.Exp((LimitMag - mag) / MagPerLogFlux);

    public double MagOf(double snr) => LimitMag - MagPerLogFlux * PortableMath.Log(snr / ThresholdSnr);

    /// <summary>Whether two chips see a place, in a mosaic whose seams cover that share of the field.</summary>
    public bool SeesTwice(double eastArcsec, double northArcsec, double overlapShare)
    {
        double seam = 1 - Math.Sqrt(1 - overlapShare);
        return OnSeam((eastArcsec - Dither.East) / ChipArcsec) || OnSeam((northArcsec - Dither.North) / ChipArcsec);

        bool OnSeam(double chips) => chips - Math.Floor(chips) < seam;
    }

    private static CameraExposure Draw(ImagingSurvey survey, Dice dice, double time, int index)
    {
        // A wider image lies on more sky, so poor seeing costs depth too.
        double logWidth = survey.SeeingScatter * dice.Normal();
        return new(
            time,
            index % Math.Max(1, survey.Bands.Count),
            survey.FwhmArcsec * PortableMath.Exp(logWidth),
            survey.LimitMag - MagPerLogFlux * logWidth + DepthScatterMag * dice.Normal(),
            (survey.ShiftArcsec * dice.Normal(), survey.ShiftArcsec * dice.Normal()),
            (dice.Uniform(-DitherArcsec, DitherArcsec), dice.Uniform(-DitherArcsec, DitherArcsec)));
    }
}
