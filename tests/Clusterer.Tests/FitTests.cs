namespace Gaia.Xm.Clusterer.Tests;

public sealed class FitTests
{
    [Theory]
    [InlineData(10, 60)]
    [InlineData(359.9999, -20)]
    [InlineData(200, -89.999)]
    public void A_fit_recovers_an_exact_track(double ra, double dec)
    {
        var sky = new TinySky(ra, dec) { Noise = 0 };
        var star = sky.At(0, 0) with { PmRa = 1000, PmDec = -400, Parallax = 120 };
        long[] transits = sky.Observe(star, 30, (_, d) => d with { AlErrorMas = 1, AcErrorMas = 2 });

        var source = sky.Cluster().WholeStar(transits);

        Assert.Equal((0, SolutionKind.Cluster, 18), (source.SourceId, source.Solution, source.Mag));
        Assert.Equal(120, source.Parallax, 0.05);
        Assert.All(sky.Detections, d => Assert.InRange(new Track(source).At(d.Time, new(1.01)).ArcsecTo(d.Direction), 0, 1e-4));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_errors_match_the_scatter_of_the_fits_even_if_the_detections_understate_theirs(double noise)
    {
        var pulls = Enumerable.Range(0, 600).Select(seed =>
        {
            var sky = new TinySky(seed: seed) { Noise = noise };
            var star = sky.At(0, 0) with { PmRa = 3000, PmDec = 2000, Parallax = 200 };
            sky.Observe(star, 24);
            var fit = sky.Cluster().Fits[0];
            var (east, north) = TangentPlane.At(fit.Ra, fit.Dec)
                .Project(new Track(star).MeanAt(MissionTime.FromJulianYear(fit.RefEpoch)));
            return new[]
            {
                1000 * east / fit.RaError, 1000 * north / fit.DecError, (fit.PmRa - star.PmRa) / fit.PmRaError,
                (fit.PmDec - star.PmDec) / fit.PmDecError, (fit.Parallax - star.Parallax) / fit.ParallaxError,
            };
        }).ToList();

        Assert.All(Enumerable.Range(0, 5), k => Assert.InRange(Math.Sqrt(pulls.Average(pull => pull[k] * pull[k])), 0.9, 1.15));
    }

    [Theory]
    [InlineData(1, 83, false, false)]
    [InlineData(20, 0.25, false, false)]
    [InlineData(3, 400, true, false)]
    [InlineData(4, 365.25, true, false)]
    [InlineData(20, 83, true, true)]
    public void What_the_data_cannot_give_is_left_empty(int scans, double daysBetweenVisits, bool motion, bool parallax)
    {
        var sky = new TinySky { DaysBetweenVisits = daysBetweenVisits };
        long[] transits = sky.Observe(sky.At(0, 0), scans);

        var source = sky.Cluster().WholeStar(transits);

        Assert.Equal((motion, motion), (source.HasMotion, float.IsFinite(source.PmRaError)));
        Assert.Equal((parallax, parallax), (double.IsFinite(source.Parallax), float.IsFinite(source.ParallaxError)));
    }

    [Fact]
    public void A_rows_errors_are_used_with_the_floor_in_quadrature()
    {
        Detection row = new(1, 2000, 10, 20) { AlErrorMas = 200, AcErrorMas = 360, ScanAngle = 77 };
        row.Traits = DetectionTraits.EquatorialErrors;

        var source = Clustered.AsOneGroup([row], Profiles.Neowise).Fits[0];

        Assert.Equal((10, 20, 390, 250), (source.Ra, source.Dec, source.RaError, source.DecError));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-5)]
    [InlineData(1e-30f)]
    [InlineData(1e30f)]
    [InlineData(float.PositiveInfinity)]
    public void An_absurd_error_poisons_nothing(float errorMas)
    {
        var sky = new TinySky { Noise = 0 };
        long[] odd = sky.Observe(sky.At(0, 0), 12, (scan, d) => d with { AlErrorMas = scan % 2 == 0 ? errorMas : float.NaN });
        sky.Observe(sky.At(3, 0, 15), 12);

        var source = sky.Cluster().WholeStar(odd);

        Assert.InRange(Vector3D.FromRaDec(source.Ra, source.Dec).ArcsecTo(Vector3D.FromRaDec(120, 35)), 0, 0.001);
        Assert.InRange(source.RaError, 0.001, 100);
    }
}
