namespace Gaia.Xm.Report.Tests;

/// <summary>The streaming counts against the same counts made with everything in memory.</summary>
public class CountTests
{
    [Fact]
    public void A_tally_has_the_percentiles_and_bins_of_the_sorted_values()
    {
        var random = new Random(1);
        int[] values = [.. Enumerable.Range(0, 1000).Select(_ => random.Next(random.Next(1, 20_000))).Order()];
        var frequencies = new Frequencies();
        Array.ForEach(values, value => frequencies.Add(value));
        Assert.Equal(
            [values[99], values[499], values[899], values[^1]], new[] { 10, 50, 90, 100 }.Select(frequencies.Percentile));
        var bins = frequencies.EvenBins(reachAtLeast: 10);
        Assert.InRange(bins.Starts.Length, 20, 51);
        Assert.Equal(
            bins.Starts.Select(start => values.LongCount(value => bins.Starts.Last(edge => edge <= value) == start)),
            bins.Counts);
    }

    [Theory]
    [InlineData(1700, 0.01)]
    [InlineData(1700, 1000)]
    [InlineData(-20_000, 40_000)]
    public void A_timeline_is_the_same_in_any_order_and_holds_each_detection_in_its_bin(double start, double days)
    {
        var random = new Random(2);
        Detection[] detections =
            [.. Enumerable.Range(0, 500).Select(id => new Detection(id, start + days * random.NextDouble(), 0, 0))];
        var (shuffled, sorted) = (new Timeline(), new Timeline());
        shuffled.AddKept(detections);
        sorted.AddKept([.. detections.OrderByDescending(detection => detection.Time)]);
        Assert.Equal((sorted.Start, sorted.BinDays), (shuffled.Start, shuffled.BinDays));
        Assert.Equal(sorted.Counts, shuffled.Counts);
        Assert.Equal(
            sorted.Counts.Select(
                (_, bin) => detections.LongCount(
                    detection => Math.Floor((detection.Time - sorted.Start) / sorted.BinDays) == bin)),
            sorted.Counts.Select(bin => bin.Kept));
        Assert.Equal(500, sorted.Counts.Sum(bin => bin.Kept));
    }

    [Fact]
    public void Sky_counts_that_outgrow_their_cells_coarsen_to_the_same_end_in_any_order()
    {
        var random = new Random(3);
        (double Ra, double Dec)[] places =
            [.. Enumerable.Range(0, 220_000).Select(_ => (10 * random.NextDouble(), 10 * random.NextDouble()))];
        var (forwards, backwards) = (new SkyCounts(), new SkyCounts());
        for (int i = 0; i < places.Length; i++)
        {
            forwards.Add(places[i].Ra, places[i].Dec);
            backwards.Add(places[^(i + 1)].Ra, places[^(i + 1)].Dec);
        }

        Assert.True(forwards.Points().SequenceEqual(backwards.Points()));
        Assert.InRange(forwards.Points().Length, 50_000, 200_000);
        var summary = forwards.Summary();
        int order = (int)summary["healpix_order"];
        Assert.Equal(
            places.CountBy(place => Healpix.CellOf(place.Ra, place.Dec, order)).OrderBy(cell => cell.Key)
                .Select(cell => ($"{cell.Key}", (long)cell.Value)),
            summary["cells"].AsObject().Select(cell => (cell.Key, (long)cell.Value)));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(33, 90)]
    public void Close_pairs_agree_with_brute_force(double ra, double dec)
    {
        var (random, plane) = (new Random(4), TangentPlane.At(ra, dec));
        SolvedSource[] sources = [.. Enumerable.Range(0, 300).Select(id =>
        {
            var place = plane.DirectionAt(40 * random.NextDouble() - 20, 40 * random.NextDouble() - 20).ToRaDec();
            var source = new Source(id, place.Ra, place.Dec, 2014 + 4 * random.NextDouble());
            source = id % 5 == 0 ? source with { PmRa = 300, PmDec = random.Next(-4000, 4000) } : source;
            return new SolvedSource { Source = source };
        })];
        var pairs = new ClosePairs(1.5);
        pairs.Add(sources);
        double[] expected = [..
            from a in sources
            from b in sources
            where a.Source.SourceId < b.Source.SourceId
            let time = MissionTime.FromJulianYear((a.Source.RefEpoch + b.Source.RefEpoch) / 2)
            select new Track(a.Source).MeanAt(time).ArcsecTo(new Track(b.Source).MeanAt(time))];
        Assert.Equal(expected.Count(arcsec => arcsec < 1.5), pairs.SeparationsMas.Total);
        Assert.Equal(expected.Count(arcsec => arcsec < 0.5), pairs.SeparationsMas.Count(0, 500));
    }

    [Theory]
    [InlineData(0, 0, "–")]
    [InlineData(1, 100_000, "<0.1%")]
    [InlineData(99_999, 100_000, ">99.9%")]
    [InlineData(161, 1000, "16.1%")]
    public void A_percentage_never_rounds_a_few_to_none_or_most_to_all(long part, long whole, string expected) =>
        Assert.Equal(expected, Prose.Percent(part, whole));
}
