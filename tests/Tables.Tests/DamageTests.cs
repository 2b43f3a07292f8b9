using System.IO.Compression;

namespace Gaia.Xm.Tables.Tests;

/// <summary>Any exception but <see cref="InputException"/> fails these tests, as a crash.</summary>
public sealed class DamageTests : IDisposable
{
    private const int Rows = 40;

    private readonly Scratch scratch = new();
    private readonly SampleTable table = SampleTable.Sources(Rows);

    public static byte[] Gzip(byte[] plain)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(plain);
        }

        return packed.ToArray();
    }

    [Theory]
    [InlineData("Fits", false)]
    [InlineData("Votable", false)]
    [InlineData("Parquet", false)]
    [InlineData("Csv", true)]
    [InlineData("Fits", true)]
    public void A_file_that_declares_its_length_loses_no_row_when_cut_or_changed(string format, bool gzip)
    {
        foreach (var (change, bytes) in Damaged(format, gzip))
        {
            int? rows = RowsOrRefusal(bytes);
            Assert.True(rows is null or Rows, $"{change}: {rows} rows");
        }
    }

    [Theory]
    [InlineData("Csv")]
    [InlineData("Ecsv")]
    public void Text_that_is_cut_or_changed_is_refused_or_is_a_table(string format) =>
        Assert.All(Damaged(format, gzip: false), damaged => Assert.InRange(RowsOrRefusal(damaged.Bytes) ?? 0, 0, Rows));

    [Fact]
    public void Text_cut_within_a_row_is_refused()
    {
        string path = scratch.Write("cut.csv", "source_id,ra,dec\n1,10,20\n2,1");
        var refusal = Assert.Throws<InputException>(() => new SampleTable([table.Columns[0]], []).ReadFrom(path));
        Assert.Contains("cut short: line 3", refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Fits", "NAXIS2  =                   40", "NAXIS2  =       40000000000000")]
    [InlineData("Votable", "nrows=\"40\"            ", "nrows=\"40000000000000\"")]
    public void A_header_that_claims_too_many_rows_allocates_nothing_for_them(string format, string honest, string claim)
    {
        var latin = System.Text.Encoding.Latin1;
        string text = latin.GetString(File.ReadAllBytes(table.Write(scratch.Root, format)));
        File.WriteAllBytes(scratch["claim"], latin.GetBytes(text.Replace(honest, claim, StringComparison.Ordinal)));
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains(
            "declares 40000000000000 rows", Assert.Throws<InputException>(() => table.ReadFrom(scratch["claim"]))
                .Message, StringComparison.Ordinal);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10 << 20);
    }

    [Fact]
    public void A_Parquet_footer_that_claims_too_many_rows_allocates_nothing_for_them()
    {
        const int MetaData = 3, ValueCount = 5;
        string path = table.Write(scratch.Root, "Parquet");
        using (var file = File.Open(path, FileMode.Open))
        {
            var (footer, claim) = (ParquetFraming.ReadFooter(file, path), ThriftValue.Of(60_000_000));
            var group = footer[ParquetFraming.RowGroups].Items[0];
            var chunks = group[ParquetFraming.Chunks].Items.Select(
                chunk => chunk.With(MetaData, chunk[MetaData].With(ValueCount, claim)));
            group = group.With(ParquetFraming.RowCount, claim).With(ParquetFraming.Chunks, ThriftValue.Of(chunks));
            ParquetFraming.WriteFooter(
                scratch["footer"], footer.With(ParquetFraming.RowCount, claim)
                    .With(ParquetFraming.RowGroups, ThriftValue.Of([group])));
            file.Position = file.Length;
            file.Write(File.ReadAllBytes(scratch["footer"]));
        }

        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Throws<InputException>(() => table.ReadFrom(path));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10 << 20);
    }

    public void Dispose() => scratch.Dispose();

    private IEnumerable<(string Change, byte[] Bytes)> Damaged(string format, bool gzip)
    {
        byte[] whole = File.ReadAllBytes(table.Write(scratch.Root, format));
        whole = gzip ? Gzip(whole) : whole;
        var random = new Random(5);
        for (int trial = 0; trial < 400; trial++)
        {
            int at = random.Next(whole.Length);
            byte[] changed = [.. whole];
            changed[at] = (byte)(trial % 2 == 0 ? random.Next(256) : changed[at] ^ (1 << random.Next(8)));
            yield return trial % 4 == 0 ? ($"cut at {at}", whole[..at]) : ($"byte {at} set to {changed[at]}", changed);
        }
    }

    private int? RowsOrRefusal(byte[] bytes)
    {
        File.WriteAllBytes(scratch["damaged"], bytes);
        try
        {
            return table.ReadFrom(scratch["damaged"]).Count;
        }
        catch (InputException refusal)
        {
            Assert.Contains(scratch["damaged"], refusal.Message, StringComparison.Ordinal);
            return null;
        }
    }
}
