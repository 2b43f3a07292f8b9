using static Gaia.Xm.Pipeline.Tests.MemoryTopic;

namespace Gaia.Xm.Pipeline.Tests;

public class RetractionTests
{
    /// <summary>They repeat, correct and mend one another.</summary>
    private static readonly Detection[][] Tangled =
    [
        [Star(1, 10), Star(2, 11), Untimed(3), Star(4, 13)],
        [Star(1, 10), Star(2, 11) with { Dec = 21 }, Star(3, 12), Untimed(4)],
        [Star(1, 10), Star(3, 12), Star(5, 14)],
        [Star(2, 11), Untimed(5), Star(6, 15)],
    ];

    [Theory]
    [InlineData(1, 2, 3)]
    [InlineData(2, 3, 4)]
    [InlineData(3, 1, 4)]
    [InlineData(4, 2, 1)]
    public void Each_retraction_leaves_the_result_of_the_other_segments(params int[] order)
    {
        var survey = Of(Tangled).Work();
        for (int count = 1; count <= order.Length; count++)
        {
            var rest = Of(Tangled.Where((_, index) => !order.Take(count).Contains(index + 1)));
            Assert.Equal(rest.Work().Export(), survey.Retract(order[count - 1]).Work().Export());
            Assert.Equal(WorkspaceStatus.Of(rest.Ledger).Detections, WorkspaceStatus.Of(survey.Ledger).Detections);
        }
    }

    [Theory]
    [InlineData(1, 2, 1)]
    [InlineData(1, 2, 3)]
    [InlineData(2, 4, 3)]
    [InlineData(2, 4, 1)]
    public void A_cycle_of_some_segments_loses_one_only_if_it_had_it(int from, int through, int retracted)
    {
        var survey = Of(Tangled);
        var cycle = new CycleRequest { Name = "part", From = from, Through = through }.Open(survey.Ledger, survey.Job);
        survey.Work().Retract(retracted);

        Assert.Equal(retracted >= from && retracted <= through, cycle.IsBehind);
        var rest = Enumerable.Range(from, through - from + 1).Except([retracted]).Select(number => Tangled[number - 1]);
        Assert.Equal(Of(rest).Work().Export(), survey.Work().Export());
    }

    [Fact]
    public void A_retracted_identifier_may_come_again_at_another_time_under_a_new_number()
    {
        Detection[] good = [.. Enumerable.Range(10, 20).Select(id => Star(id, id))];
        var survey = Of([good, [Star(1, 5), Star(2, 6)]]).Work().Retract(2).Ingest([Star(1, 7)]).Ingest([Star(2, 6)]);

        Assert.Equal(4, survey.Ledger.Segments.Count);
        Assert.Equal(Of([good, [Star(1, 7), Star(2, 6)]]).Work().Export(), survey.Work().Export());
    }

    [Fact]
    public void A_subscription_forgets_what_was_retracted()
    {
        var (survey, topic) = (new Survey([]), new MemoryTopic());
        using var subscription = topic.Subscribe(survey.Ledger, survey.Job, () => 1);
        topic.Send(Json(Star(1, 10)), Json(Star(1, 10)), Json(Star(1, 20)));
        Assert.True(subscription.Poll(default) && subscription.Poll(default));
        survey.Retract(1).Retract(2);

        Assert.True(subscription.Poll(default));
        Assert.Equal(Of([[Star(1, 20)]]).Work().Export(), survey.Work().Export());
    }

    [Fact]
    public void A_seal_that_was_checked_before_a_retraction_is_checked_again()
    {
        var survey = Of([Tangled[0]]);
        var stale = new Ledger(survey.Broker.Connect()).Refresh();
        survey.Retract(1);

        new SegmentIntake(stale, survey.Job).Ingest(Survey.Segment(Tangled[1]));
        Assert.Equal(Of([Tangled[1]]).Work().Export(), survey.Work().Export());
    }

    private static Survey Of(IEnumerable<Detection[]> segments) =>
        segments.Aggregate(new Survey([]), (survey, rows) => survey.Ingest(rows));

    private static Detection Star(long id, double time) => new(id, time, 10, 20, 17) { ScanAngle = 30 };

    private static Detection Untimed(long id) => Star(id, double.NaN) with { Verdict = RejectReason.Invalid };
}
