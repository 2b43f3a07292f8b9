using System.Text;
using Gaia.Xm.Streams;
using static Gaia.Xm.Pipeline.Tests.MemoryTopic;
using static Gaia.Xm.TestSupport.ZtfAlerts;

namespace Gaia.Xm.Pipeline.Tests;

public class SubscriptionTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(100)]
    public void Bad_and_clashing_messages_are_set_aside_alone_wherever_a_batch_ends(int batchSize)
    {
        Detection stored = Star(1, 10), first = Star(2, 11), corrected = first with { Dec = 5 }, last = Star(3, 12);
        var survey = new Survey([]).Ingest([stored]);
        new MemoryTopic(2).Send(
            Json(first), Json(stored with { Time = 20 }), "{\"ra\": "u8.ToArray(), Json(first with { Time = 21 }),
            Json(corrected), [],
            Json(Star(3, 22) with { Dec = 91 }), [0, 0, 0, 0, 9, 1], Json(last), Json(stored)).Drain(survey, batchSize);

        Assert.Equal(new Survey([]).Ingest([stored, corrected, last]).Work().Export(), survey.Work().Export());
        var aside = survey.Ledger.Segments.SelectMany(segment => segment.SetAside)
            .SelectMany(batch => SetAsideRecord.Read(survey.Ledger.Transport, batch))
            .OrderBy(message => 2 * message.Offset + message.Partition).ToList();
        Assert.Equal([1, 2, 3, 5, 6, 7], aside.Select(message => 2 * message.Offset + message.Partition));
        Assert.All(
            aside.Zip(
                ["transit_id 1 at another time", "not valid JSON", "transit_id 2 at another time", "empty", "dec", "--schemas"]),
            pair => Assert.Contains(pair.Second, pair.First.Reason));
        Assert.Equal("{\"ra\": ", Encoding.UTF8.GetString(aside[1].Value));
        var feed = survey.Ledger.Feeds.Of("alerts");
        Assert.Equal((5, 5, 6), (feed.Offsets[0], feed.Offsets[1], feed.SetAside));
        Assert.Equal(1000, survey.Ledger.Segments[1].ArrivedUnixMs);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(1, true)]
    [InlineData(2, true)]
    [InlineData(100, false)]
    public void A_rounded_copy_in_a_history_never_replaces_the_alert_itself(int batchSize, bool backwards)
    {
        Detection[] seen = [.. Enumerable.Range(0, 5).Select(night => Star(night, 3000 + night) with { Mag = 18.123f })];
        var alerts = Enumerable.Range(1, 4).Select(n => Alert(seen[n], seen[..n].Select(d => d with { Mag = 18 + n })));
        var (survey, atOnce) = (new Survey([], profile: ""), new Survey([], profile: ""));

        new MemoryTopic().Send(backwards ? alerts.Reverse() : alerts).Drain(survey, batchSize);
        new MemoryTopic().Send(alerts).Drain(atOnce);

        var result = survey.Work().Export();
        Assert.Equal(atOnce.Work().Export(), result);
        Assert.Equal(4, (result["matches.csv"] + result["rejected.csv"]).Split('\n').Count(line => line.Contains(",18.123")));
    }

    [Fact]
    public void A_first_batch_of_bad_messages_decides_no_profile()
    {
        var (survey, clean) = (new Survey([], profile: ""), new Survey([], profile: ""));
        var topic = new MemoryTopic().Send("hello"u8.ToArray());
        topic.Drain(survey);
        survey.Work();
        topic.Send(Alert(Star(1, 3000))).Drain(survey);
        new MemoryTopic().Send(Alert(Star(1, 3000))).Drain(clean);

        Assert.Equal("ztf", survey.Ledger.Profile);
        Assert.Equal(clean.Work().Export(), survey.Work().Export());
    }

    [Fact]
    public void A_seal_that_does_not_start_at_the_ledgers_offsets_is_void()
    {
        var survey = new Survey([]);
        new MemoryTopic().Send(Json(Star(1, 10))).Drain(survey);
        survey.Ledger.Commit(survey.Ledger.Segments[0] with { Number = 2 });
        Assert.Single(survey.Ledger.Segments);
    }

    [Fact]
    public void A_months_history_is_read_once_and_makes_no_window_due()
    {
        const int Stars = 10, Nights = 30;
        var (survey, topic) = (new Survey([], profile: ""), new MemoryTopic());
        using var subscription = topic.Subscribe(survey.Ledger, survey.Job, () => Stars);
        long before = 0;
        for (int night = 0; night < Nights; night++)
        {
            topic.Send(Enumerable.Range(0, Stars)
                .Select(star => Alert(Seen(star, night), Enumerable.Range(0, night).Select(n => Seen(star, n)))));
            before = survey.Broker.BytesRead;
            Assert.True(subscription.Poll(default));
        }

        var (last, window) = (survey.Ledger.Segments[^1], Stages.WindowOf(3000 + Nights - 1));
        Assert.Equal((Stars * Nights, Stars), (last.Detections, last.NewDetections));
        Assert.Equal([new KeyRange(window - 1, window + 1)], last.Windows.Ranges);
        Assert.Equal(survey.Ledger.Segments[^2].Records.Sum(batch => batch.Address.Length), survey.Broker.BytesRead - before);

        static Detection Seen(int star, int night) => Star(night * Stars + star, 3000 + night);
    }

    private static Detection Star(long id, double time) => new(id, time, 10, 20, 17) { ScanAngle = 30 };
}
