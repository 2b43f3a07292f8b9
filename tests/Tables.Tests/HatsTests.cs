namespace Gaia.Xm.Tables.Tests;

public sealed class HatsTests : IDisposable
{
    private const int Rows = 600, PartitionRows = 40;

    private readonly Scratch scratch = new();
    private readonly SampleTable table = SampleTable.Sources(Rows);
    private readonly string folder;

    /// <summary>Half of the rows crowd one field, and the first has no position.</summary>
    public HatsTests()
    {
        foreach (var row in table.Rows.Skip(Rows / 2))
        {
            (row[1], row[2]) = (270 + (double)row[1] / 200, -30 + (double)row[2] / 100);
        }

        table.Rows[0][1] = table.Rows[0][2] = null;
        folder = scratch["collection/sources"];
        table.Write(new HatsWriter(folder, "sources", table.Columns, PartitionRows), batchRows: 25);
    }

    [FactNeeding("python:healpy")]
    public void Each_row_lies_in_its_partition_in_the_order_of_the_index_that_healpy_gives()
    {
        DuckDb.Query(
            $"""
            COPY (SELECT ra, "dec", _healpix_29, Norder, Dir, regexp_extract(filename, 'Npix=(\d+)', 1)
                  FROM read_parquet('{folder}/dataset/*/*/*.parquet', filename = true, file_row_number = true)
                  ORDER BY filename, file_row_number) TO '{scratch["rows.csv"]}' (HEADER false)
            """);
        string printed = Shell.Python(
            """
            import collections, csv, sys, healpy
            parts = collections.defaultdict(list)
            for ra, dec, index, order, folder, cell in csv.reader(open(sys.argv[1])):
                index, order, cell = int(index), int(order), int(cell)
                assert index == healpy.ang2pix(2**29, float(ra), float(dec), nest=True, lonlat=True)
                assert index >> 2 * (29 - order) == cell and int(folder) == cell // 10000 * 10000
                parts[order, cell].append(index)
            assert all(rows == sorted(rows) for rows in parts.values())
            assert not any((o - k, c >> 2 * k) in parts for o, c in parts for k in range(1, o + 1))
            assert set(parts) == {(int(r['Norder']), int(r['Npix'])) for r in csv.DictReader(open(sys.argv[2]))}
            print(sum(map(len, parts.values())), max(map(len, parts.values())) <= 40, len({o for o, _ in parts}) > 2)
            """,
            scratch["rows.csv"],
            Path.Combine(folder, "partition_info.csv"));
        Assert.Equal($"{Rows - 1} True True", printed.Trim());
    }

    [Fact]
    public void The_metadata_describe_every_partition()
    {
        Assert.Equal([Rows - 1L], DuckDb.Query($"SELECT num_rows FROM parquet_file_metadata('{folder}/dataset/_metadata')")[0]);
        Assert.Equal([0L], DuckDb.Query($"SELECT count(source_id) FROM read_parquet('{folder}/dataset/_common_metadata')")[0]);
        Assert.Contains($"hats_nrows={Rows - 1}", File.ReadAllLines(Path.Combine(folder, "hats.properties")));

        using var file = File.OpenRead($"{folder}/dataset/_metadata");
        var paths = ParquetFraming.ReadFooter(file, file.Name)[ParquetFraming.RowGroups].Items
            .Select(
                group => group[ParquetFraming.Chunks].Items[0][ParquetFraming.FilePath].Text);
        Assert.Equal(
            Directory.GetFiles($"{folder}/dataset", "*.parquet", SearchOption.AllDirectories).Order(),
            paths.Select(path => $"{folder}/dataset/{path}").Order());
    }

    [Fact]
    public void A_collection_gives_each_row_of_its_main_catalogue_once_even_one_with_no_position()
    {
        table.Write(scratch["collection/margin"], "Hats");
        scratch.Write("collection/collection.properties", "#HATS Collection\nhats_primary_table_url=sources\n");
        Assert.Equal(table.Shown(), table.ReadFrom(scratch["collection"]).Order(StringComparer.Ordinal));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_catalogue_that_lacks_a_partition_is_refused(bool listed)
    {
        File.Delete(Directory.GetFiles(folder, "Npix=*", SearchOption.AllDirectories)[0]);
        File.Delete(Path.Combine(folder, listed ? "properties" : "partition_info.csv"));
        Assert.Contains(
            "is incomplete", Assert.Throws<InputException>(() => table.ReadFrom(folder)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_table_with_no_positions_is_plain_Parquet() =>
        Assert.EndsWith(
            "sample.parquet", new SampleTable([table.Columns[0]], [[1L]]).Write(scratch.Root, "Hats"), StringComparison.Ordinal);

    public void Dispose() => scratch.Dispose();
}
