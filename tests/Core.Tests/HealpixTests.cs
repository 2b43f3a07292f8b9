namespace Gaia.Xm.Core.Tests;

public class HealpixTests
{
    private static readonly (double Ra, double Dec)[] Awkward =
    [
        (0, 90), (0, -90), (0, 0), (45, 0), (90, 60), (90, -66.56), (180, 75), (0, 41.810315), (270, -41.810315), (45, 41.810315),
        (45, -41.810315),
    ];

    [FactNeeding("python:healpy")]
    public void Cells_and_centres_agree_with_healpy_at_poles_seams_corners_and_anywhere()
    {
        using var scratch = new Scratch();
        var points = Points(new Random(1), 6000).ToList();
        string file = scratch.Write("points", string.Join('\n', points.Select(p => $"{p.Ra:R} {p.Dec:R}")));
        foreach (int order in new[] { 0, 7, 12, 20 })
        {
            string[] lines = Shell.Python(
                """
                import sys, numpy, healpy
                ra, dec = numpy.loadtxt(sys.argv[1]).T
                side = 2 ** int(sys.argv[2])
                cell = healpy.ang2pix(side, ra, dec, nest=True, lonlat=True)
                for row in zip(cell, *healpy.pix2vec(side, cell, nest=True)): print(*row)
                """, file, $"{order}").Split('\n', StringSplitOptions.RemoveEmptyEntries);
            Assert.Equal(points.Count, lines.Length);
            foreach (var ((ra, dec), words) in points.Zip(lines.Select(line => line.Split(' '))))
            {
                long cell = Healpix.CellOf(ra, dec, order);
                double[] centre = [.. words[1..].Select(word => double.Parse(word, null))];
                Assert.Equal(long.Parse(words[0], null), cell);
                Assert.InRange(Healpix.DirectionOf(cell, order).ArcsecTo(new(centre[0], centre[1], centre[2])), 0, 1e-4);
            }
        }
    }

    [Fact]
    public void Points_exactly_on_seams_and_poles_get_a_cell_that_touches_them()
    {
        foreach (var (ra, dec) in Awkward.Concat([(360, 10), (-1e-20, 80), (-10, 20), (720, -80)]))
        {
            long cell = Healpix.CellOf(ra, dec, 12);
            Assert.InRange(cell, 0, Healpix.CellCount(12) - 1);
            Assert.InRange(Healpix.DirectionOf(cell, 12).ArcsecTo(Vector3D.FromRaDec(ra, dec)), 0, 55);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(7)]
    [InlineData(13)]
    public void Nothing_nearer_than_the_edge_is_in_another_cell_and_a_disc_lists_every_cell_that_it_touches(int order)
    {
        var random = new Random(order);
        foreach (var (ra, dec) in Points(random, 4000))
        {
            var plane = TangentPlane.At(ra, dec);
            double edge = Healpix.ArcsecToEdge(ra, dec, order), disc = random.NextDouble() * 60_000 / (1 << order);
            var near = new List<long>();
            Healpix.CellsNear(plane.Centre, disc, order, near);
            for (double angle = 0; angle < 2 * Math.PI; angle += 0.2)
            {
                long CellAt(double arcsec)
                {
                    double sine = Math.Sin(arcsec * Angles.RadiansPerArcsec) * Angles.ArcsecPerRadian;
                    var (a, d) = plane.DirectionAt(sine * Math.Sin(angle), sine * Math.Cos(angle)).ToRaDec();
                    return Healpix.CellOf(a, d, order);
                }

                Assert.True(edge == 0 || CellAt(edge) == Healpix.CellOf(ra, dec, order), $"{ra} {dec}");
                Assert.True(near.Contains(CellAt(disc)), $"{ra} {dec}");
            }
        }
    }

    private static IEnumerable<(double Ra, double Dec)> Points(Random random, int count)
    {
        for (int i = 0; i < count; i++)
        {
            var (ra, dec) = Awkward[i % Awkward.Length];
            double scale = Math.Pow(10, 5 * random.NextDouble() - 1);
            yield return i % 2 == 0
                ? (360 * random.NextDouble(), Math.Asin(2 * random.NextDouble() - 1) / Angles.RadiansPerDegree)
                : TangentPlane.At(ra, dec).DirectionAt(scale * (random.NextDouble() - 0.5), scale * (random.NextDouble() - 0.5))
                    .ToRaDec();
        }
    }
}
