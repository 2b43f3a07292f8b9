using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline.Tests;

public class SegmentTests
{
    private static readonly Detection[] A = [Star(1, 10), Star(2, 11), Star(3, 12)], B = [Star(2, 11) with { Dec = 21 }];

    [Fact]
    public void A_segment_sent_again_after_a_correction_restores_it_and_is_then_a_repeat()
    {
        var survey = new Survey([]).Ingest(A).Ingest(A).Work();
        var original = survey.Export();
        Assert.NotEqual(original, survey.Ingest(B).Work().Export());

        Assert.Equal(original, survey.Ingest(A).Ingest(A).Work().Export());
        Assert.Equal([3, 0, 0], survey.Ledger.Segments.Select(segment => segment.NewDetections));
        Assert.Equal([new KeyRange(Stages.WindowOf(11) - 1, Stages.WindowOf(11) + 1)], survey.Ledger.Segments[2].Windows.Ranges);
    }

    [Fact]
    public void A_cycle_that_starts_later_gets_the_rows_that_a_segment_only_repeats()
    {
        var survey = new Survey([]).Ingest(A).Ingest(A[..2]);
        Assert.True(survey.Ledger.Segments[1].Windows.IsEmpty);
        new CycleRequest { Name = "later", From = 2 }.Open(survey.Ledger, survey.Job);
        Assert.Equal(new Survey([]).Ingest(A[..2]).Work().Export()["matches.csv"], survey.Work().Export()["matches.csv"]);
        Assert.Equal(new Survey([]).Ingest(A).Work().Export()["matches.csv"], survey.Ingest(A).Work().Export()["matches.csv"]);
    }

    [Fact]
    public void Only_records_that_can_hold_a_new_identifier_are_read()
    {
        var survey = new Survey([]).Ingest(Enumerable.Range(1, 20_000).Select(i => Star(i, i / 100.0)));
        long before = survey.Broker.BytesRead;
        survey.Ingest([Star(0, 300), Star(10_000, 100), Star(30_000, 300)]);

        Assert.Equal(2, survey.Ledger.Segments[1].NewDetections);
        Assert.InRange(survey.Broker.BytesRead - before, 1, survey.Broker.BytesStored / 15);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(1 << 19)]
    public void An_identifier_at_another_time_is_found_among_random_ones(int rowBudget)
    {
        var random = new Random(1);
        Detection[] rows = [.. Enumerable.Range(0, 3000).Select(i => Star(random.NextInt64(long.MinValue, long.MaxValue), i))];
        var survey = new Survey([], job: new() { Threads = 2, RowBudget = rowBudget }).Ingest(rows[..2900]);

        var refusal = Assert.Throws<InputException>(() => survey.Ingest([.. rows[2900..], rows[1234] with { Time = 5000 }]));
        Assert.Contains($"transit_id {rows[1234].TransitId} at another time", refusal.Message);
        Assert.Equal(100, survey.Ingest(rows[2000..]).Ledger.Segments[1].NewDetections);
    }

    private static Detection Star(long id, double time) => new(id, time, 10, 20, 17) { ScanAngle = 30 };
}
