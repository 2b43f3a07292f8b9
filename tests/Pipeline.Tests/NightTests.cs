using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline.Tests;

/// <summary>
/// A small segment is solved from the worker's view, round its own detections. One run over all is the reference.
/// </summary>
public sealed class NightTests : IDisposable
{
    private readonly KeyedStore store = KeyedStore.Temporary(Path.GetTempPath());

    private Job Job => new() { Threads = 1, Store = store };

    [Theory]
    [InlineData(1, true, 10_000)]
    [InlineData(2, true, 30)]
    [InlineData(3, false, 30)]
    [InlineData(4, false, 10_000)]
    public void A_trickle_of_late_and_corrected_detections_gives_the_bytes_of_one_run(int seed, bool withCatalogue, int cropAbove)
    {
        var (random, sky) = (new Random(seed), new AwkwardSky(seed, starsPerField: 40));
        var settings = new Dictionary<string, string> { ["survey.learn"] = "false", ["match.crop_above"] = $"{cropAbove}" };
        var survey = new Survey(withCatalogue ? sky.Catalogue : [], 1 + seed % 3, Job, settings);

        int built = Trickle(survey, sky.Detections, 250, random);

        Assert.Equal(new Survey(withCatalogue ? sky.Catalogue : [], settings: settings).Ingest(sky.Detections)
            .Work().Export(), survey.Export());
        Assert.InRange(built, 30, int.MaxValue);
        Assert.All(survey.Ledger.Find(null).Solved.Logs, each => Assert.InRange(each.Log.Layers.Count, 0, 12));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void So_does_one_among_shifted_exposures_and_fast_stars(int seed)
    {
        var random = new Random(seed);
        var rows = new List<Detection>();
        foreach (var (ra, dec, stars) in new[] { (45, 0, 40), (22.5, 0, 14), (0, 90, 9), (100.2, 31.1, 4), (7.3, -8, 30), (250, 60.2, 20) })
        {
            var plane = TangentPlane.At(ra, dec);
            var field = Enumerable.Range(0, stars).Select(_ => (X: Spread(300), Y: Spread(300), Mag: 18 + Spread(4))).ToList();
            for (int visit = 0; visit < 9; visit++)
            {
                double time = 3000 + 200 * visit + ra / 400, shift = visit == 4 ? 2.5 : Spread(0.6 * (seed - 1));
                foreach (var (index, (x, y, mag)) in field.Index())
                {
                    var at =
                        plane.DirectionAt(x + shift + Spread(0.2) + (index == 0 ? 5.5 * visit : 0), y + Spread(0.2)).ToRaDec();
                    rows.Add(new(rows.Count, time, at.Ra, at.Dec, (float)(mag + Spread(0.1))));
                }
            }
        }

        var settings = new Dictionary<string, string> { ["survey.sample_detections"] = "400" };
        var survey = new Survey([], 2, Job, settings, "generic");

        int built = Trickle(survey, rows, 80, random);

        Assert.Equal(new Survey([], settings: settings, profile: "generic").Ingest(rows).Work().Export(), survey.Export());
        Assert.InRange(built, 5, int.MaxValue);
        Assert.NotEmpty(survey.Ledger.Find(null).Solved[Topic.Solutions, Stages.Levels].Records);
        Assert.DoesNotContain("\"moved_detections\": 0", survey.Export()["summary.json"]);

        double Spread(double size) => size * (random.NextDouble() - 0.5);
    }

    [Fact]
    public void A_new_detection_solves_its_own_group_and_reads_no_history_unless_the_store_is_lost()
    {
        static Detection Seen(int star, int scan) =>
            new(1000 * scan + star, 45.0 * scan, 3.1 + star % 30 * 0.006, 11.2 + star / 30 * 0.006, 18);
        var history =
            Enumerable.Range(0, 900).SelectMany(star => Enumerable.Range(0, 20).Select(scan => Seen(star, scan))).ToList();
        var settings = new Dictionary<string, string> { ["survey.learn"] = "false", ["survey.baseline_years"] = "3" };
        var survey = new Survey([], job: Job, settings: settings).Ingest(history).Work();

        var (read, solved) = Cost(Seen(465, 20));
        store.Clear();
        var (readAgain, solvedAgain) = Cost(Seen(465, 21));

        Assert.Equal((21, 22), (solved, Cost(Seen(466, 21)).Solved + 1));
        Assert.InRange(solvedAgain, 1000, 18_002);
        Assert.InRange(read, 1, readAgain / 20);

        (long Read, long Solved) Cost(Detection one)
        {
            long before = survey.Ingest([one]).Broker.BytesRead;
            var state = survey.Work().Ledger.Find(null).Solved;
            return (survey.Broker.BytesRead - before, state[Topic.Solutions, 0].Of(state.Round)
                .Where(batch => !batch.TakesBack).RowCount());
        }
    }

    public void Dispose() => store.Dispose();

    /// <summary>Holds some detections back, or sends them wrong, and then sends them a few at a time.</summary>
    /// <returns>How many of those rounds built on the last result.</returns>
    private static int Trickle(Survey survey, List<Detection> all, int late, Random random)
    {
        Detection[] rows = [.. all.OrderBy(_ => random.Next())];
        var wrong = rows[..(late / 3)].Where(row => !row.IsUnplaced)
            .Select(row => row with
            {
                Dec = row.Dec * 0.99999 - 0.002 * random.NextDouble(),
                Mag = random.Next(2) == 0 ? 7 : row.Mag,
            });
        survey.Ingest([.. wrong, .. rows[late..]]).Work();
        int built = 0;
        for (int start = 0, count; start < late; start += count)
        {
            long origin = survey.Ledger.Find(null).Solved.Origin;
            count = Math.Min(1 + random.Next(8), late - start);
            built += survey.Ingest(rows[start..(start + count)]).Work().Ledger.Find(null).Solved.Origin == origin ? 1 : 0;
        }

        return built;
    }
}
