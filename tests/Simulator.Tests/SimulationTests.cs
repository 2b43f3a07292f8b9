namespace Gaia.Xm.Simulator.Tests;

public class SimulationTests
{
    public static TheoryData<string> Skies => [.. NamedSkies.Names.Except(ImagingSkies.Names)];

    [Theory]
    [MemberData(nameof(Skies))]
    public void Every_Gaia_sky_has_its_size_and_unique_identifiers_that_tell_the_time(string name)
    {
        var sky = Simulation.Run(new() { Sky = name, Detections = 20_000 });

        Assert.InRange(sky.Detections.Count, 20_000, NamedSkies.HasSpurious(name) ? 80_000 : 21_000);
        Assert.Equal(sky.Detections.Count, sky.Detections.DistinctBy(detection => detection.TransitId).Count());
        Assert.Equal(sky.Catalogue.Count, sky.Catalogue.DistinctBy(source => source.SourceId).Count());
        Assert.InRange(
            sky.Detections.Max(detection => Math.Abs(GaiaTransit.Of(detection.TransitId).Time - detection.Time)) * 86400,
            0, 0.01);
        Assert.Equal(NamedSkies.HasSpurious(name), sky.Truths.Any(truth => truth.IsSpurious));
        Assert.NotEmpty(Simulation.Run(new() { Sky = name, Detections = 1 }).Detections);
    }

    /// <summary>The expected shares are those of an independent prototype's skies.</summary>
    [Theory]
    [InlineData("ordinary", 0.994, 0.004)]
    [InlineData("long-tailed", 0.926, 0.03)]
    [InlineData("crowded", 0.896, 0.03)]
    [InlineData("movers", 0.65, 0.1)]
    [InlineData("pairs", 0.64, 0.1)]
    [InlineData("variables", 1, 0.005)]
    public void A_named_sky_is_as_hard_for_friends_of_friends_as_it_should_be(string name, double share, double tolerance) =>
        Assert.Equal(share, FriendsOfFriends.Best(Simulation.Run(new() { Sky = name })).WholeShare, tolerance);

    [Fact]
    public void A_star_is_seen_along_its_track_with_60_mas_of_noise_along_scan_and_110_across()
    {
        Source[] stars = [.. Enumerable.Range(1, 100)
            .Select(i => new Source(i, 3.6 * i, 1.8 * i - 90) { PmRa = 3000, PmDec = -900, Parallax = 400, Mag = 15 })];

        var sky = Simulation.Run(new() { Catalogue = stars });

        var errors = sky.Detections.Zip(sky.Truths, (detection, truth) =>
        {
            var (east, north) = TangentPlane.At(detection.Ra, detection.Dec)
                .Project(new Track(stars[truth.SourceId - 1]).At(detection.Time, new(1.01)));
            var (sin, cos) = double.SinCosPi(detection.ScanAngle / 180.0);
            return (Al: east * sin + north * cos, Ac: east * cos - north * sin);
        }).ToArray();
        Assert.Equal(0.06, Math.Sqrt(errors.Average(error => error.Al * error.Al)), 0.004);
        Assert.Equal(0.11, Math.Sqrt(errors.Average(error => error.Ac * error.Ac)), 0.006);
    }

    [Fact]
    public void The_crowded_sky_has_its_density_and_lies_in_four_cells()
    {
        var stars = Simulation.Run(new() { Sky = "crowded", Detections = 200_000 }).Stars;

        double side = 3600 * (stars.Max(star => star.Dec) - stars.Min(star => star.Dec));
        Assert.Equal(0.1, stars.Count / (side * side), 0.01);
        Assert.Equal(4, stars.DistinctBy(star => Healpix.CellOf(star.Ra, star.Dec, 7)).Count());
    }

    [Fact]
    public void Unseen_bright_stars_are_in_the_catalogue_and_cast_spikes_but_have_no_detections()
    {
        var sky = Simulation.Run(new() { Sky = "unseen-bright", Detections = 20_000 });

        var bright = sky.Catalogue.Where(star => star.Mag < 16).Select(star => star.SourceId).ToHashSet();
        Assert.Equal(0.08, (double)bright.Count / sky.Catalogue.Count, 0.03);
        Assert.DoesNotContain(sky.Truths, truth => bright.Contains(truth.SourceId));
        Assert.Contains(sky.Truths, truth => truth.Kind == DetectionKind.BrightSource);
        Assert.Contains(sky.Truths, truth => truth.Kind == DetectionKind.VeryBrightSource);
    }

    [Theory]
    [InlineData("demo")]
    [InlineData("understated")]
    public void Files_are_the_same_on_any_threads_and_the_daily_ones_hold_the_same_rows(string name)
    {
        using var scratch = new Scratch();
        var request = new SimulationRequest { Sky = name, Detections = 5000 };
        string[] whole = File.ReadAllLines(SimulationFiles.Write(request, scratch["a"], 1).DetectionsPath);

        Assert.Equal(whole, File.ReadAllLines(SimulationFiles.Write(request, scratch["b"], 3).DetectionsPath));
        var daily = SimulationFiles.Write(request with { Daily = true }, scratch["b"], 2);
        var dealt = Directory.GetFiles(daily.DetectionsPath).SelectMany(day => File.ReadLines(day).Skip(1));
        Assert.Equal(whole.Skip(1).Order(), dealt.Order());
        Assert.False(File.Exists(scratch["b/detections.csv"]));
        Assert.NotEqual(
            whole, File.ReadAllLines(SimulationFiles.Write(request with { Seed = 2 }, scratch["b"], 1).DetectionsPath));
    }

    [Fact]
    public void A_file_that_is_no_simulations_is_not_overwritten()
    {
        using var scratch = new Scratch();
        string own = scratch.Write("catalogue.csv", "mine");

        Assert.Throws<InputException>(() => SimulationFiles.Write(new(), scratch.Root, 1));
        Assert.Equal("mine", File.ReadAllText(own));
    }
}
