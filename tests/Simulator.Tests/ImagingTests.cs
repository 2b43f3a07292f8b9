namespace Gaia.Xm.Simulator.Tests;

public class ImagingTests
{
    public static TheoryData<string> Skies => [.. ImagingSkies.Names];

    [Theory]
    [MemberData(nameof(Skies))]
    public void Every_imaging_sky_has_its_size_its_false_detections_and_a_field_across_ra_0(string name)
    {
        var sky = Observe(name, 10_000);

        Assert.InRange(sky.Detections.Count, 10_000, 11_000);
        Assert.Distinct(sky.Detections.Select(detection => detection.TransitId));
        Assert.Distinct(sky.Catalogue.Select(star => star.SourceId));
        Assert.Equal(name.StartsWith("noisy", StringComparison.Ordinal) ? 0.2 : 0.02, ShareOf(sky, DetectionKind.False), 0.003);
        var nearZero = sky.Detections.Where(detection => detection.Ra is < 3 or > 357 && Math.Abs(detection.Dec - 41.8) < 3);
        Assert.Equal(3, nearZero.DistinctBy(detection => Healpix.CellOf(detection.Ra, detection.Dec, 0)).Count());
        Assert.NotEmpty(Observe(name, 1).Detections);
    }

    [Theory]
    [InlineData("ground", "transit_id,time,ra,dec,mag,band,mag_error")]
    [InlineData("understated", "transit_id,time,ra,dec,mag,band,mag_error,ra_error,dec_error")]
    [InlineData("space", "transit_id,time,ra,dec,mag")]
    public void A_file_has_only_what_its_survey_states(string name, string header)
    {
        using var scratch = new Scratch();

        var files = SimulationFiles.Write(new() { Sky = name, Detections = 100 }, scratch.Root, 1);

        Assert.Equal(header, File.ReadLines(files.DetectionsPath).First());
    }

    /// <summary>The expected shares are those of an independent author's skies, which these need only resemble.</summary>
    [Theory]
    [InlineData("ground", 0.995, 0.01)]
    [InlineData("ground-crowded", 0.984, 0.03)]
    [InlineData("shifted-crowded", 0.79, 0.12)]
    [InlineData("space", 0.992, 0.02)]
    [InlineData("radio", 0.998, 0.01)]
    [InlineData("lens", 0.977, 0.02)]
    public void An_imaging_sky_is_as_hard_for_friends_of_friends_as_it_should_be(string name, double share, double tolerance) =>
        Assert.Equal(share, FriendsOfFriends.Best(Observe(name, 30_000)).WholeShare, tolerance);

    [Fact]
    public void Understated_errors_are_half_the_scatter_less_a_floor_of_30_mas_and_the_scatter_has_a_tail()
    {
        double[] pulls = [.. Residuals(Observe("understated", 30_000))
            .Select(one => 1000 * Math.Abs(one.East) / double.Hypot(2 * one.Detection.AcErrorMas, 30)).Order()];

        // With 3% three times wider, the median is 0.69 and 0.03 × 18% lie beyond 4, where a Gaussian has 0.006%.
        Assert.Equal(0.69, pulls[pulls.Length / 2], 0.02);
        Assert.Equal(0.0055, pulls.Count(pull => pull > 4) / (double)pulls.Length, 0.002);
    }

    [Theory]
    [InlineData("ground", 0)]
    [InlineData("shifted", 0.35)]
    public void The_detections_of_an_exposure_share_its_time_band_and_offset(string name, double offsetArcsec)
    {
        var exposures = Residuals(Observe(name, 10_000)).GroupBy(one => one.Detection.Time).ToArray();

        Assert.InRange(exposures.Length, 5 * 15, 5 * 30);
        Assert.All(exposures, exposure => Assert.Single(exposure.DistinctBy(one => one.Detection.Band)));
        Assert.Equal(offsetArcsec, Math.Sqrt(exposures.Average(all => Math.Pow(all.Average(one => one.East), 2))), 0.05);
    }

    [Fact]
    public void Overlapping_chips_measure_a_star_again_in_the_same_exposure()
    {
        var sky = Observe("overlaps", 75_000);

        var visits = sky.Detections.Zip(sky.Truths).Where(one => !one.Second.IsSpurious)
            .GroupBy(one => (one.First.Time, one.Second.SourceId)).ToArray();
        Assert.Equal(0.15, visits.Average(visit => visit.Count() - 1), 0.025);
        Assert.All(visits, visit => Assert.Equal(visit.Count() - 1, visit.Count(one => one.Second.Kind == DetectionKind.Double)));
    }

    [Fact]
    public void Close_stars_blend_at_their_photocentre_under_the_brighter_ones_name()
    {
        Spot[] stars = [new(1, 0, 30, new(1, default)), new(3.5, 0, 20, new(2, default)), new(0, 1, 10, new(3, default))];

        Assert.Equal([new(0.75, 0.25, 40, new(1, DetectionKind.Blend)), stars[1]], Spot.Blend(stars, 2));
    }

    [Fact]
    public void Fast_stars_are_seen_at_all_five_visits_unless_they_blend()
    {
        var sky = Observe("fast-stars", 30_000);

        var visits = sky.Truths.CountBy(truth => truth.SourceId).ToDictionary();
        Source[] fast = [.. sky.Catalogue.Where(star => double.Hypot(star.PmRa, star.PmDec) is >= 1000 and <= 10_000)];
        Assert.Equal(0.03, (double)fast.Length / sky.Catalogue.Count, 0.006);
        Assert.Equal(5, fast.Average(star => visits[star.SourceId]), 0.03);
        Assert.Equal(12, (sky.Detections.Max(one => one.Time) - sky.Detections.Min(one => one.Time)) / 365.25, 0.3);
    }

    [Theory]
    [InlineData("ground", 1000, true, "--spurious")]
    [InlineData("radio", 500_000_000, false, "room for only")]
    public void What_a_survey_cannot_give_is_refused(string name, long detections, bool spurious, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(
            () => new Simulation(new() { Sky = name, Detections = detections, Spurious = spurious })).Message);

    private static SimulatedSky Observe(string name, long detections) =>
        Simulation.Run(new() { Sky = name, Detections = detections });

    private static double ShareOf(SimulatedSky sky, DetectionKind kind) =>
        sky.Truths.Average(truth => truth.Kind == kind ? 1 : 0);

    /// <summary>How far east of its star each unblended detection lies, in arcseconds.</summary>
    private static IEnumerable<(Detection Detection, double East)> Residuals(SimulatedSky sky)
    {
        var tracks = sky.Catalogue.ToDictionary(star => star.SourceId, star => new Track(star));
        return from one in sky.Detections.Zip(sky.Truths)
               where one.Second.Kind == DetectionKind.Real
               let star = tracks[one.Second.SourceId].At(one.First.Time, new(1))
               select (one.First, -TangentPlane.At(one.First.Ra, one.First.Dec).Project(star).East);
    }
}
