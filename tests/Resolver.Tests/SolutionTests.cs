namespace Gaia.Xm.Resolver.Tests;

/// <summary>What a source carries, and what its matches say.</summary>
public class SolutionTests
{
    [Fact]
    public void A_persisting_source_keeps_a_catalogue_solution_with_a_motion()
    {
        var field = new Field().Star(0).Source(4472832130942575872, 0.25, mag: 17.5);
        var resolution = field.Resolve(generation: 3);
        Assert.Equal(field.Catalogue[0] with { Generation = 3 }, resolution.Sources[0].Source);
        Assert.All(resolution.Matches, match => Assert.Equal(250, match.DistanceMas, 0.02));
        Assert.Equal(10, resolution.Sources[0].MatchedTransits);
    }

    [Theory]
    [InlineData(double.NaN, SolutionKind.Catalogue)]
    [InlineData(5, SolutionKind.Cluster)]
    public void Any_other_persisting_source_carries_its_clusters_fit(double motion, SolutionKind kind)
    {
        var field = new Field().Star(0, seen: 2);
        field.Catalogue.Add(field.At(0.25, 0, id: 7, pmRa: motion, pmDec: motion) with { Solution = kind });
        var source = field.Resolve().Sources[0].Source;
        Assert.Equal(field.At(0, 0, id: 7) with { Generation = 1, Solution = SolutionKind.Cluster }, source);
        Assert.False(source.HasMotion);
    }

    [Theory]
    [InlineData(269.452077, 4.693365, 0, 10362, 2017, 269.452077, 4.696243, 2)]
    [InlineData(10, 60, 1000, 0, 2026, 10.0055556, 60, 1)]
    [InlineData(359.99998, 0, 144, 0, 2017, 0.00002, 0, 1)]
    [InlineData(0, 89.9995, 0, 3600, 2017, 180, 89.9995, 1)]
    public void A_source_is_followed_to_its_detection(
        double ra, double dec, double pmRa, double pmDec, double year, double seenRa, double seenDec, double withinMas)
    {
        var field = new Field()
            .Seen(new(0, seenRa, seenDec, year), new Detection(1, MissionTime.FromJulianYear(year), seenRa, seenDec));
        field.Catalogue.Add(new(7, ra, dec) { PmRa = pmRa, PmDec = pmDec });
        Assert.Equal("7", field.Outcome());
        Assert.InRange(field.Resolve().Matches[0].DistanceMas, 0, withinMas);
    }

    [Theory]
    [InlineData(18, SourceStatus.Merged)]
    [InlineData(15, SourceStatus.Persisting)]
    public void Sources_at_one_distance_give_one_answer_in_either_order(double mag, SourceStatus expected)
    {
        Source north = new(1, 10, 0.0002) { Mag = mag }, south = new(2, 10, -0.0002) { Mag = mag };
        Detection first = new(1, 2000, 10, 0), second = new(2, 2100, 10, 0);
        var (one, other) = (Resolve([north, south], first, second), Resolve([south, north], second, first));
        Assert.Equal(expected, one.Sources.Single().Status);
        Assert.Equal(one.Sources, other.Sources);
        Assert.Equal(one.Lineage, other.Lineage);

        static Resolution Resolve(Source[] catalogue, params Detection[] detections)
        {
            var field = new Field().Seen(new(0, 10, 0) { Mag = 18 }, detections);
            field.Catalogue.AddRange(catalogue);
            return field.Resolve();
        }
    }

