using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>Finds and measures the spots of an exposure, as a survey's pipeline would.</summary>
internal sealed class Camera(ImagingSurvey survey, TangentPlane plane, Dice dice)
{
    /// <summary>Two equal Gaussian images have one peak when they are under 0.85 of their width apart.</summary>
    private const double BlendFwhm = 0.85;

    private const double TailShare = 0.03, TailScale = 3, FloorMag = 0.015;

    /// <summary>The detections of a square field, from south to north, so that their order tells nothing of the truth.</summary>
    public IEnumerable<Spot> Detect(CameraExposure exposure, IEnumerable<ImagedStar> stars, double sideArcsec)
    {
        var found = new List<Spot>();
        var spots = stars.OrderBy(star => star.UsualMagAt(exposure.Time)).Select(star => star.SpotIn(exposure, plane));
        foreach (var spot in Spot.Blend(spots, BlendFwhm * exposure.FwhmArcsec))
        {
            bool seen = Measure(exposure, spot, found);
            if (exposure.SeesTwice(spot.East, spot.North, survey.OverlapShare))
            {
                Measure(exposure, seen ? spot with { Truth = spot.Truth with { Kind = DetectionKind.Double } } : spot, found);
            }
        }

        AddFalse(exposure, sideArcsec, found);
        return found.OrderBy(spot => spot.North);
    }

    /// <summary>A measured spot as the survey publishes it, rounded as it is written.</summary>
    public Detection Publish(long transitId, CameraExposure exposure, in Spot spot)
    {
        var (ra, dec) = plane.DirectionAt(spot.East + exposure.Shift.East, spot.North + exposure.Shift.North).ToRaDec();
        float mag = (float)Math.Round(exposure.MagOf(spot.Snr), 3);
        float magError = (float)Math.Round(InQuadrature(CameraExposure.MagPerLogFlux / spot.Snr, FloorMag), 3);
        var detection = new Detection(transitId, Math.Round(exposure.Time, 8), Math.Round(ra, 8), Math.Round(dec, 8), mag)
        {
            Band = survey.Bands.Count > 0 ? Band.Named(survey.Bands[exposure.BandIndex]) : default,
            MagError = survey.StatesMagErrors ? magError : float.NaN,
        };
        if (survey.StatedErrorScale is { } scale)
        {
            detection.AlErrorMas = detection.AcErrorMas = (float)Math.Round(1000 * scale * NoiseArcsec(exposure, spot.Snr), 3);
            detection.Traits = DetectionTraits.EquatorialErrors;
        }

        return detection;
    }

    private static double NoiseArcsec(CameraExposure exposure, double snr) => exposure.FwhmArcsec / (2 * snr);

    private static double InQuadrature(double a, double b) => Math.Sqrt(a * a + b * b);

    /// <summary>The threshold is on the measured flux, so a star near the limit is seen only when noise brightens it.</summary>
    private bool Measure(CameraExposure exposure, in Spot spot, List<Spot> found)
    {
        double snr = spot.Snr + InQuadrature(1, spot.Snr * FloorMag / CameraExposure.MagPerLogFlux) * dice.Normal();
        if (snr < CameraExposure.ThresholdSnr)
        {
            return false;
        }

        double error = InQuadrature(NoiseArcsec(exposure, snr), survey.FloorArcsec) * (dice.Chance(TailShare) ? TailScale : 1);
        found.Add(new(spot.East + error * dice.Normal(), spot.North + error * dice.Normal(), snr, spot.Truth));
        return true;
    }

    private void AddFalse(CameraExposure exposure, double sideArcsec, List<Spot> found)
    {
        for (int left = dice.Round(found.Count * survey.FalseShare / (1 - survey.FalseShare)); left > 0;)
        {
            // Three in four are within 0.75 mag of the limit.
            double snr = CameraExposure.ThresholdSnr / Math.Sqrt(1 - dice.Uniform());
            var (east, north) = (sideArcsec * dice.Uniform(-0.5, 0.5), sideArcsec * dice.Uniform(-0.5, 0.5));
            var spot = new Spot(east, north, snr, new(0, DetectionKind.False));

            // One that fell on another detection would not be told from it. A tiny field may have no room at all.
            bool hidden = found.Exists(other => other.IsWithin(BlendFwhm * exposure.FwhmArcsec, spot));
            if (!hidden)
            {
                found.Add(spot);
            }

            left -= hidden && dice.Chance(0.9) ? 0 : 1;
        }
    }
}
