namespace Gaia.Xm.Tables.Tests;

/// <summary>Independent tools read what we write.</summary>
public sealed class OtherReadersTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly SampleTable table = SampleTable.Sources(60);

    [FactNeeding("python:astropy")]
    public void Astropy_reads_the_same_values_units_and_descriptions_with_no_warning()
    {
        string[] formats = ["Ecsv", "Fits", "Votable"];
        string[] paths = [.. formats.Select(format => table.Write(scratch[format], format))];
        string[] empty = [.. formats.Select(format => SampleTable.Sources(0).Write(scratch[$"empty-{format}"], format))];
        string printed = Shell.Python(
            """
            import sys, warnings
            import numpy as np
            from astropy.io import fits
            from astropy.table import Table
            warnings.simplefilter('error')
            for path in sys.argv[1:4]:
                t = Table.read(path)
                about = fits.getheader(path, 1)['TCOMM1'] if path.endswith('.fits') else t['source_id'].description
                print(t['pmra'].unit, t['source_id'].dtype.name, t['flag'].dtype.name, ' '.join(about.split()), sep='|')
                with open(path + '.txt', 'w') as out:
                    print(*t.colnames, sep=',', file=out)
                    for row in t:
                        print(*['' if v is np.ma.masked else str(v) for v in row], sep=',', file=out)
            print(*[len(Table.read(path)) for path in sys.argv[4:]])
            """,
            [.. paths, .. empty]);

        string described = $"mas / yr|int64|bool|{table.Columns[0].Description}";
        Assert.Equal([described, described, described, "0 0 0"], printed.Trim().Split('\n'));
        Assert.All(paths, path => Assert.Equal(table.Shown(), table.ReadFrom(path + ".txt")));
    }

    [TheoryNeeding("stilts")]
    [InlineData("Fits")]
    [InlineData("Votable")]
    public void Stilts_reads_the_same_values(string format)
    {
        var outcome = Shell.Run("stilts", "tcopy", $"in={table.Write(scratch.Root, format)}", $"out={scratch["copy.csv"]}");
        Assert.Equal((0, ""), (outcome.ExitCode, outcome.Errors));
        Assert.Equal(table.Shown(), table.ReadFrom(scratch["copy.csv"]));
    }

    [FactNeeding("stilts")]
    public void Votlint_finds_nothing_to_say() =>
        Assert.Equal(new Outcome(0, "", ""), Shell.Run("stilts", "votlint", table.Write(scratch.Root, "Votable")));

    [Theory]
    [InlineData("Parquet", "'{0}'")]
    [InlineData("Hats", "read_parquet('{0}/dataset/*/*/*.parquet')")]
    public void DuckDB_reads_the_same_values(string format, string source)
    {
        string from = source.Replace("{0}", table.Write(scratch.Root, format), StringComparison.Ordinal);
        var rows = DuckDb.Query(
            $"SELECT {string.Join(',', table.Columns.Select(column => $"\"{column.Name}\""))} FROM {from} ORDER BY source_id");
        Assert.Equal(table.Shown(), rows.Select(SampleTable.Show));
    }

    [Fact]
    public void A_Parquet_reader_that_skips_by_statistics_misses_no_row()
    {
        string path = table.Write(scratch.Root, "Parquet");
        foreach (int column in (int[])[0, 3, 5, 6, 7])
        {
            string name = table.Columns[column].Name;
            var groups = table.Rows.GroupBy(row => SampleTable.Show([row[column]])).ToList();
            var tests = groups.Select(group => group.Key == "" ? $"{name} IS NULL" : $"{name} = '{group.Key}'");
            var counts = DuckDb.Query(string.Concat(tests.Select(test => $"SELECT count(*) FROM '{path}' WHERE {test};")));
            Assert.Equal(groups.Select(group => (long)group.Count()), counts.Select(row => (long)row[0]));
        }
    }

    public void Dispose() => scratch.Dispose();
}
