namespace Gaia.Xm.Pipeline.Tests;

public class CurrentRowsTests
{
    [Theory]
    [InlineData(1, 0)]
    [InlineData(3, 20)]
    [InlineData(3, 52)]
    [InlineData(2000, 40)]
    public void The_last_row_of_each_detection_is_left_in_time_order_unless_it_is_a_withdrawal(int times, int idShift)
    {
        var random = new Random(times + idShift);
        Detection[] distinct = [.. Enumerable.Range(0, 3000).Select(_ =>
            new Detection(random.NextInt64(long.MinValue, long.MaxValue) >> idShift, 7.5 * random.Next(times), 1, 1))];
        Detection[] rows = [.. Enumerable.Range(0, 6000).Select(i => distinct[random.Next(distinct.Length)] with
        {
            Mag = i,
            Traits = random.Next(5) == 0 ? DetectionTraits.Withdrawn : DetectionTraits.None,
        })];
        using var versions = new CurrentRows();
        using var current = new PooledList<Detection>();

        versions.Resolve(rows, [], current);

        var expected = rows.GroupBy(row => (row.Time, row.TransitId)).OrderBy(same => same.Key).Select(same => same.Last());
        Assert.Equal(expected.Where(row => !row.Has(DetectionTraits.Withdrawn)), current.Span.ToArray());
    }

    [Fact]
    public void A_merge_keeps_the_withdrawal_of_an_older_row_and_the_last_that_replaces_it()
    {
        Detection old = new(1, 10, 1, 1), moved = old with { Ra = 1.01 }, last = old with { Ra = 1.02 }, brief = new(2, 10, 1, 1);
        using var rows = new PooledList<Detection>();
        rows.Add([Withdrawn(old), moved, brief, Withdrawn(moved), last, Withdrawn(brief)]);

        CurrentRows.KeepLast(rows, keepWithdrawals: true);

        Assert.Equal([Withdrawn(old), last], rows.Span.ToArray());

        static Detection Withdrawn(Detection row) => row with { Traits = DetectionTraits.Withdrawn };
    }
}
