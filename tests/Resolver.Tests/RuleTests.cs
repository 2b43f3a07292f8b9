namespace Gaia.Xm.Resolver.Tests;

/// <summary>The five resolutions of Torra et al. (2021), Sect. 6, and the order of preference.</summary>
public class RuleTests
{
    private const double None = double.NaN;

    [Theory]
    [InlineData(0.99, "1")]
    [InlineData(1.01, "new -1")]
    [InlineData(3, "new -1")]
    public void An_isolated_source_is_assigned_only_within_one_arcsecond(double east, string expected) =>
        Assert.Equal(expected, new Field().Star(0).Source(1, east).Outcome());

    [Fact]
    public void An_isolated_source_is_assigned_whatever_its_magnitude() =>
        Assert.Equal("1", new Field().Star(0, mag: 12).Source(1, 0.1, mag: 20).Outcome());

    [Theory]
    [InlineData(1.49, 18.99, "merged(1,2)")]
    [InlineData(1.51, 18, "1 -2")]
    [InlineData(0.05, 19.01, "1 -2")]
    [InlineData(0.3, None, "merged(1,2)")]
    public void Sources_of_one_cluster_alone_merge_if_near_and_alike(double east, double mag, string expected) =>
        Assert.Equal(expected, new Field().Star(0).Source(1, -0.4).Source(2, east, mag: mag).Outcome());

    [Fact]
    public void A_cluster_with_no_magnitude_merges_on_position_alone() =>
        Assert.Equal("merged(1,2)", new Field().Star(0, mag: None).Source(1, -0.2, mag: 10).Source(2, 0.2, mag: 20).Outcome());

    [Fact]
    public void Where_every_candidate_fails_the_magnitude_test_the_nearest_is_assigned() =>
        Assert.Equal("2 -1", new Field().Star(0, mag: 14).Source(1, -0.5).Source(2, 0.1).Outcome());

    [Theory]
    [InlineData(21, "split(1) split(1)")]
    [InlineData(20, "1 new")]
    public void A_source_splits_only_if_each_cluster_has_over_a_fifth_of_its_detections(int smaller, string expected) =>
        Assert.Equal(expected, new Field().Star(-0.4, seen: 100 - smaller).Star(0.1, seen: smaller).Source(1, 0).Outcome());

    [Fact]
    public void A_stray_detection_has_no_part_in_a_split() =>
        Assert.Equal("split(1) split(1) new", new Field().Star(-0.4).Star(0.4).Star(0, 0.3, seen: 1).Source(1, 0).Outcome());

    [Fact]
    public void A_stray_detection_does_not_push_a_star_onto_its_unseen_neighbour() =>
        Assert.Equal("1 new -2", new Field().Star(0).Star(-0.5, seen: 1).Source(1, 0).Source(2, 0.9).Outcome());

    [Fact]
    public void Close_neighbours_each_with_a_cluster_keep_their_identifiers() =>
        Assert.Equal(
            "3 1 2", new Field().Star(0).Star(0.4).Star(0.2, 0.3).Source(3, 0.03).Source(1, 0.38).Source(2, 0.2, 0.33).Outcome());

    [Fact]
    public void Fewest_new_sources_comes_before_least_distance() =>
        Assert.Equal("1 2", new Field().Star(0).Star(1).Source(1, -0.9).Source(2, 0.1).Outcome());

    [Fact]
    public void Most_merges_comes_before_least_distance()
    {
        // Source 3 is the nearer to the second cluster, but only it can join the first one's merge.
        var field = new Field().Star(0).Star(1.6)
            .Source(1, -0.2).Source(2, -0.3).Source(3, 1.4).Source(4, 2.1, mag: 18).Source(5, 9);
        Assert.Equal("merged(1,2,3) 4 -5", field.Outcome());
    }

    [Fact]
    public void Candidates_are_deleted_when_every_detection_is_rejected() =>
        Assert.Equal("-1 -2", new Field().Rejected(0).Source(1, 0).Source(2, 2).Outcome());

    [Fact]
    public void The_motionless_fragments_of_Luytens_star_merge_into_one_source_with_its_motion()
    {
        var field = new Field(111.85, 5.21).Star(0, mag: 8.6, seen: 30, pmRa: 571, pmDec: -3691);
        foreach (var (id, years) in new[] { (1, -1.4), (2, -0.6), (3, 0.3), (4, 1.3) })
        {
            field.Source(id, 0.571 * years + 0.2, -3.691 * years, mag: 8.7, pmRa: None, pmDec: None);
        }

        Assert.Equal("merged(1,2,3,4)", field.Outcome());
        Assert.Equal(-3691, field.Resolve().Sources[0].Source.PmDec);
    }

    [Fact]
    public void A_slow_track_is_not_followed_out_to_a_source_that_it_never_reaches() =>
        Assert.Equal(
            "1 -2", new Field().Star(0, pmRa: 20).Source(1, 0, pmRa: 20).Source(2, 3, pmRa: None, pmDec: None).Outcome());

    [Fact]
    public void A_source_with_a_motion_is_not_taken_by_a_star_that_only_crosses_it() =>
        Assert.Equal("new -1", new Field().Star(0, pmRa: 3000).Source(1, 0).Outcome());

    [Fact]
    public void Scatter_wider_than_the_radius_does_not_part_a_cluster_from_its_source() =>
        Assert.Equal("1", new Field().Star(0, seen: 40, noise: new(1), noiseArcsec: 1.2).Source(1, 0).Outcome());

    [Fact]
    public void The_papers_dense_region_has_24_persisting_one_merged_and_8_new_sources()
    {
        var field = new Field();
        for (int i = 0; i < 24; i++)
        {
            field.Star(i / 2 * 3, i % 2 * 0.8).Source(i + 1, i / 2 * 3 + 0.05, i % 2 * 0.8);
        }

        field.Star(0, 4).Source(25, 0.1, 4).Source(26, -0.1, 4).Source(27, 6, 4).Source(28, 9, 4);
        for (int i = 0; i < 8; i++)
        {
            field.Star(i * 3, -0.7, seen: 1);
        }

        Assert.Equal(
            $"{string.Join(' ', Enumerable.Range(1, 24))} merged(25,26){string.Concat(Enumerable.Repeat(" new", 8))} -27 -28",
            field.Outcome());
    }

    [Theory]
    [InlineData("resolver.link_radius_arcsec", "6")]
    [InlineData("resolver.link_radius_arcsec", "2")]
    [InlineData("resolver.assign_radius_arcsec", "2")]
    [InlineData("resolver.ambiguity_radius_arcsec", "6")]
    [InlineData("match.radius_arcsec", "1")]
    public void A_radius_that_would_lose_matches_in_silence_is_refused(string key, string value) =>
        Assert.Contains(key, Assert.Throws<InputException>(() => new XmSettings().With(key, value)).Message);
}
