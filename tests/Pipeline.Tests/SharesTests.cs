using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline.Tests;

public class SharesTests
{
    [Theory]
    [InlineData(12)]
    [InlineData(96)]
    public void Two_workers_get_half_of_the_rows_each_however_few_and_uneven_the_jobs(int partitions)
    {
        int[] rows = [3000, 1000, 1000, 1000];
        Batch[] inputs = [.. rows.Select((count, key) => new Batch(default(RecordAddress) with { Key = key }, key, count))];
        var halves = Enumerable.Range(0, partitions).Chunk(partitions / 2).Select(held => new Shares(0, 1, held, partitions)
            .Deal(inputs, KeySet.Of([0, 1, 2, 3]), mostRows: 100).SelectMany(job => job.Keys));

        Assert.Equal([[0], [1, 2, 3]], halves);
    }
}
