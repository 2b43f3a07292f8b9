namespace Gaia.Xm.Tables.Tests;

/// <summary>A written table says from when its times count, in which scale, and in which frame its positions are.</summary>
public sealed class DeclaredSystemsTests : IDisposable
{
    private readonly Scratch scratch = new();

    private readonly SampleTable table = new(
        [
            new("first_time", ColumnType.Float64) { Unit = "d", Ucd = "time.epoch" },
            new("ref_epoch", ColumnType.Float64) { Unit = "yr", Ucd = "meta.ref;time.epoch" },
            new("ra", ColumnType.Float64) { Unit = "deg", Ucd = "pos.eq.ra;meta.main" },
        ],
        [[1826.5, 2016.0, 10.0], [null, 2016.0, 11.0]]);

    [FactNeeding("python:astropy")]
    public void Astropy_finds_the_times_and_the_frame()
    {
        string printed = Shell.Python(
            """
            import sys, warnings
            from astropy.io import votable
            from astropy.table import Table
            from astropy.time import Time
            warnings.simplefilter('error')
            t = Table.read(sys.argv[1], astropy_native=True)
            print(t['first_time'][0].isot, t['first_time'].scale, t.meta['RADESYS'], t['ref_epoch'][0])
            t = Table.read(sys.argv[2])
            time = t.meta['time_origin'] + t['first_time'].quantity[0]
            print(time.isot, time.scale, t['ra'].meta['CoosysSystem'], t['ref_epoch'][0])
            document = votable.parse(sys.argv[3], verify='exception')
            t = document.get_first_table()
            system = document.get_timesys_by_id(t.fields[0].ref)
            time = Time(system.timeorigin, t.array['first_time'][0], format='jd', scale=system.timescale.lower())
            print(time.isot, time.scale, document.get_coosys_by_id(t.fields[2].ref).system, t.array['ref_epoch'][0])
            """,
            [.. ((string[])["Fits", "Ecsv", "Votable"]).Select(format => table.Write(scratch[format], format))]);
        Assert.Equal(Enumerable.Repeat("2015-01-01T12:00:00.000 tcb ICRS 2016.0", 3), printed.Trim().Split('\n'));
    }

    [Theory]
    [InlineData("Ecsv")]
    [InlineData("Fits")]
    [InlineData("Votable")]
    [InlineData("Parquet")]
    public void So_does_our_own_reader(string format)
    {
        using var file = TableFile.Open(table.Write(scratch.Root, format));
        Assert.Equal(
            (2455197.5, null, new("ICRS")), (file.Columns[0].TimeOriginJd, file.Columns[1].TimeOriginJd, file.Columns[2].Frame));
    }

    public void Dispose() => scratch.Dispose();
}
