using System.Runtime.CompilerServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Classifier;

/// <summary>Torra et al. (2021), Sect. 3: detections round the major planets.</summary>
internal sealed class PlanetRegions(ClassifierSettings rules, double orbitScale)
{
    /// <summary>More than any planet moves in half a day.</summary>
    private const double DriftDegrees = 1.2;

    private readonly Day?[] days = new Day[(int)(Planets.Latest - Planets.Earliest) + 1];
    private readonly double reachDegrees =
        DriftDegrees + Math.Max(rules.PlanetRadiusArcsec, rules.FaintPlanetRadiusArcsec) / 3600;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Covers(in Detection detection)
    {
        if (!(detection.Time is >= Planets.Earliest and < Planets.Latest))
        {
            return false;
        }

        // Threads that race to fill a day make equal values.
        int index = (int)(detection.Time - Planets.Earliest);
        var day = days[index] ??= Tabulate(Planets.Earliest + index + 0.5);
        return (day.RaBands & RaBand(detection.Ra)) != 0 && (day.DecBands & DecBand(detection.Dec)) != 0
            && IsNearOne(day, detection);
    }

    private static ulong RaBand(double ra) => 1UL << (int)((ra + 360) * (64 / 360.0));

    private static ulong DecBand(double dec) => 1UL << (int)((dec + 90) * (64 / 180.0));

    private bool IsNearOne(Day day, in Detection detection)
    {
        var direction = detection.Direction;
        for (var planet = Planet.Mercury; planet <= Planet.Neptune && !(detection.Mag < rules.PlanetMag); planet++)
        {
            double radius = planet < Planet.Uranus ? rules.PlanetRadiusArcsec : rules.FaintPlanetRadiusArcsec;
            if (direction.ArcsecTo(day.AtNoon[(int)planet]) < reachDegrees * 3600
                && direction.ArcsecTo(Planets.DirectionOf(planet, detection.Time, orbitScale)) < radius)
            {
                return true;
            }
        }

        return false;
    }

    private Day Tabulate(double noon)
    {
        var directions = new Vector3D[(int)Planet.Neptune + 1];
        ulong raBands = 0, decBands = 0;
        for (var planet = Planet.Mercury; planet <= Planet.Neptune; planet++)
        {
            // The reach is under a band's width, even in ra at the 30° from the equator that no planet passes.
            directions[(int)planet] = Planets.DirectionOf(planet, noon, orbitScale);
            var (ra, dec) = directions[(int)planet].ToRaDec();
            raBands |= RaBand(ra - 1.2 * reachDegrees) | RaBand(ra + 1.2 * reachDegrees);
            decBands |= DecBand(dec - reachDegrees) | DecBand(dec) | DecBand(dec + reachDegrees);
        }

        return new(directions, raBands, decBands);
    }

    /// <summary>
    /// Where the planets are on one day, and a bit for each of the 64 bands of ra and of dec that they come near.
    /// </summary>
    private sealed record Day(Vector3D[] AtNoon, ulong RaBands, ulong DecBands);
}
