namespace Gaia.Xm.Core;

internal enum Planet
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
/// Where the major planets are. Each orbit is a slowly changing ellipse, fitted by least squares to ERFA's <c>plan94</c>
/// (Simon et al. 1994) from mid-2013 to mid-2026, which holds Gaia's whole mission. Outside those years it drifts.
/// </summary>
internal static class Planets
{
    /// <summary>The times, in days since J2010.0, between which the orbits hold.</summary>
    public const double Earliest = 3.5 * MissionTime.DaysPerYear, Latest = 16.5 * MissionTime.DaysPerYear;

    private const double LightDaysPerAu = 0.0057755183, Obliquity = 23.4392794;

    private static readonly Orbit EarthAndMoon = new(1.000001, 0.016698, -0.0026, -5.408, 103.0035, 100.33926, 359.993664, -0.8, 0.0084, -47);

    private static readonly Orbit[] Orbits =
    [
        new(0.387098, 0.205637, 7.0038, 48.306, 77.4880, 266.78586, 1494.726690, 0.5, 0.0016, 0),
        new(0.723330, 0.006763, 3.3945, 76.624, 131.5561, 5.54370, 585.178163, 0.7, 0.0071, -3),
        new(1.523672, 0.093422, 1.8481, 49.498, -23.8577, 223.50419, 191.402875, -7.0, 0.0031, 103),
        new(5.202491, 0.048610, 1.3029, 100.499, 14.2639, 281.35627, 30.348885, -61.8, -0.0344, -272),
        new(9.521269, 0.057251, 2.4898, 113.612, 93.2862, 294.47037, 12.272290, 21.8, 0.1976, 1272),
        new(19.403610, 0.043338, 0.7729, 74.019, 156.6409, 39.35187, 4.225395, 459.2, 0.1927, 2301),
        new(29.819119, 0.012388, 1.7700, 131.784, 96.3943, 349.08435, 2.214149, -12.0, 1.0213, 857),
    ];

    /// <summary>The direction in which a planet is seen, with light time and without aberration, as detections are given.</summary>
    /// <param name="orbitScale">The observer's distance from the Sun over the Earth's: 1.01 at L2.</param>
    public static Vector3D DirectionOf(Planet planet, double time, double orbitScale)
    {
        var (orbit, observer) = (Orbits[(int)planet], EarthAndMoon.PositionAu(time) * orbitScale);
        double delay = (orbit.PositionAu(time) - observer).Length * LightDaysPerAu;
        return (orbit.PositionAu(time - delay) - observer).Normalized();
    }

    /// <summary>Heliocentric elements on the ecliptic of J2000, at J2020.0. Angles are degrees, and rates are for a year.</summary>
    private sealed record Orbit(
        double AxisAu, double Eccentricity, double Inclination, double Node, double Perihelion, double Longitude, double Motion,
        double EccentricityMicroRate, double PerihelionRate, double MotionMicroRate)
    {
        public Vector3D PositionAu(double time)
        {
            double years = MissionTime.ToJulianYear(time) - 2020;
            double e = Eccentricity + EccentricityMicroRate * 1e-6 * years, perihelion = Perihelion + PerihelionRate * years;
            double mean = Longitude + (Motion + MotionMicroRate * 1e-6 * years) * years - perihelion, eccentric = mean;
            var (sin, cos) = PortableMath.SinCosDegrees(eccentric);
            for (int step = 0; step < 3; step++)
            {
                // Newton's method on Kepler's equation.
                eccentric += (mean + e * sin / Angles.RadiansPerDegree - eccentric) / (1 - e * cos);
                (sin, cos) = PortableMath.SinCosDegrees(eccentric);
            }

            return new Vector3D(AxisAu * (cos - e), AxisAu * Math.Sqrt(1 - e * e) * sin, 0)
                .TurnedAboutZ(perihelion - Node).TurnedAboutX(Inclination).TurnedAboutZ(Node).TurnedAboutX(Obliquity);
        }
    }
}
