using CsCheck;

namespace Gaia.Xm.Core.Tests;

public class SkyTests
{
    [Fact]
    public void Portable_functions_agree_with_the_platform() =>
        Gen.Select(Gen.Double[-720, 720], Gen.Double[-700, 700]).Sample(
            (x, y) =>
            {
                var (sin, cos) = PortableMath.SinCosDegrees(x);
                Assert.Equal(double.SinPi(x / 180), sin, 2e-15);
                Assert.Equal(double.CosPi(x / 180), cos, 2e-15);
                Assert.Equal(Math.Atan2(y + 0.0, x + 0.0) / Angles.RadiansPerDegree, PortableMath.Atan2Degrees(y, x), 2e-13);
                Assert.Equal(1, PortableMath.Exp(y) / Math.Exp(y), 1e-15);
                Assert.Equal(y, PortableMath.Log(Math.Exp(y)), 1e-15 * (1 + Math.Abs(y)));
            },
            seed: "0N0XIzNsQ0O2", iter: 20_000, threads: 1);

    [Fact]
    public void Directions_in_vector_lanes_have_the_bits_of_the_scalar_ones()
    {
        var random = new Random(1);
        var detections = Enumerable.Range(0, 1003)
            .Select(i => new Detection(i, 0, 360 * random.NextDouble(), 180 * random.NextDouble() - 90)).ToArray();
        var directions = new Vector3D[detections.Length];

        Directions.Of(detections, directions);

        Assert.Equal(detections.Select(detection => detection.Direction), directions);
    }

    [Fact]
    public void Motion_in_ra_is_divided_by_cos_dec()
    {
        var track = new Track(new Source(1, 10, 60) { PmRa = 1000, PmDec = 0 });

        double ra = track.At(MissionTime.FromJulianYear(2026), new(1)).ToRaDec().Ra;

        Assert.Equal(10.0055556, ra, 1 / 3.6e6);
    }

    [FactNeeding("data")]
    public void The_observer_follows_the_JPL_ephemeris_of_Gaia()
    {
        var rows = File.ReadLines(Repository.RealData("gaia/ephemeris.txt")).Where(line => line[0] != '#')
            .Select(line => Array.ConvertAll(line.Split(' '), word => double.Parse(word, null))).ToList();

        double worst = rows.Max(row =>
            (new Observer(1.01).PositionAu(row[0] - MissionTime.JulianDateAtZero) - new Vector3D(row[1], row[2], row[3])).Length);

        Assert.InRange(worst, 0, 0.015);
    }
}
