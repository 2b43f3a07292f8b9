namespace Gaia.Xm.Core;

/// <summary>How far from its track a catalogue source may really be, and how much of that track to believe.</summary>
[Experimental("GaiaXmInternal")]
public static class CatalogueErrors
{
    public const double Sigmas = 4;

    /// <summary>A source that is less sure of its place than this could be anything.</summary>
    private const double WidestArcsec = 60;

    /// <summary>What a star whose motion is not known usually has.</summary>
    private const double UsualMotionMas = 15;

    /// <summary>The radius that holds a source, so many years from its epoch.</summary>
    /// <param name="floorMas">Added in quadrature to the errors that it states.</param>
    public static double RadiusArcsec(in Source source, double years, double floorMas)
    {
        double position = Larger(source.RaError, source.DecError);
        double drift = years * (source.HasMotion ? Larger(source.PmRaError, source.PmDecError) : UsualMotionMas);
        return Math.Min(Sigmas / 1000 * Math.Sqrt(position * position + drift * drift + floorMas * floorMas), WidestArcsec);
    }

    /// <summary>The same at whichever of two times is further from its epoch.</summary>
    public static double RadiusArcsec(in Source source, double firstTime, double lastTime, double floorMas) => RadiusArcsec(
        source,
        Math.Max(source.RefEpoch - MissionTime.ToJulianYear(firstTime), MissionTime.ToJulianYear(lastTime) - source.RefEpoch),
        floorMas);

    /// <summary>
    /// The source as a prediction. A published motion or parallax is the data's alone, so one that is within a few of its errors
    /// is mostly noise, which would carry the source away from its star.
    /// </summary>
    public static Source Weighed(in Source source)
    {
        double motion = Trust(
            source.PmRa * source.PmRa + source.PmDec * source.PmDec, Larger(source.PmRaError, source.PmDecError));
        double parallax = Trust(source.Parallax * source.Parallax, Larger(source.ParallaxError, 0));
        return source with { PmRa = source.PmRa * motion, PmDec = source.PmDec * motion, Parallax = source.Parallax * parallax };
    }

    /// <summary>From 0 at three errors or fewer, towards 1.</summary>
    private static double Trust(double squared, double error) =>
        9 * error * error / squared is var noise && noise < 1 ? 1 - noise * noise : 0;

    private static double Larger(float a, float b) => Math.Max(a > 0 ? a : 0, b > 0 ? b : 0);
}
