using System.Globalization;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Cli.Tests;

/// <summary>One small cycle with rows in every table, exported in every format.</summary>
public sealed class ExportedCycle : IDisposable
{
    public ExportedCycle()
    {
        // Sources 1 and 2 merge, 3 is unmatched, a second star is new, and one row has no position.
        var rows = Enumerable.Range(0, 24).Select(i => FormattableString.Invariant(
            $"{4472832130942575873 + i},{1800.125 + 60 * (i / 2)},{10 + 100 * (i % 2)},{20 + i % 5 * 1e-5},{17 + i / 100.0},{"gr"[i / 12]}\n"));
        Detections = Scratch.Write("detections.csv", $"transit_id,time,ra,dec,mag,band\n{string.Concat(rows)}7,1800,,20,,\n");
        string catalogue = Scratch.Write(
            "catalogue.csv",
            "source_id,ra,dec\n5929246508730155391,10,20\n5929246508730155392,10,20.00005\n5929246508730155393,50,50\n");
        Xm.Do("run", Detections, "--catalogue", catalogue, "--work", Scratch["work"], "--out", Scratch["first"], "--no-report");
        foreach (string format in (string[])["csv", "ecsv", "parquet", "fits", "votable", "hats"])
        {
            Xm.Do("export", Scratch["work"], "--out", Scratch[format], "--format", format, "--with-detections", "--no-report");
        }
    }

    public string Detections { get; }

    internal Scratch Scratch { get; } = new();

    public void Dispose() => Scratch.Dispose();
}

public sealed class FormatTests(ExportedCycle cycle) : IClassFixture<ExportedCycle>
{
    private static readonly string[] Names = ["matches", "rejected", "sources", "lineage", "photometry"];

    [FactNeeding("python:astropy")]
    public void Astropy_reads_every_table_equal_to_its_CSV()
    {
        var tables = (from format in (string[])["ecsv", "fits", "votable"] from name in Names select (format, name)).ToList();
        Shell.Python(
            """
            import sys, warnings, numpy
            from astropy.table import Table
            warnings.simplefilter('error')
            for path in sys.argv[1:]:
                table = Table.read(path)
                with open(path + '.txt', 'w') as out:
                    print(*table.colnames, sep=',', file=out)
                    for row in table:
                        print(*['' if cell is numpy.ma.masked else str(cell) for cell in row], sep=',', file=out)
            """,
            [.. tables.Select(table => PathOf(table.format, table.name))]);
        Assert.All(tables, table => AssertAsCsv(table.name, PathOf(table.format, table.name) + ".txt"));
    }

    [FactNeeding("stilts")]
    public void Stilts_reads_every_table_equal_to_its_CSV_and_finds_no_fault()
    {
        foreach (string name in Names)
        {
            Assert.Equal(new Outcome(0, "", ""), Shell.Run("stilts", "votlint", PathOf("votable", name)));
            foreach (string path in (string[])[PathOf("fits", name), PathOf("votable", name)])
            {
                Assert.Equal(new Outcome(0, "", ""), Shell.Run("stilts", "tcopy", $"in={path}", $"out={path}.csv"));
                AssertAsCsv(name, $"{path}.csv");
            }
        }
    }

    [Theory]
    [InlineData("parquet")]
    [InlineData("hats")]
    public void DuckDB_reads_every_table_equal_to_its_CSV(string format)
    {
        foreach (string name in Names)
        {
            string path = PathOf(format, name), files = Directory.Exists(path) ? $"{path}/**/*.parquet" : path;
            string copy = cycle.Scratch[$"{format}-{name}.csv"];
            DuckDb.Query(
                $"COPY (SELECT COLUMNS(c -> c != '_healpix_29') FROM read_parquet('{files}', "
                + $"hive_partitioning = false)) TO '{copy}'");
            AssertAsCsv(name, copy);
        }
    }

    [Theory]
    [InlineData("ecsv")]
    [InlineData("parquet")]
    [InlineData("fits")]
    [InlineData("votable")]
    [InlineData("hats")]
    public void Any_formats_sources_are_the_next_cycles_catalogue(string format)
    {
        Assert.Equal(NextCycle("csv"), NextCycle(format));

        string[] NextCycle(string from)
        {
            string folder = cycle.Scratch[$"after-{from}"];
            Xm.Do("run", cycle.Detections, "--catalogue", PathOf(from, "sources"), "--out", folder, "--no-report");
            Assert.Equal(["persisting", "persisting"], Xm.Rows($"{folder}/sources.csv").Select(row => row["status"]));
            return Xm.Files(folder)[..Names.Length];
        }
    }

    /// <summary>Each row as text in which equal values are spelled alike, and integers keep every digit.</summary>
    private static IEnumerable<string> Values(string path) => Xm.Rows(path)
        .Select(row => string.Join(' ', row.Select(cell => $"{cell.Key}={Respell(cell.Value)}"))).Order(StringComparer.Ordinal);

    private static string Respell(string cell) =>
        !long.TryParse(cell, out _) && double.TryParse(cell, CultureInfo.InvariantCulture, out double real)
            ? (real + 0.0).ToString(CultureInfo.InvariantCulture)
            : cell.ToLowerInvariant();

    private string PathOf(string format, string name) => TableFile.Find(cycle.Scratch[format], name);

    private void AssertAsCsv(string name, string copy)
    {
        Assert.NotEmpty(Values(copy));
        Assert.Equal(Values(PathOf("csv", name)), Values(copy));
    }
}
