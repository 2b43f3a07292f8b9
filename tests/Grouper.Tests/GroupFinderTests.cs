namespace Gaia.Xm.Grouper.Tests;

public class GroupFinderTests
{
    // A base cell's corner, where three cells meet, both poles, a polar seam, and an ordinary cell corner.
    private static readonly (double Ra, double Dec)[] Places =
        [(0, 0), (0, 41.810315), (0, 90), (123, -90), (90, -66.56), (45.703125, 0)];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 60)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Groups_closed_cell_by_cell_are_those_of_brute_force(int seed)
    {
        var random = new Random(seed);
        var settings = Profiles.Gaia with { Match = new() { CropAbove = new[] { 8, 25, 70, 10_000 }[random.Next(4)] } };
        var (detections, sources) = Field(random, Places[seed % Places.Length]);
        var expected = BruteForce.Groups(detections, sources, settings);

        Assert.Equal(expected, ThroughCells(detections, sources, settings, [12, 11, 7, 1, -1]).Order());
        Assert.Equal(expected, ThroughCells(detections, sources, settings, [-1]).Order());
    }

    [Fact]
    public void An_oversize_field_is_closed_in_its_cell_but_for_the_pieces_near_the_edge()
    {
        var random = new Random(1);
        long cell = Healpix.CellOf(270.9, -30.03, 9);
        var plane = TangentPlane.At(Healpix.CentreOf(cell, 9).Ra, Healpix.CentreOf(cell, 9).Dec);
        var detections = Enumerable.Range(0, 64_000)
            .Select(i => Seen(i, i, plane.DirectionAt(800 * random.NextDouble() - 400, 800 * random.NextDouble() - 400)))
            .Where(d => Healpix.CellOf(d.Ra, d.Dec, 9) == cell).ToArray();
        using var finder = new GroupFinder(Profiles.Gaia with { Match = new() { CropAbove = 400 } });
        using var grouping = new Grouping();

        finder.FindWithin(detections, [], new Boundary(9, cell), grouping);

        Assert.InRange(grouping.Deferred.Count, 1, detections.Length / 3);
    }

    [Fact]
    public void A_group_over_the_limit_is_refused_with_the_limit_named()
    {
        using var finder = new GroupFinder(Profiles.Gaia with { Match = new() { CropAbove = 10, MaxGroupDetections = 99 } });
        var pile = Enumerable.Range(0, 100).Select(i => new Detection(i, i, 10, 10)).ToArray();

        Assert.Contains("match.max_group_detections", Assert.Throws<EngineException>(() => finder.Find(pile)).Message);
    }

    private static Detection Seen(long id, double time, Vector3D direction) =>
        new(id, time, direction.ToRaDec().Ra, direction.ToRaDec().Dec);

    private static (Detection[], Source[]) Field(Random random, (double Ra, double Dec) place)
    {
        var plane = TangentPlane.At(place.Ra, place.Dec);
        double width = 40 + 80 * random.NextDouble(), listed = random.Next(3) / 2.0;
        var (detections, sources) = (new List<Detection>(), new List<Source>());
        double Spread(double size) => size * (random.NextDouble() - 0.5);
        for (int star = 1; star <= 260; star++)
        {
            var (ra, dec) = plane.DirectionAt(Spread(width), Spread(width)).ToRaDec();
            double speed = star % 40 == 0 ? 16_000 : 40;
            var source = new Source(star, ra, dec) { PmRa = Spread(speed), PmDec = Spread(speed), Parallax = speed / 40 };
            if (random.NextDouble() < listed)
            {
                sources.Add(source);
            }

            for (int n = random.Next(5); n > 0; n--)
            {
                double time = 2191 + Spread(1000);
                var blur = (plane.East * Spread(1.2) + plane.North * Spread(1.2)) * Angles.RadiansPerArcsec;
                detections.Add(Seen(detections.Count, time, new Track(source).At(time, new(1.01)) + blur) with
                {
                    Verdict = random.Next(
                        12) switch
                    { 0 => RejectReason.BrightSource, 1 => RejectReason.Planet, _ => RejectReason.None },
                });
            }
        }

        return ([.. detections], [.. sources]);
    }

    private static List<string> ThroughCells(Detection[] all, Source[] catalogue, XmSettings settings, int[] orders)
    {
        using var finder = new GroupFinder(settings);
        using var grouping = new Grouping();
        var (groups, counts, placed) = (new List<string>(), new Dictionary<long, long>(), 0);
        var (detections, sources) = (all.ToList(), catalogue.ToList());
        foreach (int order in orders)
        {
            var (deferred, deferredSources) = (new List<Detection>(), new List<Source>());
            foreach (var cell in detections.GroupBy(d => order < 0 ? 0 : Healpix.CellOf(d.Ra, d.Dec, order)))
            {
                finder.FindWithin(
                    [.. cell.OrderBy(d => d.Time)],
                    [.. sources.Distinct().OrderBy(s => s.SourceId)],
                    new Boundary(order, cell.Key, order == orders[0] ? null : counts.GetValueOrDefault),
                    grouping);
                for (int g = 0; g < grouping.Count; g++)
                {
                    var ids = grouping.CandidatesOf(g).ToArray().Select(s => s.SourceId);
                    groups.Add(BruteForce.Describe(grouping[g].Detections.ToArray(), ids, grouping[g].RadiusArcsec));
                    placed += grouping[g].Count;
                }

                foreach (var (source, links) in order == orders[0] ? grouping.OpenSources.Span : [])
                {
                    counts[source.SourceId] = counts.GetValueOrDefault(source.SourceId) + links;
                }

                placed += grouping.Rejected.Length;
                deferred.AddRange(grouping.Deferred.Span);
                deferredSources.AddRange(grouping.DeferredSources.Span);
            }

            (detections, sources) = (deferred, deferredSources);
        }

        Assert.Equal(all.Length, placed);
        return groups;
    }
}
