namespace Gaia.Xm.Pipeline.Tests;

/// <summary>
/// Small crowded fields on the edges of cells of every level, with bright stars, their spikes, movers and invalid rows.
/// </summary>
internal sealed class AwkwardSky
{
    private static readonly (double Ra, double Dec)[] Places =
        [(0, 0), (45, 0), (0, 41.810315), (22.5, 0), (2.8125, 0), (0.3515625, 0), (0, 90), (200.1, -33.3)];

    public AwkwardSky(int seed, int starsPerField = 12, int scans = 8)
    {
        var random = new Random(seed);
        double Spread(double size) => size * (random.NextDouble() - 0.5);
        foreach (var (ra, dec) in Places)
        {
            var plane = TangentPlane.At(ra, dec);

            // Whole minutes, so that a scan's detections fall on both sides of a window's edge.
            (double Time, float Angle)[] passes = [.. Enumerable.Range(0, scans)
                .Select(_ => (Math.Round((2191 + Spread(900)) * 1440) / 1440, (float)(180 + Spread(360))))];
            for (int star = 0; star < starsPerField; star++)
            {
                var (a, d) =
                    plane.DirectionAt(Spread(12 * Math.Sqrt(starsPerField)), Spread(12 * Math.Sqrt(starsPerField))).ToRaDec();
                double speed = star == 1 ? 6000 : 20;
                var source = new Source(1000 + Catalogue.Count, a, d)
                {
                    PmRa = Spread(speed),
                    PmDec = Spread(speed),
                    Mag = star == 0 ? 8 : 18 + Spread(4),
                };
                Catalogue.Add(star % 4 == 3 ? source with { Dec = d * 0.99 + 0.2 } : source);
                foreach (var (time, angle) in passes)
                {
                    var at = new Track(source).MeanAt(time);
                    See(at + (plane.East * Spread(0.2) + plane.North * Spread(0.2)) * Angles.RadiansPerArcsec, source.Mag);
                    for (int spike = 0; star == 0 && spike < 3; spike++)
                    {
                        var (sin, cos) = Math.SinCos(angle * Angles.RadiansPerDegree);
                        See(at + (plane.East * sin + plane.North * cos) * (Spread(30) * Angles.RadiansPerArcsec), 19.5);
                    }

                    void See(Vector3D place, double mag) => Detections.Add(
                        new(Detections.Count + 1, time + Spread(0.5) / 86400, place.ToRaDec().Ra, place.ToRaDec().Dec,
                            (float)(mag + Spread(0.2)))
                        {
                            ScanAngle = angle,
                        });
                }
            }
        }

        Detections.Add(new(-1, double.NaN, 1, 1) { Verdict = RejectReason.Invalid });
        Detections.Add(new(-2, 2000, double.NaN, 1) { Verdict = RejectReason.Invalid });
    }

    public List<Detection> Detections { get; } = [];

    public List<Source> Catalogue { get; } = [];
}
