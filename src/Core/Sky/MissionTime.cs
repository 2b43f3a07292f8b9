namespace Gaia.Xm.Core;

/// <summary>Conversions of the engine's time: days since J2010.0 (JD 2455197.5) in TCB.</summary>
public static class MissionTime
{
    public const double JulianDateAtZero = 2455197.5;
    public const double MjdAtZero = 55197;
    public const double DaysPerYear = 365.25;
    public const double SecondsPerDay = 86400;

    /// <summary>1850. A source is filed in every cell that it can reach between this and <see cref="Latest"/>.</summary>
    public const double Earliest = (1850 - 2010) * DaysPerYear;

    /// <summary>2100. A detection outside these years has no usable time.</summary>
    public const double Latest = (2100 - 2010) * DaysPerYear;

    public static double FromJulianYear(double year) => (year - 2010) * DaysPerYear;

    public static double ToJulianYear(double time) => 2010 + time / DaysPerYear;

    /// <summary>From Gaia's on-board time in revolutions of six hours; good to about 2 s.</summary>
    public static double FromRevolutions(double revolutions) => 2457023.75 - JulianDateAtZero + (revolutions - 1717.6256) / 4;

    public static double ToRevolutions(double time) => (time - (2457023.75 - JulianDateAtZero)) * 4 + 1717.6256;
}