    [Theory]
    [InlineData(120, -30)]
    [InlineData(0, 0)]
    [InlineData(0, 90)]
    public void Distances_and_ambiguity_agree_with_brute_force(double ra, double dec)
    {
        var field = Crowd(new(ra, dec), new(5), stars: 150, sideArcsec: 25).Rejected(3);
        var resolution = field.Resolve();
        var tracks = resolution.Sources.Select(solved => new Track(solved.Source)).ToArray();
        var rows = field.Detections.Zip(field.Clustering.Members, resolution.Matches);
        var observer = field.Settings.Survey.Observer;
        foreach (var (detection, member, match) in rows.Where(row => row.Second.Cluster >= 0))
        {
            double[] arcsec =
                [.. tracks.Select(track => track.At(detection.Time, observer).ArcsecTo(detection.Direction))];
            Assert.Equal(detection.TransitId, match.TransitId);
            Assert.Equal(arcsec[member.Cluster] * 1000, match.DistanceMas, 0.006);
            Assert.Equal(arcsec.Where((distance, source) => source != member.Cluster && distance < 1.5).Count(), match.Ambiguous);
        }

        Assert.Contains(resolution.Matches, match => match.Ambiguous > 1);
    }

    [Fact]
    public void A_second_cycle_on_its_own_sources_keeps_the_identifiers()
    {
        var field = Crowd(new(), new(6), stars: 4000, sideArcsec: 200);
        var first = field.Resolve().Sources;
        Assert.All(Enum.GetValues<SourceStatus>(), status => Assert.Contains(first, solved => solved.Status == status));
        field.Catalogue.Clear();
        field.Catalogue.AddRange(first.Select(solved => solved.Source));
        int changed = field.Resolve(generation: 2).Sources.Zip(first)
            .Count(pair => pair.First.Source.SourceId != pair.Second.Source.SourceId);
        Assert.InRange(changed, 0, 4);
    }

    [Fact]
    public void A_resolver_that_is_reused_gives_what_a_fresh_one_does()
    {
        var reused = new GroupResolver(new(), 1);
        foreach (int stars in new[] { 200, 1, 5, 1, 40 })
        {
            var field = Crowd(new(), new(stars), stars, Math.Sqrt(stars));
            var (fresh, again) = (field.Resolve(), field.Resolve(resolver: reused));
            Assert.Equal(fresh.Sources, again.Sources);
            Assert.Equal(fresh.Lineage, again.Lineage);
            Assert.Equal(fresh.Matches, again.Matches);
        }
    }

    [Fact]
    public void A_tangle_of_thousands_takes_steps_in_proportion()
    {
        var field = Crowd(
            new() { Settings = new XmSettings().With("resolver.max_steps", "3e7") }, new(7), stars: 5000, sideArcsec: 60);
        Assert.InRange(field.Resolve().Sources.Count(solved => solved.Status == SourceStatus.Persisting), 4000, 5000);
    }

    [Fact]
    public void A_heap_of_clusters_and_sources_on_one_spot_is_refused_with_the_limit_named()
    {
        var field = Crowd(
            new() { Settings = new XmSettings().With("resolver.max_steps", "1e6") }, new(8), stars: 300, sideArcsec: 0.1);
        Assert.Contains("resolver.max_steps", Assert.Throws<EngineException>(() => field.Resolve()).Message);
    }

    /// <summary>
    /// Some stars are fast, some seen once; the catalogue lacks some, repeats some, and has no motion for some.
    /// </summary>
    private static Field Crowd(Field field, Random random, int stars, double sideArcsec)
    {
        for (int star = 0; star < stars; star++)
        {
            double east = (random.NextDouble() - 0.5) * sideArcsec, north = (random.NextDouble() - 0.5) * sideArcsec,
            mag = 16 + 4 * random.NextDouble();
            int seen = random.Next(8) == 0 ? 1 : random.Next(4, 12);
            double motion = seen == 1 ? 0 : (random.NextDouble() - 0.5) * (random.Next(50) == 0 ? 6000 : 20);
            field.Star(east, north, mag, seen, motion, -motion, random, noiseArcsec: 0.08);
            for (int copies = random.Next(10) switch { 0 => 0, 1 => 2, _ => 1 }; copies > 0; copies--)
            {
                double known = random.Next(5) == 0 ? double.NaN : motion;
                field.Source(field.Catalogue.Count + 1, east + 0.05 * random.NextDouble(), north, mag, known, -known);
            }
        }

        return field;
    }
}
