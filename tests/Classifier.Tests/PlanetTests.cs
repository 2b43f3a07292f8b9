using Xunit.Abstractions;

namespace Gaia.Xm.Classifier.Tests;

public class PlanetTests(ITestOutputHelper output)
{
    /// <summary>
    /// Every ten days from 2014 to 2025, wherever Gaia can look: 45° to 135° from the Sun. Mercury never is there.
    /// </summary>
    private const string FromAstropy = """
        import numpy as np
        from astropy.coordinates import get_body_barycentric
        from astropy.time import Time
        days = np.arange(1461.3, 5844, 10)
        def at(body, d):
            time = Time(2455197.5, d, format='jd', scale='tdb')
            return get_body_barycentric(body, time, ephemeris='builtin').xyz.to_value('au').T
        sun = at('sun', days)
        l2 = sun + 1.01 * (at('earth-moon-barycenter', days) - sun)
        unit = lambda v: v / np.linalg.norm(v, axis=1)[:, None]
        for i, body in enumerate('mercury venus mars jupiter saturn uranus neptune'.split()):
            seen = unit(at(body, days - np.linalg.norm(at(body, days) - l2, axis=1) / 173.1446) - l2)
            for d, u, c in zip(days, seen, (seen * unit(sun - l2)).sum(axis=1)):
                if abs(c) < 0.72:
                    print(i, d, *u)
        """;

    [FactNeeding("python:astropy")]
    public void The_planets_are_where_astropy_puts_them_well_within_their_regions()
    {
        var rows = Shell.Python(FromAstropy).Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => Array.ConvertAll(line.Split(' '), word => double.Parse(word, null)))
            .ToLookup(row => (Planet)row[0], row => (Time: row[1], Direction: new Vector3D(row[2], row[3], row[4])));
        var (rules, regions) = (new ClassifierSettings(), new PlanetRegions(new(), 1.01));

        Assert.Equal(6, rows.Count);
        foreach (var planet in rows)
        {
            double worst = planet.Max(row => row.Direction.ArcsecTo(Planets.DirectionOf(planet.Key, row.Time, 1.01)));
            output.WriteLine($"{planet.Key}: {worst:0} arcsec");
            Assert.InRange(worst, 0, (planet.Key < Planet.Uranus ? rules.PlanetRadiusArcsec : rules.FaintPlanetRadiusArcsec) / 3);
            foreach (var (time, direction) in planet)
            {
                var (ra, dec) = direction.ToRaDec();
                Assert.True(regions.Covers(new(1, time, ra, dec, 18)));
                Assert.False(regions.Covers(new(1, time, ra, dec, 7)));
                Assert.False(regions.Covers(new(1, time, ra, dec + 0.05, 18)));
            }
        }
    }
}
