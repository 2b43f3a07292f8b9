namespace Gaia.Xm.Core;

[Experimental("GaiaXmInternal")]
public enum Planet
{
    Mercury,
    Venus,
    Mars,
    Jupiter,
    Saturn,
    Uranus,
    Neptune,
}

/// <summary>
/// Where the major planets are. Each orbit is an ellipse with a few periodic terms in its mean longitude, fitted by least squares
/// to ERFA's <c>plan94</c> (Simon et al. 1994) from mid-2013 to mid-2026, which holds Gaia's whole mission.
/// </summary>
[Experimental("GaiaXmInternal")]
public static class Planets
{
    /// <summary>The times, in days since J2010.0, between which the orbits hold.</summary>
    public const double Earliest = 3.5 * MissionTime.DaysPerYear, Latest = 16.5 * MissionTime.DaysPerYear;

    private const double LightDaysPerAu = 0.0057755183, Obliquity = 23.4392794;

    private static readonly Orbit EarthAndMoon =
        new(1.000001, 0.016699, -0.0026, -5.420, 103.0028, 100.33861, 359.993698,
            [(7.7, 331.75, 356.9), (5.2, 451.07, 349.9), (5.0, 226.13, 263.5)]);

    private static readonly Orbit[] Orbits =
    [
        new(0.387098, 0.205637, 7.0038, 48.306, 77.4880, 266.78586, 1494.726657, []),
        new(0.723330, 0.006762, 3.3945, 76.624, 131.5648, 5.54362, 585.178182, [(11.3, 450.07, 351.9), (7.0, 675.44, 74.9)]),
        new(1.523676, 0.093433, 1.8481, 49.498, -23.8520, 223.50541, 191.402777,
            [(23.6, 159.56, 155.3), (20.1, 131.76, 350.8), (13.4, 321.57, 243.9), (9.7, 206.64, 75.4), (6.3, 34.39, 229.1)]),
        new(5.202976, 0.048564, 1.3029, 100.499, 14.1983, 281.35854, 30.344272, [(85.8, 56.07, 319.6), (37.0, 64.46, 135.3)]),
        new(9.534672, 0.055792, 2.4898, 113.612, 93.0287, 294.44379, 12.246824, [(161.7, 23.82, 347.8), (46.4, 38.85, 153.9)]),
        new(19.239935, 0.044719, 0.7729, 74.019, 169.0341, 38.84098, 4.262424, [(85.9, 22.62, 237.2)]),
        new(29.900701, 0.006540, 1.7700, 131.784, 87.6791, 348.48353, 2.210250, [(45.7, 25.93, 294.5)]),
    ];

    /// <summary>
    /// The direction in which a planet is seen, with light time and without aberration, as detections are given.
    /// </summary>
    /// <param name="orbitScale">The observer's distance from the Sun over the Earth's: 1.01 at L2.</param>
    public static Vector3D DirectionOf(Planet planet, double time, double orbitScale)
    {
        var (orbit, observer) = (Orbits[(int)planet], EarthAndMoon.PositionAu(time) * orbitScale);
        double delay = (orbit.PositionAu(time) - observer).Length * LightDaysPerAu;
        return (orbit.PositionAu(time - delay) - observer).Normalized();
    }

    /// <summary>
    /// Heliocentric elements on the ecliptic of J2000, at J2020.0. Angles are degrees, and rates are for a year.
    /// </summary>
    private sealed record Orbit(
        double AxisAu, double Eccentricity, double Inclination, double Node, double Perihelion, double Longitude, double Motion,
        (double Arcsec, double Rate, double Phase)[] Terms)
    {
        public Vector3D PositionAu(double time)
        {
            double years = MissionTime.ToJulianYear(time) - 2020;
            double e = Eccentricity, mean = Longitude + Motion * years - Perihelion;
            foreach (var (arcsec, rate, phase) in Terms)
            {
                mean += arcsec / 3600 * PortableMath.SinCosDegrees(phase + rate * years).Sin;
            }

            double eccentric = mean;
            var (sin, cos) = PortableMath.SinCosDegrees(eccentric);
            for (int step = 0; step < 3; step++)
            {
                // Newton's method on Kepler's equation.
                eccentric += (mean + e * sin / Angles.RadiansPerDegree - eccentric) / (1 - e * cos);
                (sin, cos) = PortableMath.SinCosDegrees(eccentric);
            }

            return new Vector3D(AxisAu * (cos - e), AxisAu * Math.Sqrt(1 - e * e) * sin, 0)
                .TurnedAboutZ(Perihelion - Node).TurnedAboutX(Inclination).TurnedAboutZ(Node).TurnedAboutX(Obliquity);
        }
    }
}
