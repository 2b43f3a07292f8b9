namespace Gaia.Xm.Streams.Tests;

public class LinkCountStoreTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(500)]
    [InlineData(60_000)]
    public void Sums_equal_a_dictionarys_in_memory_and_on_disk_and_nothing_is_left_behind(int additions)
    {
        using var scratch = new Scratch();
        using var store = new LinkCountStore(scratch.Root, batchSources: 1000, memoryBytes: 1 << 18);
        var random = new Random(additions);
        var expected = new Dictionary<long, long>();
        for (int i = 0; i < additions; i++)
        {
            var (sourceId, links) = (Identifier(random.Next(40_000)), random.Next());
            store.Add(sourceId, links);
            expected[sourceId] = expected.GetValueOrDefault(sourceId) + links;
        }

        Parallel.For(0, 50_000, i => Assert.Equal(expected.GetValueOrDefault(Identifier(i)), store.Get(Identifier(i))));
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Root));

        static long Identifier(int number) => (number - 100L) << 35;
    }
}
