namespace Gaia.Xm.Tables.Tests;

public sealed class RoundTripTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string> Formats => SampleTable.Formats;

    [Theory]
    [MemberData(nameof(Formats))]
    public void Random_tables_read_back_equal(string format)
    {
        for (int seed = 0; seed < 30; seed++)
        {
            var table = SampleTable.Random(seed);
            var read = table.ReadFrom(table.Write(scratch[$"seed-{seed}"], format));
            Assert.Equal(table.Shown(), format == "Hats" ? [.. read.Order(StringComparer.Ordinal)] : read);
        }
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void The_bytes_do_not_depend_on_the_batches(string format)
    {
        var table = SampleTable.Sources(500);
        table.Write(scratch["small"], format, batchRows: 7);
        table.Write(scratch["large"], format, batchRows: 1000);
        Assert.Equal(Contents(scratch["small"]), Contents(scratch["large"]));

        static IEnumerable<byte[]> Contents(string folder) =>
            Directory.GetFiles(folder, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal).Select(File.ReadAllBytes);
    }

    [Theory]
    [InlineData("Csv", 25_000)]
    [InlineData("Fits", 25_000)]
    [InlineData("Votable", 25_000)]
    [InlineData("Parquet", 135_000)]
    public void A_table_of_many_blocks_reads_back_equal(string format, int rows)
    {
        var table = SampleTable.Sources(rows);
        Assert.Equal(table.Shown(), table.ReadFrom(table.Write(scratch.Root, format, batchRows: 9000)));
    }

    [Theory]
    [InlineData("Csv")]
    [InlineData("Ecsv")]
    [InlineData("Fits")]
    [InlineData("Votable")]
    [InlineData("Parquet")]
    public void Gzip_is_known_by_its_content_and_may_have_several_members(string format)
    {
        var table = SampleTable.Sources(100);
        byte[] plain = File.ReadAllBytes(table.Write(scratch.Root, format));
        File.WriteAllBytes(scratch["download.dat"], [.. DamageTests.Gzip(plain[..1000]), .. DamageTests.Gzip(plain[1000..])]);
        Assert.Equal(table.Shown(), table.ReadFrom(scratch["download.dat"]));
    }

    [Theory]
    [InlineData("Ecsv")]
    [InlineData("Fits")]
    [InlineData("Votable")]
    [InlineData("Parquet")]
    [InlineData("Hats")]
    public void Units_are_kept(string format)
    {
        using var read = TableFile.Open(SampleTable.Sources(3).Write(scratch.Root, format));
        Assert.Equal("mas/yr", read.Columns[read.IndexOf("pmra")].Unit);
    }

    public void Dispose() => scratch.Dispose();
}
