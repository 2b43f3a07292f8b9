namespace Gaia.Xm.Core;

/// <summary>Units of angle.</summary>
public static class Angles
{
    public const double RadiansPerDegree = Math.PI / 180;
    public const double RadiansPerArcsec = RadiansPerDegree / 3600;
    public const double RadiansPerMas = RadiansPerArcsec / 1000;
    public const double ArcsecPerRadian = 1 / RadiansPerArcsec;

    /// <summary>The same right ascension in [0°, 360°). One already there is unchanged.</summary>
    public static double WrapRa(double degrees)
    {
        if (degrees is >= 0 and < 360)
        {
            return degrees + 0.0; // Turns −0 into 0.
        }

        double wrapped = degrees - 360 * Math.Floor(degrees / 360);
        return wrapped is >= 360 or < 0 ? 0 : wrapped;
    }
}
