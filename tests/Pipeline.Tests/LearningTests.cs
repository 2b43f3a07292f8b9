using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline.Tests;

public class LearningTests
{
    [Fact]
    public void The_days_of_the_sample_change_only_as_the_data_grow_by_two_fifths()
    {
        var (calendar, changes) = (new Calendar([]), 0);
        for (int day = 0; day < 3650; day++)
        {
            var next = calendar.With([new(SurveyKind.Ztf, day, 100_000)]);
            changes += next.LastDayOf(SurveyKind.Ztf) == calendar.LastDayOf(SurveyKind.Ztf) ? 0 : 1;
            calendar = next;
        }

        // From 8 days to 3650 is 17.7 steps of √2.
        Assert.InRange(changes, 17, 20);
        Assert.InRange(calendar.LastDayOf(SurveyKind.Ztf).Value, 0.7 * 3650, 3650);
        Assert.Null(calendar.LastDayOf(SurveyKind.Gaia));
    }

    [Fact]
    public void The_sample_of_a_large_survey_never_takes_in_the_night_that_is_still_arriving()
    {
        var calendar = new Calendar([.. Enumerable.Range(0, 9).Select(day => new DayCount(SurveyKind.Ztf, day, 10_000))]);
        for (int segment = 90; segment < 1000; segment++)
        {
            calendar = calendar.With([new(SurveyKind.Ztf, segment / 10, 1000)]);
            Assert.True(calendar.LastDayOf(SurveyKind.Ztf) < segment / 10);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_sample_that_is_a_small_part_of_the_data_is_the_same_after_late_days_and_corrections(int seed)
    {
        var random = new Random(seed);
        var sky = new AwkwardSky(seed, starsPerField: 60, scans: 12);
        var settings = new Dictionary<string, string> { ["survey.sample_detections"] = "600" };
        var expected = new Survey(sky.Catalogue, settings: settings).Ingest(sky.Detections).Work().Export();

        // Half of the rows first come at a wrong place, so that most of what the sample would take is withdrawn.
        var survey = new Survey(sky.Catalogue, partitions: 3, settings: settings);
        survey.Ingest(sky.Detections.Where(_ => random.Next(2) == 0).Select(row => row with { Dec = row.Dec * 0.99 - 0.05 }))
            .Work();
        foreach (var part in sky.Detections.OrderBy(_ => random.Next()).Chunk(2000))
        {
            survey.Ingest(part).Work();
        }

        Assert.Equal(expected, survey.Export());
        Assert.InRange(survey.Ledger.Find(null).Solved.Findings.Sampled, 600, 720);
    }

    [Fact]
    public void A_round_that_format_1_left_unfinished_is_opened_again()
    {
        var sky = new AwkwardSky(3);
        var expected = new Survey(sky.Catalogue).Ingest(sky.Detections).Work().Export();
        var survey = new Survey(sky.Catalogue).Ingest(sky.Detections);
        using var body = new PooledList<byte>();
        using var message = new PooledList<byte>();
        new RoundOpened(1, 1, 1, 1) { Settings = new Dictionary<string, string> { ["model"] = "likelihood" } }
            .Walk(new AvroWriter(body));
        new ControlMessage(7, 0, 1, "round-opened", body.Span.ToArray()).Walk(new AvroWriter(message));
        message[0] = 2; // Version 1, zigzag.
        survey.Ledger.Transport.Commit([message.Span.ToArray()]);

        Assert.False(survey.Ledger.Refresh().Find(null).Format1.TryOpen(new(1, 1, 1, 1)));
        Assert.Equal(expected, survey.Work().Export());
    }
}
