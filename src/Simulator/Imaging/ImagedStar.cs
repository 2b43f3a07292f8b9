using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>A star of an imaging survey.</summary>
/// <param name="ColourMag">How much brighter it is in the survey's second band than in its first.</param>
internal sealed record ImagedStar(Source Source, LightCurve Light, double ColourMag)
{
    /// <summary>Counts double with each magnitude, down to so far beyond the survey's limit.</summary>
    private const double LogCountsPerMag = 0.69, BeyondLimitMag = 0.5, RangeMag = 9;

    private const double VariableShare = 0.05, NearbyShare = 0.02, ColourScatterMag = 0.3;

    private static readonly Observer OnEarth = new(1);

    private readonly Track track = new(Source);

    public static ImagedStar Draw(ImagingSurvey survey, FieldBuilder field, Vector3D place)
    {
        var (dice, source) = (field.Dice, field.NewSource(place));
        double colour = ColourScatterMag * dice.Normal();
        double peakTime = ScanningLaw.Start + dice.Uniform(0, survey.Years * MissionTime.DaysPerYear);
        if (dice.Chance(survey.FastShare))
        {
            source.Mag = survey.LimitMag - dice.Uniform(2.5, 6);
            return new(Populations.SetMoving(source, dice.LogUniform(1000, 10_000), dice), default, colour);
        }

        if (dice.Chance(survey.TransientShare))
        {
            (source.Mag, source.PmRa, source.PmDec, source.Parallax) = (survey.LimitMag + 3, 0, 0, 0);
            return new(source, new(dice.Uniform(4, 7), dice.Uniform(100, 400), peakTime, IsNova: true), colour);
        }

        double nearness = survey.MotionScale * (dice.Chance(NearbyShare) ? dice.LogUniform(3, 15) : 1);
        (source.PmRa, source.PmDec) = (5 * nearness * dice.Normal(), 5 * nearness * dice.Normal());
        source.Parallax = nearness * dice.LogUniform(0.1, 2);
        double brighterMag = Math.Min(RangeMag, -PortableMath.Log(1 - dice.Uniform()) / LogCountsPerMag);
        source.Mag = survey.LimitMag + BeyondLimitMag - brighterMag;
        LightCurve light = dice.Chance(VariableShare)
            ? new(dice.LogUniform(0.1, 1), dice.LogUniform(0.3, 400), peakTime, IsNova: false)
            : default;
        return new(source, light, colour);
    }

    /// <summary>
    /// Leaves out colour and pulsation, or a pair that is never resolved would change its name from exposure to exposure.
    /// </summary>
    public double UsualMagAt(double time) => Source.Mag + (Light.IsNova ? Light.At(time) : 0);

    public Spot SpotIn(CameraExposure exposure, TangentPlane plane)
    {
        var (east, north) = plane.Project(track.At(exposure.Time, OnEarth));
        double mag = Source.Mag + Light.At(exposure.Time) - exposure.BandIndex * ColourMag;
        return new(east, north, exposure.SnrOf(mag), new(Source.SourceId, DetectionKind.Real));
    }
}
